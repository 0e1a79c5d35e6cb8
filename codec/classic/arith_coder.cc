// Witten, Neal and Cleary's adaptive arithmetic coder, which Jones measured his own against.
//
// The code is a binary fraction inside an interval that each letter narrows to its share. The ends
// have 16 bits. Whenever the interval fits in the lower, upper or middle half it is doubled, and a
// bit goes out; for the middle half that bit is known only later, as the opposite of the next one.
#include <algorithm>
#include <numeric>

#include "codec/classic/coder_entry.h"
#include "codec/classic/strategy.h"

namespace splaypix::core {
namespace {

constexpr int kCodeBits = 16;
constexpr uint32_t kQuarter = 1 << (kCodeBits - 2), kHalf = 2 * kQuarter;
constexpr uint32_t kMaxTotal = kQuarter - 1;

class Interval {
 public:
  uint32_t low() const { return low_; }
  uint32_t width() const { return end_ - low_; }

  // Keeps the part from `begin` to `end` of `total`. Calls doubled(offset) for each doubling, with
  // the start of the half that held the interval.
  template <typename Doubled>
  void Narrow(uint32_t begin, uint32_t end, uint32_t total, const Doubled& doubled) {
    const uint32_t whole = width();
    end_ = low_ + whole * end / total;
    low_ += whole * begin / total;
    while (true) {
      const uint32_t offset = end_ <= kHalf ? 0 : low_ >= kHalf ? kHalf : kQuarter;
      if (low_ < offset || end_ > offset + kHalf) return;
      low_ = 2 * (low_ - offset);
      end_ = 2 * (end_ - offset);
      doubled(offset);
    }
  }

 private:
  uint32_t low_ = 0, end_ = 2 * kHalf;
};

class FractionWriter {
 public:
  void Put(uint32_t begin, uint32_t end, uint32_t total) {
    interval_.Narrow(begin, end, total, [&](uint32_t offset) {
      if (offset == kQuarter) {
        ++undecided_;
      } else {
        Decide(offset == kHalf);
      }
    });
  }

  // Two more bits name a quarter inside the interval. Zeros then fill the reader's look-ahead.
  CodedLetters Finish() {
    ++undecided_;
    Decide(interval_.low() >= kQuarter);
    const uint64_t bits = out_.bit_count();
    out_.Put(0, kCodeBits - 2);
    return {out_.Finish(), bits};
  }

 private:
  void Decide(bool bit) {
    out_.Put(bit, 1);
    for (; undecided_ > 0; --undecided_) out_.Put(!bit, 1);
  }

  BitWriter out_;
  Interval interval_;
  uint64_t undecided_ = 0;
};

class FractionReader {
 public:
  explicit FractionReader(BitReader& in) : in_(in) {
    for (int bit = 0; bit < kCodeBits; ++bit) code_ = 2 * code_ + in_.Bit();
  }

  // Where the code lies, from 0 to total - 1. Whatever the bits, it lies inside the interval.
  uint32_t Locate(uint32_t total) const {
    return ((code_ - interval_.low() + 1) * total - 1) / interval_.width();
  }

  void Take(uint32_t begin, uint32_t end, uint32_t total) {
    interval_.Narrow(begin, end, total,
                     [&](uint32_t offset) { code_ = 2 * (code_ - offset) + in_.Bit(); });
  }

 private:
  BitReader& in_;
  Interval interval_;
  uint32_t code_ = 0;
};

// The letters in a list by falling count, so that the common ones are found and counted soonest.
class SortedCounts {
 public:
  static constexpr int kLetters = 257;

  SortedCounts() {
    std::iota(letters_.begin(), letters_.end(), 0);
    places_ = letters_;
    std::iota(sums_.rbegin(), sums_.rend(), 0);
  }

  void Write(int letter, FractionWriter& out) const {
    out.Put(sums_[places_[letter] + 1], sums_[places_[letter]], sums_[0]);
  }

  int Read(FractionReader& in) const {
    const uint32_t target = in.Locate(sums_[0]);
    int place = 0;
    while (sums_[place + 1] > target) ++place;
    in.Take(sums_[place + 1], sums_[place], sums_[0]);
    return letters_[place];
  }

  void Update(int letter) {
    if (sums_[0] == kMaxTotal) Halve();
    const int place = places_[letter];
    int leader = place;
    while (leader > 0 && Count(leader - 1) == Count(place)) --leader;
    std::swap(places_[letter], places_[letters_[leader]]);
    std::swap(letters_[place], letters_[leader]);
    for (int before = 0; before <= leader; ++before) ++sums_[before];
  }

 private:
  int Count(int place) const { return sums_[place] - sums_[place + 1]; }

  void Halve() {
    const auto old = sums_;
    for (int place = kLetters - 1; place >= 0; --place) {
      sums_[place] =
          static_cast<uint16_t>(sums_[place + 1] + (old[place] - old[place + 1] + 1) / 2);
    }
  }

  std::array<uint16_t, kLetters> letters_, places_;
  std::array<uint16_t, kLetters + 1> sums_;  // of the counts from each place to the last
};
static_assert(TreeStrategy<SortedCounts, FractionWriter, FractionReader>);

CodedLetters EncodeArith(ByteSpan letters, const CoderOptions& options) {
  FractionWriter out;
  WriteMessage(letters, SortedCounts(), options, out);
  return out.Finish();
}

Bytes DecodeArith(ByteSpan data, size_t count, const CoderOptions& options) {
  BitReader bits(data);
  FractionReader in(bits);
  Bytes letters = ReadMessage(count, SortedCounts(), options, in);
  bits.CheckFinished();
  return letters;
}

}  // namespace

const CoderEntry kArithCoder{
    .name = "arith", .encode = EncodeArith, .decode = DecodeArith, .takes_states = true};

}  // namespace splaypix::core
