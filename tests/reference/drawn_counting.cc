// docs/spec/drawn-coder.md: "Model 0: counting".
#include "tests/reference/drawn_prediction.h"

namespace splaypix::reference {
namespace {

class Counting {
 public:
  Counting(const Canvas& canvas, Source& in) : canvas_(canvas), in_(in) {}

  Colour operator()(const Neighbours& around) {
    const auto& n = around.n;
    const Colour h = around.Hint(0);
    at_hand_ = {n[0], n[1], n[2], n[3], h};
    bool alike = true;
    for (int k = 0; k < 3; ++k) alike &= around.HintNeighbour(0, k) == n[k];
    const int trust = alike ? 1 + (misses_ % 16 == 0) : misses_ % 4 == 0;
    const int hint = trust == 0 ? 0
                                : 3 * trust - 2 +
                                      (h == n[0]                ? 0
                                       : h == n[1] || h == n[2] ? 1
                                                                : 2);
    const auto green = [&](int k) { return canvas_.Split(n[k])[kGreen]; };
    const int contrast = std::abs(green(0) - green(1)) + std::abs(green(0) - green(2));
    const int detail = contrast == 0 ? n[4] != n[0] : (contrast > 3) + (contrast > 24);
    const int letter = in_.Letter(
        kPick,
        State(around.pattern,
              {{hint, 7}, {last_, 3}, {around.step % 4 == 0, 2}, {around.kind, 4}, {detail, 3}}));
    if (letter == 5) {
      const int rank = in_.Number(kRecentRank, State(std::min(Oct(contrast), 7), {{r_, 3}}));
      r_ = (rank > 7) + (rank > 63);
      MoveToFront(cache_, rank);
    } else if (letter == 6) {
      const Colour colour = canvas_.indexed ? NearEntry(around) : Predicted(around);
      const int rank = std::find(cache_.begin(), cache_.end(), colour) - cache_.begin();
      canvas_.indexed&& rank < 256 ? MoveToFront(cache_, rank) : Push(cache_, colour);
    }
    const Colour colour = letter < 5 ? at_hand_[letter] : cache_[0];
    if (letter >= 5) {
      const int slot = canvas_.Split(colour)[kGreen] % 256;
      strangeness_[slot] /= 2;
      if (shades_[slot][0] != colour) shades_[slot] = {colour, shades_[slot][0]};
    }
    last_ = (letter > 3) + (letter > 5);
    misses_ = misses_ << 1 | (colour != h);
    return colour;
  }

 private:
  bool IsAtHand(Colour c) const { return std::count(at_hand_.begin(), at_hand_.end(), c) > 0; }

  Colour NearEntry(const Neighbours& around) {
    const int m = around.kind >= 2 ? 3 : 1;
    Samples target{};
    int spread = 0;
    for (int plane = 0; plane < 4; ++plane) {
      const auto n = [&](int k) { return canvas_.Entry(around.n[k])[plane]; };
      target[plane] = ((6 - m) * n(0) + m * n(1) + n(2) + n(3) + 4) / 8;
      for (int k = 0; k < 4; ++k) spread += std::abs(n(k) - target[plane]);
    }
    std::vector<std::pair<int, Colour>> ranking;
    for (Colour i = 0; i < canvas_.palette.size(); ++i) {
      const auto d = [&](int plane) { return canvas_.palette[i][plane] - target[plane]; };
      const int distance = std::abs(d(kAlpha)) + 2 * std::abs(d(kGreen)) +
                           std::abs(d(kRed) - d(kGreen)) + std::abs(d(kBlue) - d(kGreen));
      ranking.emplace_back(IsAtHand(i) ? 4095 : distance + strangeness_[i], i);
    }
    std::sort(ranking.begin(), ranking.end());
    return ranking.at(in_.Number(kNearRank, std::min(Oct(spread), 11))).second;
  }

  // Sets red and blue, if a shade is offered and taken.
  bool Shade(const Prediction::Plane& red, const Prediction::Plane& blue, Samples& samples) {
    Samples best{};
    int least = 1 << 30;
    for (const Colour shade : shades_[samples[kGreen] % 256]) {
      Samples offer = canvas_.Split(shade);
      offer[kAlpha] = samples[kAlpha], offer[kGreen] = samples[kGreen];
      const int distance =
          std::abs(16 * offer[kRed] - red.predicted) + std::abs(16 * offer[kBlue] - blue.predicted);
      if (!IsAtHand(canvas_.Join(offer)) && distance < least) least = distance, best = offer;
    }
    const int r = red.roughness + blue.roughness;
    if (least > 64 + 2 * (16 * r + residuals_.mean(kRed) + residuals_.mean(kBlue))) return false;
    const int letter = in_.Letter(kShade, State(std::min(Oct(least / 4), 11),
                                                {{std::min(Oct(r), 7), 8}, {shade_letters_, 4}}));
    shade_letters_ = shade_letters_ % 2 * 2 + letter;
    if (letter == 1) samples = best;
    return letter == 1;
  }

  Colour Predicted(const Neighbours& around) {
    std::array<Samples, 12> n{};
    for (int k = 0; k < 12; ++k) n[k] = canvas_.Split(around.n[k]);
    Prediction prediction(weights_, canvas_.planes, canvas_.maxval, around.shape, n);
    Samples samples{};
    residuals_.StartPixel(n[0]);
    for (const int plane : canvas_.planes) {
      const Prediction::Plane& p = prediction.Predict(plane);
      if (plane == kRed && Shade(p, prediction.Predict(kBlue), samples)) break;
      samples[plane] = residuals_.Decode(
          prediction, plane, p, plane, [&](int context) { return in_.Number(kResidual, context); });
    }
    return canvas_.Join(samples);
  }

  const Canvas& canvas_;
  Source& in_;
  std::vector<int> weights_ = in_.Signed(kPredictor, 256);
  std::vector<int> strangeness_ = std::vector<int>(256, 127);
  std::array<Colour, 5> at_hand_{};
  std::array<Colour, 1024> cache_{};
  std::array<std::array<Colour, 2>, 256> shades_{};
  Residuals residuals_{canvas_};
  uint32_t misses_ = 15;
  int last_ = 0, r_ = 0, shade_letters_ = 0;
};

}  // namespace

PixelModel CountingModel(const Canvas& canvas, Source& in) { return Counting(canvas, in); }

}  // namespace splaypix::reference
