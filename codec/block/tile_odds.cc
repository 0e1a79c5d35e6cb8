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
    .fast = {86, -151, 129, -45, -77, 3, -7, -138, -77},
    .usual = {90, -153, 122, -45, -80, 3, -8, -145, -70},
    .smallest = {96, -163, 105, -42, -84, 0, -11, -149, -77},
};
constexpr Weights kColour{
    .fast = {51, -151, 38, -14, 76, -32, -2, -63, -367},
    .usual = {51, -145, 41, -15, 76, -34, -2, -130, -81},
    .smallest = {54, -150, 24, -16, 93, -43, -4, -166, -6},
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
