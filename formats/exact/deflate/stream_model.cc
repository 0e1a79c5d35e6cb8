#include "formats/exact/deflate/stream_model.h"

#include <memory>

#include "formats/container/sections.h"
#include "formats/exact/deflate/block_writer.h"
#include "formats/exact/deflate/header_model.h"
#include "formats/exact/deflate/parser.h"
#include "formats/exact/deflate/token_model.h"

namespace splaypix::core::deflate {
namespace {

// The fields of the two bytes that open the corrections, from the lowest bit up.
struct Field {
  uint32_t MatcherSettings::*value;
  uint32_t least, bits;
};
constexpr std::array<Field, 5> kFields = {{{&MatcherSettings::effort, 0, 4},
                                           {&MatcherSettings::hash_bytes, 3, 1},
                                           {&MatcherSettings::hash_bits, 8, 4},
                                           {&MatcherSettings::window_bits, 9, 3},
                                           {&MatcherSettings::shortest_match, 3, 2}}};

Bytes PackSettings(const FoundSettings& found) {
  uint32_t word = 0, shift = 0;
  for (const Field& field : kFields) {
    word |= (found.settings.*field.value - field.least) << shift;
    shift += field.bits;
  }
  word |= (found.flawless ? 1U : 0U) << shift;
  return {static_cast<uint8_t>(word), static_cast<uint8_t>(word >> 8)};
}

FoundSettings ReadSettings(ByteReader& in) {
  const ByteSpan bytes = in.Take(2);
  uint32_t word = bytes[0] | bytes[1] << 8;
  FoundSettings found;
  for (const Field& field : kFields) {
    found.settings.*field.value = field.least + word % (1U << field.bits);
    word >>= field.bits;
  }
  found.flawless = word == 1;
  if (word > 1 || found.settings.hash_bits > 16) ThrowNewerVersion("unknown model of a deflater");
  return found;
}

// The one walk over a stream's blocks, for both directions.
template <typename Coder>
class StreamModel {
 public:
  StreamModel(Coder& coder, ByteSpan plain, const FoundSettings& found)
      : coder_(coder),
        plain_(plain),
        flawless_(found.flawless),
        matcher_(plain, Coder::kEncodes && flawless_ ? MatcherSettings{} : found.settings),
        tokens_(coder, matcher_, plain.size()),
        headers_(coder),
        blocks_left_(plain.size() / kBytesPerBlock + kSpareBlocks) {}

  // Returns the block's plain text.
  ByteSpan CodeBlock(Block& block) {
    if (blocks_left_-- == 0) ThrowDamaged("the deflate stream has too many blocks");
    block.is_final = final_.Code(coder_, block.is_final);
    block.type = static_cast<BlockType>(type_.Code(coder_, static_cast<uint64_t>(block.type), 2));
    if (block.type == BlockType::kStored) {
      block.padding = CodePadding(block.padding);
      block.size = CodeCount(block.size, stored_bytes_, std::min<size_t>(rest_size(), 65535));
      matcher_.Skip(block.size);
    } else {
      CodeTokens(block);
      block.long_258 = long_258_.Code(coder_, block.long_258);
    }
    const ByteSpan text = plain_.subspan(position_, block.size);
    if (block.type == BlockType::kDynamic) {
      block.header = headers_.Code(block.header, PredictHeader(block, text));
    }
    position_ += block.size;
    if (block.is_final && rest_size() > 0) ThrowDamaged("the deflate stream holds too little");
    return text;
  }

  uint8_t CodePadding(uint8_t padding) { return padding_.Code(coder_, padding, 127); }

 private:
  // These bound the decoder's time. A deflater that flushes after each short row stays within them.
  static constexpr size_t kBytesPerBlock = 8, kSpareBlocks = 1024;

  struct Count {
    AdaptiveBit same;
    AdaptiveNumber number;
    size_t last = 0;
  };

  size_t rest_size() const { return plain_.size() - position_; }

  size_t CodeCount(size_t value, Count& count, size_t most) {
    if (!count.same.Code(coder_, value == count.last)) {
      count.last = count.number.Code(coder_, value, most);
    }
    if (count.last > most) ThrowDamaged("a deflate block is too long");
    return count.last;
  }

  void CodeTokens(Block& block) {
    const bool takes_rest = takes_rest_.Code(coder_, block.size == rest_size());
    const size_t count =
        takes_rest ? SIZE_MAX : CodeCount(block.tokens.size(), block_tokens_, rest_size());
    if constexpr (Coder::kEncodes) {
      if (flawless_) return;
      for (const Token token : block.tokens) tokens_.Code(token);
    } else {
      block.tokens.clear();
      for (size_t i = 0; i < count && matcher_.position() < plain_.size(); ++i) {
        block.tokens.push_back(flawless_ ? TakePrediction() : tokens_.Code({}));
      }
      block.size = matcher_.position() - position_;
    }
  }

  Token TakePrediction() {
    const Token token = matcher_.Predict().token;
    matcher_.Advance(token);
    return token;
  }

  Coder& coder_;
  ByteSpan plain_;
  bool flawless_;
  Matcher matcher_;
  TokenModel<Coder> tokens_;
  HeaderModel<Coder> headers_;
  size_t blocks_left_, position_ = 0;
  AdaptiveBit final_, takes_rest_, long_258_;
  AdaptiveNumber type_, padding_;
  Count stored_bytes_, block_tokens_;
};

}  // namespace

Description DescribeStream(ByteSpan stream, ByteSpan plain, Hints hints, Care care) {
  FoundSettings found = FindSettings(stream, plain, hints);
  found.flawless &= care == Care::kHopeful;
  RangeEncoder coder;
  const auto model = std::make_unique<StreamModel<RangeEncoder>>(coder, plain, found);
  Parser parser(stream, plain.size());
  for (Block block; !block.is_final;) {
    parser.Next(block);
    model->CodeBlock(block);
  }
  model->CodePadding(parser.TakePadding());
  Description description{PackSettings(found), parser.offset()};
  Append(description.corrections, coder.Finish());
  return description;
}

void RebuildStream(ByteSpan corrections, ByteSpan plain, uint64_t most_bytes, Bytes& out) {
  ByteReader in(corrections);
  const FoundSettings found = ReadSettings(in);
  RangeDecoder coder(in.rest());
  const auto model = std::make_unique<StreamModel<RangeDecoder>>(coder, plain, found);
  BlockWriter writer(out);
  for (Block block; !block.is_final && out.size() <= most_bytes;) {
    const ByteSpan text = model->CodeBlock(block);
    writer.Write(block, text);
  }
  writer.Pad(model->CodePadding(0));
}

}  // namespace splaypix::core::deflate
