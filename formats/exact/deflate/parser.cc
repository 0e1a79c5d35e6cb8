#include "formats/exact/deflate/parser.h"

#include <algorithm>
#include <cstring>

namespace splaypix::core::deflate {
namespace {

// At least 57 bits from the `bit`th on, with zeros after the stream's end.
inline uint64_t Peek(ByteSpan stream, uint64_t bit) {
  const size_t at = bit / 8;
  uint64_t word = 0;
  if (std::endian::native == std::endian::little && at + 8 <= stream.size()) {
    std::memcpy(&word, &stream[at], 8);
  } else {
    if (bit > 8 * uint64_t{stream.size()}) ThrowDamaged("the deflate stream ends too early");
    for (size_t i = std::min(at + 8, stream.size()); i-- > at;) word = word << 8 | stream[i];
  }
  return word >> bit % 8;
}

// Short codes are looked up, and the rare long ones are counted off a bit at a time.
class SymbolTable {
 public:
  struct Entry {
    uint16_t symbol = 0, length = 0;
  };

  explicit SymbolTable(ByteSpan lengths) {
    uint32_t room = 0;
    for (const uint8_t length : lengths) {
      ++counts_[length];
      if (length > 0) room += 1U << (kLongestCode - length);
    }
    if (room > 1U << kLongestCode) ThrowDamaged("a deflate block has too many codes");
    std::array<uint16_t, kLongestCode + 1> next{};
    for (int length = 1; length < kLongestCode; ++length) {
      next[length + 1] = next[length] + counts_[length];
    }
    const auto codes = CanonicalCodes(lengths);
    for (size_t symbol = 0; symbol < lengths.size(); ++symbol) {
      const uint8_t length = lengths[symbol];
      if (length == 0) continue;
      by_code_[next[length]++] = symbol;
      if (length > kLookupBits) continue;
      for (size_t at = codes[symbol]; at < lookup_.size(); at += size_t{1} << length) {
        lookup_[at] = {static_cast<uint16_t>(symbol), length};
      }
    }
  }

  Entry Find(uint64_t bits) const {
    const Entry entry = lookup_[bits % lookup_.size()];
    return entry.length != 0 ? entry : FindLong(bits);
  }

 private:
  static constexpr int kLookupBits = 11;

  Entry FindLong(uint64_t bits) const {
    uint32_t rank = 0, shorter = 0;
    for (uint16_t length = 1; length <= kLongestCode; ++length, bits >>= 1) {
      rank = 2 * rank + bits % 2;
      if (rank < counts_[length]) return {by_code_[shorter + rank], length};
      rank -= counts_[length];
      shorter += counts_[length];
    }
    ThrowDamaged("a deflate block uses a code that it lacks");
  }

  std::array<Entry, 1 << kLookupBits> lookup_;
  std::array<uint16_t, kLongestCode + 1> counts_{};
  std::array<uint16_t, kLiteralSymbols> by_code_{};
};

// The inverse of LogarithmicSymbol(), whose extra bits start at the `used`th of `bits`.
inline uint32_t LogarithmicValue(uint32_t number, uint32_t share, uint64_t bits, uint32_t& used) {
  const uint32_t extra_bits = std::max(number >> share, 1U) - 1;
  const uint32_t extra = bits >> used & ((1U << extra_bits) - 1);
  used += extra_bits;
  return ((number - (extra_bits << share)) << extra_bits) + extra;
}

}  // namespace

uint32_t Parser::Take(uint32_t bits) {
  const uint32_t value = Peek(stream_, bit_) & ((1U << bits) - 1);
  bit_ += bits;
  return value;
}

uint8_t Parser::TakePadding() { return Take((8 - bit_ % 8) % 8); }

void Parser::Next(Block& block) {
  block.is_final = Take(1) == 1;
  const uint32_t type = Take(2);
  if (type == 3) ThrowDamaged("a deflate block is of no known type");
  block.type = static_cast<BlockType>(type);
  block.tokens.clear();
  if (block.type == BlockType::kStored) {
    block.padding = TakePadding();
    block.size = Take(16);
    if (Take(16) != (block.size ^ 0xFFFF)) ThrowDamaged("a stored block's length is damaged");
    bit_ += 8 * block.size;
  } else if (block.type == BlockType::kFixed) {
    ReadTokens(FixedCode(), block);
  } else {
    ReadHeader(block.header);
    ReadTokens(block.header, block);
  }
  if (offset() > stream_.size()) ThrowDamaged("the deflate stream ends too early");
  if (block.size > plain_size_ - position_) ThrowDamaged("the deflate stream holds too much");
  position_ += block.size;
}

void Parser::ReadHeader(CodeHeader& header) {
  header = {};
  header.literal_count = Take(5) + 257;
  const size_t total = header.literal_count + Take(5) + 1;
  header.run_lengths.resize(Take(4) + 4);
  for (uint8_t& length : header.run_lengths) length = Take(3);
  const SymbolTable table(header.RunLengthsBySymbol());
  Bytes& lengths = header.lengths;
  while (lengths.size() < total) {
    const SymbolTable::Entry entry = table.Find(Peek(stream_, bit_));
    bit_ += entry.length;
    LengthRun run{static_cast<uint8_t>(entry.symbol)};
    run.count = run.least_count() + Take(run.extra_bits());
    const bool repeats = run.symbol == LengthRun::kRepeat;
    if (lengths.size() + run.count > total || (repeats && lengths.empty())) {
      ThrowDamaged("a deflate block's code lengths are damaged");
    }
    const uint8_t length = repeats ? lengths.back() : run.count == 1 ? run.symbol : 0;
    lengths.resize(lengths.size() + run.count, length);
    header.runs.push_back(run);
  }
}

void Parser::ReadTokens(const CodeHeader& code, Block& block) {
  const SymbolTable literals(code.literal_lengths()), distances(code.distance_lengths());
  const ByteSpan stream = stream_;
  uint64_t bit = bit_;
  size_t position = position_;
  bool short_258 = false, long_258 = false;
  while (position <= plain_size_) {
    const uint64_t bits = Peek(stream, bit);  // a token takes at most 48
    const SymbolTable::Entry first = literals.Find(bits);
    uint32_t used = first.length;
    Token token;
    if (first.symbol == kEndOfBlock) {
      bit += used;
      break;
    }
    if (first.symbol > kEndOfBlock) {
      if (first.symbol == kLastLengthSymbol) {
        token.length = kLongestMatch;
        short_258 = true;
      } else {
        token.length =
            kShortestMatch + LogarithmicValue(first.symbol - kEndOfBlock - 1, 2, bits, used);
        long_258 |= token.length == kLongestMatch;
      }
      const SymbolTable::Entry second = distances.Find(bits >> used);
      used += second.length;
      token.distance = 1 + LogarithmicValue(second.symbol, 1, bits, used);
      if (first.symbol > kLastLengthSymbol || second.symbol > kLastDistanceSymbol ||
          token.distance > position) {
        ThrowDamaged("a deflate block has an impossible match");
      }
    }
    bit += used;
    position += token.length;
    block.tokens.push_back(token);
  }
  if (short_258 && long_258) {
    throw Error(Fault::kUnsupported, "a deflate block sends one length in two ways");
  }
  bit_ = bit;
  block.size = position - position_;
  block.long_258 = long_258;
}

}  // namespace splaypix::core::deflate
