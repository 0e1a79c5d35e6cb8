#include "formats/exact/pieces/lzw.h"

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "formats/exact/adaptive.h"
#include "formats/other_formats/gif/gif.h"

namespace splaypix::core {
namespace {

constexpr uint32_t kCodes = 4096;
constexpr int kWidestRoot = 8;

// The table of strings, as a writer has it when it is about to send the code for `at`.
class Table {
 public:
  Table(ByteSpan indices, int root_bits)
      : indices_(indices), root_bits_(root_bits), clear_(1U << root_bits) {}

  uint32_t clear() const { return clear_; }
  uint32_t end() const { return clear_ + 1; }
  bool done() const { return at_ >= indices_.size(); }
  uint64_t sent() const { return sent_; }  // since the table was cleared
  // How far the next entry is from the table's end, which is negative once it is full.
  int64_t room() const { return kCodes - static_cast<int64_t>(end() + sent_); }

  int width() const {
    return sent_ == 0
               ? root_bits_ + 1
               : static_cast<int>(std::bit_width(std::min<uint64_t>(end() + sent_, kCodes - 1)));
  }

  // The code of the longest string that the indices start with. Its prefixes are its parents.
  uint32_t Longest() const {
    uint32_t code = indices_[at_];
    for (size_t at = at_ + 1; at < indices_.size(); ++at) {
      const uint32_t entry = slots_[SlotOf(code << 8 | indices_[at])];
      if (entry == 0) break;
      code = entry % kCodes;
    }
    return code;
  }
  // kCodes for a root.
  uint32_t Parent(uint32_t code) const { return code > end() ? parents_[code] : kCodes; }

  void Send(uint32_t code) {
    if (code == clear_) {
      for (const uint16_t slot : used_) slots_[slot] = 0;
      used_.clear();
      sent_ = 0;
      return;
    }
    if (code > end() + sent_) ThrowDamaged("it has an LZW code that is not in the table");
    at_ += Length(code);
    const uint64_t fresh = end() + ++sent_;
    if (fresh >= kCodes) return;
    parents_[fresh] = code;
    lengths_[fresh] = Length(code) + 1;
    if (done()) return;
    const uint32_t key = code << 8 | indices_[at_], slot = SlotOf(key);
    if (slots_[slot] != 0) return;
    slots_[slot] = key * kCodes + fresh;
    used_.push_back(slot);
  }

 private:
  static constexpr int kSlotBits = 14;

  size_t Length(uint32_t code) const { return code > end() ? lengths_[code] : 1; }

  uint32_t SlotOf(uint32_t key) const {
    uint32_t slot = key * 0x9E3779B1U >> (32 - kSlotBits);
    while (slots_[slot] != 0 && slots_[slot] / kCodes != key) slot = (slot + 1) % slots_.size();
    return slot;
  }

  ByteSpan indices_;
  int root_bits_;
  uint32_t clear_;
  size_t at_ = 0;
  uint64_t sent_ = 0;
  std::vector<uint16_t> parents_ = std::vector<uint16_t>(kCodes), lengths_ = parents_, used_;
  std::vector<uint32_t> slots_ = std::vector<uint32_t>(1 << kSlotBits);  // a key above its code
};

class CodeModel {
 public:
  explicit CodeModel(size_t indices) : codes_left_(2 * uint64_t{indices} + 16) {}

  // The stream stops after the code table.end().
  template <typename Coder>
  uint32_t Code(Coder& coder, const Table& table, uint32_t code) {
    if (codes_left_-- == 0) ThrowDamaged("it has too many LZW codes");
    const size_t state = table.done()                              ? 0
                         : table.sent() == 0                       ? 1
                         : table.sent() == period_                 ? 2
                         : table.room() >= -1 && table.room() <= 2 ? 4 + table.room()
                                                                   : 7;
    if (clears_[state].Code(coder, code == table.clear())) {
      period_ = table.sent();
      return table.clear();
    }
    uint32_t guess = table.done() ? table.end() : table.Longest();
    if (guess >= table.clear() && !table.done() && guess <= table.end()) {
      ThrowDamaged("an index is too large for its LZW codes");
    }
    if (usual_.Code(coder, code == guess)) return guess;
    uint64_t steps = 0;
    for (uint32_t each = guess; Coder::kEncodes && each != code;
         each = table.Parent(each), ++steps) {
      if (each != kCodes) continue;
      steps = 0;
      break;
    }
    steps = shorter_.Code(coder, steps, kCodes);
    if (steps == 0) return coder.CodeRaw(code, table.width());
    for (; steps > 0 && guess != kCodes; --steps) guess = table.Parent(guess);
    if (guess == kCodes) ThrowDamaged("it has an empty LZW string");
    return guess;
  }

