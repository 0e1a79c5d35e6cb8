// docs/spec/drawn-coder.md: "Model 5: steps".
#include "tests/reference/drawn_state.h"

namespace splaypix::reference {
namespace {

class Steps {
 public:
  Steps(const Canvas& canvas, Source& in, std::vector<int> values)
      : canvas_(canvas), in_(in), values_(std::move(values)) {}

  Colour operator()(const Neighbours& around) {
    const int top = static_cast<int>(values_.size()) - 1, r = Rank(around.n[0]);
    std::array<int, 8> d{};
    for (int k = 1; k < 8; ++k) d[k] = Rank(around.n[k]) - r;
    const auto first = std::find_if(d.begin(), d.end(), [](int step) { return step != 0; });
    const int sign = (first == d.end() ? r == top : *first < 0) ? -1 : 1;
    const auto cut = [&](int k, int most) { return std::clamp(sign * d[k], -most, most); };
    const int behind = sign > 0 ? r : top - r, room = behind == 0 ? 0 : 1 + (top - behind > 1);
    const Key fine{around.kind, cut(1, 3), cut(2, 3), cut(3, 3), around.orientation % 2,
                   room,        cut(4, 1), cut(5, 1), cut(6, 1), cut(7, 1)};
    const int letter = Letter(fine);
    int rank = letter < 11 ? r + sign * Unfold(letter) : letter < 14 ? r + d[letter - 10] : 0;
    if (letter == 15) {
      const int k = lengths_.Decode(in_);
      rank = far_ = (r == 0 ? far_ : r) + Unfold((1 << k) + in_.Bits(k) - 1);
    }
    return canvas_.Join({0, values_.at(rank), 0, 0});
  }

 private:
  using Key = std::vector<int>;

  int Rank(Colour colour) const {
    return std::lower_bound(values_.begin(), values_.end() - 1, canvas_.Split(colour)[kGreen]) -
           values_.begin();
  }

  int Letter(const Key& fine) {
    constexpr int kParts[] = {3, 6, 10}, kUses[] = {1, 4, 8}, kTotals[] = {64, 256, 512};
    Counts* tree = &trees_.at({});
    for (int level = 0; level < 3; ++level) {
      const Key key(fine.begin(), fine.begin() + kParts[level]);
      if (trees_.contains(key)) {
        tree = &trees_.at(key);
        continue;
      }
      const int letter = tree->Decode(in_);
      if (trees_.size() == 65535 || ++uses_[key] < kUses[level]) return letter;
      int64_t total = 0;
      for (int k = 0; k < 16; ++k) total += (*tree)[k];
      std::vector<int> counts(16);
      for (int k = 0; k < 16; ++k)
        counts[k] = static_cast<int>((*tree)[k] * kTotals[level] / total + 1);
      trees_.emplace(key, Counts(counts));
      return letter;
    }
    return tree->Decode(in_);
  }

  const Canvas& canvas_;
  Source& in_;
  std::vector<int> values_;
  std::map<Key, Counts> trees_{{Key{}, Counts(std::vector<int>(16, 4))}};
  std::map<Key, int> uses_;
  Counts lengths_ = EvenCounts(18);
  int far_ = 0;
};

}  // namespace

PixelModel StepModel(const Canvas& canvas, Source& in, std::vector<int> values) {
  return Steps(canvas, in, std::move(values));
}

}  // namespace splaypix::reference
