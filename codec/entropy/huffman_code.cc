#include "codec/entropy/huffman_code.h"

#include <algorithm>

namespace splaypix::core {

LetterCounts CountBytes(ByteSpan bytes) {
  LetterCounts counts(256);
  for (const uint8_t byte : bytes) ++counts[byte];
  return counts;
}

void WriteCounts(const LetterCounts& counts, BitWriter& out) {
  out.PutGamma(1 + counts.size() - std::count(counts.begin(), counts.end(), 0U));
  size_t next = 0;
  for (size_t letter = 0; letter < counts.size(); ++letter) {
    if (counts[letter] == 0) continue;
    out.PutGamma(letter - next + 1);
    out.PutDelta(counts[letter]);
    next = letter + 1;
  }
}

LetterCounts ReadCounts(size_t alphabet, BitReader& in) {
  LetterCounts counts(alphabet);
  uint64_t next = 0;
  for (uint64_t left = in.Gamma() - 1; left > 0; --left) {
    next += in.Gamma();
    const uint64_t count = in.Delta();
    if (next > alphabet || count > UINT32_MAX) ThrowDamaged("the table of counts is out of range");
    counts[next - 1] = static_cast<uint32_t>(count);
  }
  return counts;
}

HuffmanCode::HuffmanCode(const LetterCounts& counts) : codes_(counts.size()) {
  auto fillers = 2 - std::count_if(counts.begin(), counts.end(), [](uint32_t n) { return n != 0; });
  LetterCounts weights;
  for (size_t letter = 0; letter < counts.size(); ++letter) {
    if (counts[letter] == 0 && fillers-- <= 0) continue;
    letters_.push_back(static_cast<uint16_t>(letter));
    weights.push_back(counts[letter]);
  }
  tree_.StartHuffman(weights);
  // A code of over kMaxBitsAtOnce bits would take a message of more than 2^38 letters.
  for (int leaf = 0; leaf < tree_.letters(); ++leaf) {
    codes_[letters_[leaf]] = tree_.CodeOf(tree_.Leaf(leaf));
  }
}

}  // namespace splaypix::core