 private:
  std::array<AdaptiveBit, 8> clears_;
  AdaptiveBit usual_;
  AdaptiveNumber shorter_;
  uint64_t period_ = 0, codes_left_;
};

// The size of each sub-block, given the bytes that are left.
class SizeModel {
 public:
  template <typename Coder>
  size_t Code(Coder& coder, size_t size, size_t left) {
    const size_t guess = std::min(last_, left);
    if (same_.Code(coder, size == guess)) return guess;
    return last_ = coder.CodeRaw(size - 1, 8) + 1;
  }

 private:
  AdaptiveBit same_;
  size_t last_ = 255;
};

}  // namespace

Bytes GifOrder(ConstPixelView indices, bool interlaced) {
  Bytes out;
  out.reserve(indices.pixel_count());
  ForEachGifRow(indices.height, interlaced, [&](uint32_t y) {
    Append(out, {indices.Row(y), indices.width});
  });
  return out;
}

Bytes DescribeLzw(ByteSpan indices, ByteSpan stored) {
  ByteReader in(stored);
  const int root_bits = in.Byte();
  if (root_bits > kWidestRoot) ThrowDamaged("its LZW codes are too wide");
  Bytes packed, sizes;
  while (const uint8_t size = in.Byte()) Append(packed, in.Take(size)), sizes.push_back(size);

  RangeEncoder coder;
  coder.CodeRaw(root_bits, 4);
  Table table(indices, root_bits);
  CodeModel model(indices.size());
  uint64_t bit = 0;
  for (uint32_t code = 0; code != table.end();) {
    const int width = table.width();
    code = 0;
    for (int i = 0; i < width && (bit + i) / 8 < packed.size(); ++i) {
      code |= (packed[(bit + i) / 8] >> (bit + i) % 8 & 1U) << i;
    }
    // What follows the last index is left to a patch, unless it is one more clearing.
    if (table.done() && (code != table.clear() || table.sent() == 0)) code = table.end();
    bit += width;
    model.Code(coder, table, code);
    if (code != table.end()) table.Send(code);
  }
  SizeModel size_model;
  for (size_t left = (bit + 7) / 8, i = 0; left > 0; ++i) {
    left -= size_model.Code(coder, std::min<size_t>(i < sizes.size() ? sizes[i] : 255, left), left);
  }
  return coder.Finish();
}

Bytes WriteLzw(ByteSpan indices, ByteSpan description) {
  RangeDecoder coder(description);
  const int root_bits = static_cast<int>(coder.CodeRaw(0, 4));
  if (root_bits > kWidestRoot) ThrowDamaged("its LZW codes are too wide");
  Table table(indices, root_bits);
  CodeModel model(indices.size());
  Bytes packed;
  uint32_t pending = 0;
  int pending_bits = 0;
  for (uint32_t code = 0; code != table.end();) {
    code = model.Code(coder, table, 0);
    pending |= code % (1U << table.width()) << pending_bits;
    for (pending_bits += table.width(); pending_bits >= 8; pending_bits -= 8, pending >>= 8) {
      packed.push_back(pending);
    }
    if (code != table.end()) table.Send(code);
  }
  if (pending_bits > 0) packed.push_back(pending);

  Bytes out{static_cast<uint8_t>(root_bits)};
  SizeModel size_model;
  for (ByteReader in(packed); !in.rest().empty();) {
    const size_t size = size_model.Code(coder, 1, in.rest().size());
    out.push_back(size);
    Append(out, in.Take(size));
  }
  out.push_back(0);
  return out;
}

}  // namespace splaypix::core
