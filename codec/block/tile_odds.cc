#include "codec/block/tile_odds.h"

#include <algorithm>
#include <numeric>

namespace splaypix::core {
namespace {

// In 16ths, by feature.
struct Weights {
  TileFeatures fast, usual, smallest;
};

// Logistic regressions on the training images of both coders, as tools/train_tiles prints them.
constexpr Weights kGrey{
    .fast = {85, -147, 135, -46, -76, 4, -6, -139, -71},
    .usual = {89, -152, 123, -45, -78, 2, -8, -149, -64},
    .smallest = {94, -161, 107, -42, -80, 0, -10, -154, -66},
};
constexpr Weights kColour{
    .fast = {50, -147, 49, -14, 72, -30, -1, -75, -280},
    .usual = {52, -145, 39, -16, 78, -34, -2, -130, -82},
    .smallest = {54, -151, 22, -17, 96, -43, -4, -168, -5},
};

}  // namespace

TileFeatures FeaturesOf(const TileSurvey& survey) {
  TileFeatures features{256};
  std::copy(survey.measures.begin(), survey.measures.end(), features.begin() + 1);
  features.back() = 256 * survey.measures[TileSurvey::kRepeatCost] / (survey.cost() + 64);
  return features;
}

int PhotoOdds(const TileSurvey& survey, SampleFormat format, Level level) {
  const Weights& all = format.colours() == 3 ? kColour : kGrey;
  const TileFeatures& weights = level == Level::kFast      ? all.fast
                                : level == Level::kDefault ? all.usual
                                                           : all.smallest;
  const TileFeatures features = FeaturesOf(survey);
  return std::inner_product(features.begin(), features.end(), weights.begin(), 0) / 16;
}

}  // namespace splaypix::core
