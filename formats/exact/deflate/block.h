// A block of a deflate stream (RFC 1951), with every choice that its deflater was free to make.
// Together with the plain text, that settles each of its bits.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/base/bytes.h"

namespace splaypix::core::deflate {

inline constexpr uint32_t kShortestMatch = 3, kLongestMatch = 258, kFarthestMatch = 32768;
inline constexpr uint32_t kEndOfBlock = 256, kLastLengthSymbol = 285, kLastDistanceSymbol = 29;
inline constexpr size_t kLiteralSymbols = 288, kDistanceSymbols = 32, kRunSymbols = 19;
inline constexpr int kLongestCode = 15, kLongestRunCode = 7;

// A match, or by default a literal.
struct Token {
  uint16_t length = 1, distance = 0;
  bool is_match() const { return distance != 0; }
  bool operator==(const Token&) const = default;
};

// A symbol of the alphabet in which a dynamic block sends its code lengths.
struct LengthRun {
  static constexpr uint8_t kRepeat = 16, kFewZeros = 17, kManyZeros = 18;

  uint8_t symbol = 0, count = 1;

  int least_count() const { return symbol < kRepeat ? 1 : symbol == kManyZeros ? 11 : 3; }
  int extra_bits() const { return symbol < kRepeat ? 0 : symbol == kManyZeros ? 7 : symbol - 14; }
  bool operator==(const LengthRun&) const = default;
};

inline constexpr std::array<uint8_t, kRunSymbols> kRunSymbolOrder = {
    16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};

struct CodeHeader {
  size_t literal_count = 0;     // of `lengths`; the others are the distances'
  Bytes lengths;                // of both codes, as many as are sent
  std::vector<LengthRun> runs;  // how they are sent
  Bytes run_lengths;            // of the runs' code, in kRunSymbolOrder, as many as are sent

  ByteSpan literal_lengths() const { return ByteSpan(lengths).first(literal_count); }
  ByteSpan distance_lengths() const { return ByteSpan(lengths).subspan(literal_count); }
  std::array<uint8_t, kRunSymbols> RunLengthsBySymbol() const;
  bool operator==(const CodeHeader&) const = default;
};

// The code of a block of type kFixed.
CodeHeader FixedCode();

enum class BlockType : uint8_t { kStored, kFixed, kDynamic };

struct Block {
  bool is_final = false;
  BlockType type = BlockType::kStored;
  size_t size = 0;      // of its plain text
  uint8_t padding = 0;  // the bits before a stored block's length
  std::vector<Token> tokens;
  bool long_258 = false;  // a length of 258 is sent as 227 + 31, not by its own symbol
  CodeHeader header;      // of a dynamic block
};

// A length or a distance, as the stream has it.
struct Symbol {
  uint32_t number, extra_bits, extra;
};

// Past the first few, each power of two is shared by 2^`share` symbols.
inline Symbol LogarithmicSymbol(uint32_t value, uint32_t share) {
  const uint32_t extra_bits = std::bit_width(value >> (share + 1));
  return {(extra_bits << share) + (value >> extra_bits), extra_bits,
          value & ((1U << extra_bits) - 1)};
}

inline Symbol LengthSymbol(uint32_t length, bool long_258) {
  if (length == kLongestMatch && !long_258) return {kLastLengthSymbol, 0, 0};
  Symbol symbol = LogarithmicSymbol(length - kShortestMatch, 2);
  symbol.number += kEndOfBlock + 1;
  return symbol;
}

inline Symbol DistanceSymbol(uint32_t distance) { return LogarithmicSymbol(distance - 1, 1); }

// The canonical code of each symbol, with its first bit lowest.
std::array<uint16_t, kLiteralSymbols> CanonicalCodes(ByteSpan lengths);

}  // namespace splaypix::core::deflate
