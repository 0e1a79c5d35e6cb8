// A picture that gains from tuning, and tunings that no trainer would make.
#pragma once

#include <random>

#include "codec/photo/lanes/lanes.h"
#include "codec/photo/models/model.h"
#include "tests/photo/pictures.h"

namespace splaypix::core {

// As from a camera: each channel is measured at one pixel in four, and interpolated between them.
inline Image Demosaiced(uint32_t width, uint32_t height, SampleFormat format) {
  const Image sensor = Photograph(width + 2, height + 2, format, 1);
  const Image grain = Noise(width + 2, height + 2, {format.channels, 15}, 2);
  return Paint(width, height, format, [&](uint32_t x, uint32_t y, int channel) {
    uint32_t sum = 2;
    for (const uint32_t corner : {0, 1, 2, 3}) {
      const uint32_t shift = channel % 2;
      const uint32_t u = (x + shift + corner % 2) / 2 * 2, v = (y + shift + corner / 2) / 2 * 2;
      sum += sensor.view().Sample(u, v, channel) / 2 + grain.view().Sample(u, v, channel);
    }
    return sum / 4;
  });
}

// Multiples are within ±`reach`. Every exponent, rate and kind of prior can occur.
inline Tuning RandomTuning(int channels, int reach, uint32_t seed) {
  std::mt19937 random(seed);
  const auto below = [&](int bound) { return static_cast<int>(random() % bound); };
  const ModelData& model = PhotoModel::Numbered(kTunableModel).data();
  const auto scramble = [&](std::span<const Neuron> neurons, Changes& changes) {
    if (below(3) == 0) return;
    for (const Neuron& neuron : neurons) {
      changes.exponents.push_back(below(Changes::kMaxExponent + 1));
      for (int input = 0; input < neuron.inputs; ++input) {
        const int multiple = below(4) == 0 ? reach * (below(3) - 1) : below(2 * reach + 1) - reach;
        changes.multiples.push_back(
            static_cast<int16_t>(changes.exponents.back() > 0 ? multiple : 0));
      }
    }
  };
  Tuning tuning(channels, PlaneTuning(model));
  for (int number = 0; number < channels; ++number) {
    PlaneTuning& plane = tuning[number];
    const auto neurons = NeuronsOf(model.architecture(), GuideCount(channels, number));
    plane.filter_rate = below(PlaneTuning::kFilterRates);
    for (Changes& changes : plane.shapes) scramble(neurons, changes);
    for (Changes& changes : plane.variants)
      scramble(std::span(neurons).last(kOutputNeurons), changes);
    for (StoredPrior& prior : plane.priors) {
      if (below(2) == 0) continue;
      prior.raw_bits = below(2) * below(16);
      prior.levels.resize(below(4) == 0 ? 2 : 2 + below(LetterPrior::kMaxLetters - 1));
      for (uint8_t& level : prior.levels) level = below(2) * below(StoredPrior::kMaxLevel + 1);
    }
  }
  return tuning;
}

}  // namespace splaypix::core
