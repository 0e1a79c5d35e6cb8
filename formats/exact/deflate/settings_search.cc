#include "formats/exact/deflate/settings_search.h"

#include <algorithm>
#include <memory>

#include "formats/exact/deflate/parser.h"
#include "formats/exact/deflate/token_model.h"

namespace splaypix::core::deflate {
namespace {

// The start of a stream.
struct Sample {
  std::vector<Block> blocks;  // the last may be cut short
  size_t tokens = 0, full_block_tokens = 0;
  uint32_t shortest_match = kLongestMatch, farthest_match = 0;
};

// About a sixteenth of a long stream, so that trying it costs little beside coding the whole.
Sample TakeSample(ByteSpan stream, size_t plain_size) {
  const size_t most_tokens = std::clamp<size_t>(stream.size() / 20, 2048, 32768);
  const size_t most_bytes = std::max<size_t>(plain_size / 4, 1 << 18);
  constexpr size_t kMostBlocks = 256;
  Sample sample;
  Parser parser(stream, plain_size);
  size_t bytes = 0;
  const auto wants_more = [&] { return sample.tokens < most_tokens && bytes < most_bytes; };
  do {
    Block& block = sample.blocks.emplace_back();
    parser.Next(block);
    if (block.type == BlockType::kStored) bytes += block.size;
    if (!block.is_final || block.tokens.size() >= 1 << 14) {
      sample.full_block_tokens = std::max(sample.full_block_tokens, block.tokens.size());
    }
    size_t kept = 0;
    for (const Token token : block.tokens) {
      if (wants_more()) ++kept, ++sample.tokens, bytes += token.length;
      if (!token.is_match()) continue;
      sample.shortest_match = std::min<uint32_t>(sample.shortest_match, token.length);
      sample.farthest_match = std::max<uint32_t>(sample.farthest_match, token.distance);
    }
    block.tokens.resize(kept);
  } while (wants_more() && !sample.blocks.back().is_final && sample.blocks.size() < kMostBlocks);
  return sample;
}

class Contest {
 public:
  Contest(const Sample& sample, ByteSpan plain) : sample_(sample), plain_(plain) {}

  const FoundSettings& best() const { return best_; }

  // Gives up as soon as the settings have cost more than the best so far, or `most_misses`.
  void Try(const MatcherSettings& settings, uint64_t most_misses = UINT64_MAX) {
    if (best_.flawless || (best_bits_ != UINT64_MAX && settings == best_.settings)) return;
    RangeEncoder coder;
    Matcher matcher(plain_, settings);
    const auto model = std::make_unique<TokenModel<RangeEncoder>>(coder, matcher, plain_.size());
    for (const Block& block : sample_.blocks) {
      if (block.type == BlockType::kStored) matcher.Skip(block.size);
      for (const Token token : block.tokens) {
        model->Code(token);
        if (model->misses() > most_misses) return;
        if (model->misses() > 0 && coder.bits() >= best_bits_) return;
      }
    }
    best_ = {settings, model->misses() == 0};
    best_bits_ = coder.bits();
  }

 private:
  const Sample& sample_;
  ByteSpan plain_;
  FoundSettings best_;
  uint64_t best_bits_ = UINT64_MAX;
};

// zlib's settings, as far as the stream shows them.
MatcherSettings LikeZlib(const Sample& sample, size_t plain_size, Hints hints) {
  MatcherSettings settings;
  // Its memory level sets both the size of the hash and the number of tokens in a block.
  if (sample.full_block_tokens >= 127) {
    const auto bits = static_cast<uint32_t>(std::bit_width(sample.full_block_tokens - 1));
    settings.hash_bits = std::min(bits + 1, 16U);
  }
  // libpng afterwards names the smallest window that holds a small image.
  if (plain_size > size_t{1} << hints.window_bits) {
    settings.window_bits = std::clamp(hints.window_bits, 9U, 15U);
  }
  if (sample.shortest_match >= 6) settings.shortest_match = 6;  // its strategy for filtered data
  return settings;
}

// The levels that a header's class stands for, the most usual first.
std::vector<uint32_t> ZlibLevels(uint32_t level_class) {
  if (level_class == 0) return {1};
  if (level_class == 1) return {4, 5, 3, 2};
  if (level_class == 2) return {6};
  return {9, 7, 8};
}

}  // namespace

FoundSettings FindSettings(ByteSpan stream, ByteSpan plain, Hints hints) {
  const Sample sample = TakeSample(stream, plain.size());
  Contest contest(sample, plain);
  const MatcherSettings zlib = LikeZlib(sample, plain.size(), hints);
  const auto with = [](MatcherSettings settings, uint32_t MatcherSettings::*field, uint32_t value) {
    settings.*field = value;
    return settings;
  };

  // First what zlib may have done, where one miss settles it.
  if (hints.level_class == 0 && sample.farthest_match <= 1) {
    contest.Try({.effort = sample.farthest_match == 0 ? kNoMatches : kRunsOnly}, 0);
  }
  for (const uint32_t level : ZlibLevels(hints.level_class)) {
    const MatcherSettings settings = with(zlib, &MatcherSettings::effort, level);
    contest.Try(settings, 0);
    if (zlib.shortest_match != 3)
      contest.Try(with(settings, &MatcherSettings::shortest_match, 3), 0);
    if (zlib.hash_bits == 15) contest.Try(with(settings, &MatcherSettings::hash_bits, 16), 0);
  }

  // Then every effort, and the other settings one at a time.
  MatcherSettings other = zlib;
  other.hash_bits = std::max(zlib.hash_bits, 15U);
  other.hash_bytes = sample.shortest_match >= 4 ? 4 : 3;
  other.shortest_match = std::min(sample.shortest_match, 6U);
  if (sample.farthest_match > (1U << zlib.window_bits) - 262) other.window_bits = 16;
  for (const uint32_t effort : {6, 4, 1, 13, 15, 5, 2, 3, 11, 12, 14, 7, 10, 0, 8, 9}) {
    contest.Try(with(other, &MatcherSettings::effort, effort));
  }
  const auto vary = [&](uint32_t MatcherSettings::*field, std::initializer_list<uint32_t> values) {
    for (const uint32_t value : values) contest.Try(with(contest.best().settings, field, value));
  };
  vary(&MatcherSettings::hash_bytes, {7 - other.hash_bytes});
  vary(&MatcherSettings::shortest_match, {3, 4});
  vary(&MatcherSettings::hash_bits, {zlib.hash_bits, 16});
  vary(&MatcherSettings::window_bits, {15, std::clamp(hints.window_bits, 9U, 15U)});
  return contest.best();
}

}  // namespace splaypix::core::deflate
