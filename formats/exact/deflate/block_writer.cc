#include "formats/exact/deflate/block_writer.h"

#include <algorithm>
#include <cstring>

namespace splaypix::core::deflate {
namespace {

struct Code {
  explicit Code(ByteSpan sent) : bits(CanonicalCodes(sent)) {
    std::ranges::copy(sent, lengths.begin());
  }
  std::array<uint16_t, kLiteralSymbols> bits;
  std::array<uint8_t, kLiteralSymbols> lengths{};
};

inline void StoreLittleEndian(uint64_t word, uint8_t* to) {
  if (std::endian::native == std::endian::little) {
    std::memcpy(to, &word, 8);
  } else {
    for (int i = 0; i < 8; ++i) to[i] = static_cast<uint8_t>(word >> 8 * i);
  }
}

}  // namespace

void BlockWriter::Put(uint32_t value, uint32_t bits) {
  pending_ |= uint64_t{value & ((1U << bits) - 1)} << pending_bits_;
  for (pending_bits_ += bits; pending_bits_ >= 8; pending_bits_ -= 8, pending_ >>= 8) {
    out_.push_back(static_cast<uint8_t>(pending_));
  }
}

void BlockWriter::Pad(uint8_t padding) { Put(padding, (8 - pending_bits_) % 8); }

void BlockWriter::Write(const Block& block, ByteSpan plain) {
  Put(block.is_final ? 1 : 0, 1);
  Put(static_cast<uint32_t>(block.type), 2);
  if (block.type == BlockType::kStored) {
    Pad(block.padding);
    Put(plain.size(), 16);
    Put(~plain.size(), 16);
    Append(out_, plain);
  } else if (block.type == BlockType::kFixed) {
    WriteTokens(FixedCode(), block, plain);
  } else {
    WriteHeader(block.header);
    WriteTokens(block.header, block, plain);
  }
}

void BlockWriter::WriteHeader(const CodeHeader& header) {
  Put(header.literal_count - 257, 5);
  Put(header.distance_lengths().size() - 1, 5);
  Put(header.run_lengths.size() - 4, 4);
  for (const uint8_t length : header.run_lengths) Put(length, 3);
  const Code code(header.RunLengthsBySymbol());
  for (const LengthRun run : header.runs) {
    Put(code.bits[run.symbol], code.lengths[run.symbol]);
    Put(run.count - run.least_count(), run.extra_bits());
  }
}

void BlockWriter::WriteTokens(const CodeHeader& code, const Block& block, ByteSpan plain) {
  const Code literals(code.literal_lengths()), distances(code.distance_lengths());
  // A token takes at most 6 bytes, and is stored as 8.
  constexpr size_t kBatch = 512;
  std::array<uint8_t, 6 * kBatch + 8> buffer;
  const uint8_t* text = plain.data();
  const bool long_258 = block.long_258;
  uint64_t pending = pending_;
  uint32_t count = pending_bits_;
  const auto put = [&](const Code& in, Symbol symbol) {
    const uint32_t length = in.lengths[symbol.number];
    pending |= uint64_t{in.bits[symbol.number] | symbol.extra << length} << count;
    count += length + symbol.extra_bits;
  };
  for (std::span<const Token> rest = block.tokens; !rest.empty();) {
    const std::span<const Token> batch = rest.first(std::min(kBatch, rest.size()));
    uint8_t* to = buffer.data();
    for (const Token token : batch) {
      if (token.is_match()) {
        put(literals, LengthSymbol(token.length, long_258));
        put(distances, DistanceSymbol(token.distance));
      } else {
        put(literals, {*text, 0, 0});
      }
      text += token.length;
      StoreLittleEndian(pending, to);
      to += count / 8;
      pending >>= count / 8 * 8;
      count %= 8;
    }
    out_.insert(out_.end(), buffer.data(), to);
    rest = rest.subspan(batch.size());
  }
  pending_ = pending;
  pending_bits_ = count;
  Put(literals.bits[kEndOfBlock], literals.lengths[kEndOfBlock]);
}

}  // namespace splaypix::core::deflate
