// docs/spec/drawn-coder.md: "Prediction", for one pixel.
#pragma once

#include "tests/reference/drawn_state.h"

namespace splaypix::reference {

class Prediction {
 public:
  struct Plane {
    std::array<int, 8> d{};
    int guess = 0, own_roughness = 0, error = 0, predicted = 0, roughness = 0;
  };

  Prediction(std::vector<int>& weights, const std::vector<int>& coded, int maxval, int shape,
             const std::array<Samples, 12>& n)
      : weights_(weights), coded_(coded), maxval_(maxval), shape_(shape), n_(n) {}

  int Clamp(int predicted) const { return std::clamp(predicted, 0, 16 * maxval_); }

  // Planes are asked for in order.
  const Plane& Guess(int plane) {
    Plane& p = planes_[plane];
    for (int k = 0; k < 8; ++k) {
      p.d[k] = std::clamp(Wrap16(n_[k][plane] - n_[0][plane]), -4095, 4095);
    }
    const int r = p.own_roughness = Roughness(p.d);
    if (plane <= kGreen) row_ = 8 * State(shape_, {{(r > 6) + (r > 40), 3}, {plane, 2}});
    int sum = 0;
    for (int k = 0; k < 8; ++k) sum += weights_[row_ + k] * p.d[k];
    p.guess = Clamp(16 * n_[0][plane] + (sum >> 10));
    return p;
  }

  const Plane& Predict(int plane) {
    Guess(plane);
    Plane& p = planes_[plane];
    p.predicted = p.guess;
    p.roughness = p.own_roughness;
    if (plane == coded_[0]) return p;
    const Plane& lead = planes_[plane == kGreen ? kAlpha : kGreen];
    int64_t a = 0, product = 0;
    for (int k = 0; k < 8; ++k) a += lead.d[k] * lead.d[k], product += lead.d[k] * p.d[k];
    const int64_t d = 24 + a / 8, u = plane == kGreen ? 0 : 32;
    const int slope = std::clamp<int64_t>((32 * product + d * u) / (a + d), -64, 96);
    p.predicted = Clamp(p.guess + (slope * lead.error >> 5));
    std::array<int, 8> rest{};
    for (int k = 0; k < 8; ++k) rest[k] = p.d[k] - (Wrap16(slope * lead.d[k] + 16) >> 5);
    p.roughness = Roughness(rest);
    return p;
  }

  void Learn(int plane, int sample) {
    if (plane > kGreen) return;
    Plane& p = planes_[plane];
    p.error = 16 * sample - p.guess;
    const int rate = (128 >> Oct(p.own_roughness)) * (p.error > 0 ? 1 : -1);
    for (int k = 0; k < 8; ++k) {
      int& w = weights_[row_ + k];
      w = std::clamp(w + std::clamp(rate * p.d[k], -512, 512), -32000, 32000);
    }
    if (plane != kAlpha || sample == 0 || p.own_roughness == 0) return;
    const auto end = n_.begin() + 8;
    const auto seen = std::find_if(n_.begin(), end, [](const Samples& s) { return s[kAlpha] > 0; });
    if (seen == end) return;
    std::replace_if(
        n_.begin(), end, [](const Samples& s) { return s[kAlpha] == 0; }, *seen);
  }

 private:
  static int Roughness(const std::array<int, 8>& d) {
    constexpr int kWeights[] = {0, 4, 4, 3, 2, 1, 1, 1};
    int sum = 3;
    for (int k = 0; k < 8; ++k) sum += kWeights[k] * std::abs(d[k]);
    return sum >> 2;
  }

  std::vector<int>& weights_;
  const std::vector<int>& coded_;
  int maxval_, shape_, row_ = 0;
  std::array<Samples, 12> n_;
  std::array<Plane, 4> planes_{};
};

// Samples that are sent as residuals, which the counting model and the lean stream do alike.
class Residuals {
 public:
  explicit Residuals(const Canvas& canvas) : canvas_(canvas) {}

  int mean(int plane) const { return means_[plane]; }

  void StartPixel(const Samples& nearest) { nearest_ = nearest, same_ = true, e_ = 0; }

  // `role` is the context's first part, and `number(context)` reads the folded residual.
  int Decode(Prediction& prediction, int plane, const Prediction::Plane& p, int role,
             const auto& number) {
    const int maxval = canvas_.maxval;
    const int predicted = prediction.Clamp(p.predicted + (plane == kBlue ? k_ * e_ >> 8 : 0));
    const int centre = (predicted + 8) / 16, f = predicted - 16 * centre;
    const int sign = centre == 0 ? 1 : centre == maxval || f < 0 ? -1 : 1;
    const int place = centre == 0 || centre == maxval ? 2 : std::abs(f) > 3;
    int& mean = means_[plane];
    const int expected = plane == canvas_.planes[0] ? mean : (mean + std::abs(e_)) / 2;
    const bool barred = plane != kAlpha && same_ && centre == nearest_[plane];
    const int context = State(
        role,
        {{Rough(p.roughness), 12}, {std::min(Oct(expected / 4), 7), 8}, {place, 3}, {barred, 2}});
    const int sample = (centre + sign * Unfold(number(context)) + maxval + 1) % (maxval + 1);
    same_ &= sample == nearest_[plane];
    const int error = 16 * sample - predicted;
    if (plane == kBlue && std::abs(e_) > 16) {
      k_ = std::clamp(k_ + ((error < 0) == (e_ < 0) ? 2 : -2), -256, 256);
    }
    e_ = error;
    mean += (std::abs(e_) - mean) >> 2;
    prediction.Learn(plane, sample);
    return sample;
  }

 private:
  const Canvas& canvas_;
  Samples means_{}, nearest_{};
  bool same_ = true;
  int e_ = 0;  // of the previous plane
  int k_ = 0;
};

}  // namespace splaypix::reference
