#include "formats/exact/deflate/block.h"

namespace splaypix::core::deflate {

std::array<uint8_t, kRunSymbols> CodeHeader::RunLengthsBySymbol() const {
  std::array<uint8_t, kRunSymbols> by_symbol{};
  for (size_t i = 0; i < run_lengths.size(); ++i) by_symbol[kRunSymbolOrder[i]] = run_lengths[i];
  return by_symbol;
}

CodeHeader FixedCode() {
  CodeHeader code;
  code.literal_count = kLiteralSymbols;
  code.lengths.reserve(kLiteralSymbols + kDistanceSymbols);
  for (size_t i = 0; i < kLiteralSymbols + kDistanceSymbols; ++i) {
    code.lengths.push_back(i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : i < kLiteralSymbols ? 8 : 5);
  }
  return code;
}

std::array<uint16_t, kLiteralSymbols> CanonicalCodes(ByteSpan lengths) {
  std::array<uint32_t, kLongestCode + 1> counts{}, next{};
  for (const uint8_t length : lengths) ++counts[length];
  for (int length = 2; length <= kLongestCode; ++length) {
    next[length] = 2 * (next[length - 1] + counts[length - 1]);
  }
  std::array<uint16_t, kLiteralSymbols> codes{};
  for (size_t symbol = 0; symbol < lengths.size(); ++symbol) {
    uint32_t code = next[lengths[symbol]]++;
    for (int i = 0; i < lengths[symbol]; ++i, code >>= 1) {
      codes[symbol] = 2 * codes[symbol] + code % 2;
    }
  }
  return codes;
}

}  // namespace splaypix::core::deflate
