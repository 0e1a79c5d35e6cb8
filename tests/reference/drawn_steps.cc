// docs/spec/drawn-coder.md: "Model 5: steps".
#include "tests/reference/drawn_prediction.h"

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
    const int reach = std::max({std::abs(d[1]), std::abs(d[2]), std::abs(d[3])});
    if (top >= 32 && reach >= 3 && reach <= 63) return OnSlope(around);
    const auto first = std::find_if(d.begin(), d.end(), [](int step) { return step != 0; });
    const int sign = (first == d.end() ? r == top : *first < 0) ? -1 : 1;
    const auto cut = [&](int k, int most) { return std::clamp(sign * d[k], -most, most); };
    const int behind = sign > 0 ? r : top - r, room = behind == 0 ? 0 : 1 + (top - behind > 1);
    const Key fine{around.kind, cut(1, 3), cut(2, 3), cut(3, 3), around.orientation % 2,
                   room,        cut(4, 1), cut(5, 1), cut(6, 1), cut(7, 1)};
    return Value(RankOf(Letter(fine), r, sign, {r + d[1], r + d[2], r + d[3]}));
  }

 private:
  using Key = std::vector<int>;

  Colour Value(int rank) const { return canvas_.Join({0, values_.at(rank), 0, 0}); }

  int RankOf(int letter, int centre, int sign, const std::array<int, 3>& others) {
    if (letter < 11) return centre + sign * Unfold(letter);
    if (letter < 15) return letter < 14 ? others[letter - 11] : 0;
    const int k = lengths_.Decode(in_);
    return far_ = (centre == 0 ? far_ : centre) + Unfold((1 << k) + in_.Bits(k) - 1);
  }

  Colour OnSlope(const Neighbours& around) {
    std::array<Samples, 12> n{};
    for (int k = 0; k < 12; ++k) n[k][kGreen] = Rank(around.n[k]);
    const std::vector<int> planes{kGreen};
    Prediction prediction(weights_, planes, 65535, around.shape, n);
    const Prediction::Plane& p = prediction.Guess(kGreen);
    const int centre = (p.guess + 8) / 16, f = p.guess - 16 * centre;
    const int context = State(
        std::min(Half(mean_ / 2), 11),
        {{std::abs(f) > 3, 2}, {std::min(Oct(p.own_roughness / 4), 5), 6}, {around.kind / 2, 2}});
    const int rank = RankOf(slopes_[context].Decode(in_), centre, f < 0 ? -1 : 1,
                            {n[0][kGreen], n[1][kGreen], n[2][kGreen]});
    prediction.Learn(kGreen, rank);
    mean_ += (std::min(std::abs(16 * rank - p.guess), 128) - mean_) >> 2;
    return Value(rank);
  }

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
  std::vector<int> weights_ = in_.Signed(kPredictor, 256);
  std::vector<Counts> slopes_ = std::vector<Counts>(288, trees_.at({}));
  int far_ = 0, mean_ = 0;
};

}  // namespace

PixelModel StepModel(const Canvas& canvas, Source& in, std::vector<int> values) {
  return Steps(canvas, in, std::move(values));
}

}  // namespace splaypix::reference
