#include "codec/classic/positions.h"

#include <bit>

#include "codec/classic/strategy.h"

namespace splaypix::core {
namespace {

// The Huffman alphabet: 0 for a new item, the positions below kDirect as they are, and then one
// letter for each number of binary digits, after which the digits but the first follow.
constexpr int kDirectBits = 9;
constexpr int kDirect = 1 << kDirectBits;
constexpr int kAlphabet = kDirect + 32 - kDirectBits;

}  // namespace

Positions::Positions(PositionCode code) : code_(code), counts_(kAlphabet) {}

Positions::Positions(PositionCode code, BitReader& in) : code_(code) {
  if (code == PositionCode::kHuffman) huffman_.emplace(ReadCounts(kAlphabet, in));
}

void Positions::Write(uint32_t position, uint32_t size, BitWriter& out) {
  if (code_ == PositionCode::kGamma) return out.PutGamma(position);
  if (code_ == PositionCode::kDelta) return out.PutDelta(position);
  const int low_bits = 31 - std::countl_zero(position);
  const int letter = position > size      ? 0
                     : position < kDirect ? static_cast<int>(position)
                                          : kDirect + low_bits - kDirectBits;
  if (!huffman_) {
    ++counts_[letter];
    return;
  }
  huffman_->Write(letter, out);
  if (letter >= kDirect) out.Put(position ^ 1U << low_bits, low_bits);
}

uint32_t Positions::Read(uint32_t size, BitReader& in) const {
  uint64_t position = size + 1;
  if (!huffman_) {
    position = code_ == PositionCode::kGamma ? in.Gamma() : in.Delta();
  } else if (const int letter = huffman_->Read(in); letter >= kDirect) {
    const int low_bits = letter - kDirect + kDirectBits;
    position = uint64_t{1} << low_bits | in.Get(low_bits);
  } else if (letter != 0) {
    position = letter;
  }
  if (position > size + 1) ThrowDamaged("a position is past the end of its list");
  return static_cast<uint32_t>(position);
}

CodedLetters Positions::Encode(PositionCode code, size_t count, const Pass& pass) {
  std::vector<Positions> all(count, Positions(code));
  BitWriter out;
  if (code == PositionCode::kHuffman) {
    BitWriter discarded;
    pass(all, discarded);
    for (Positions& positions : all) {
      WriteCounts(positions.counts_, out);
      positions.huffman_.emplace(positions.counts_);
    }
  }
  pass(all, out);
  return FinishLetters(out);
}

}  // namespace splaypix::core
