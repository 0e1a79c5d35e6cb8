#include "codec/block/tile_survey.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <utility>

namespace splaypix::core {
namespace {

constexpr uint32_t kFirstRow = 10, kRowStep = 21;
constexpr uint64_t kHashFactor = 0x9E3779B97F4A7C15;

template <typename Sample, int kChannels>
class Surveyor {
 public:
  TileSurvey Survey(ConstPixelView tile) {
    TileSurvey survey;
    int32_t pixels = 0;
    for (uint32_t y = std::min(kFirstRow, tile.height / 2); y < tile.height; y += kRowStep) {
      SurveyRow(tile.Row(y), tile.Row(y > 0 ? y - 1 : 0), tile.width, survey);
      pixels += static_cast<int32_t>(tile.width - 1);
    }
    if (pixels == 0) return survey;
    for (int32_t& measure : survey.measures) measure = measure * 256 / pixels;
    return survey;
  }

 private:
  struct Pixel {
    // The channels, red and blue less green.
    std::array<int, kChannels> values;
    uint64_t colour = 0;
  };

  static Pixel Read(const uint8_t* row, size_t x) {
    Pixel pixel;
    for (int c = 0; c < kChannels; ++c) {
      Sample sample;
      std::memcpy(&sample, row + (x * kChannels + c) * sizeof sample, sizeof sample);
      pixel.values[c] = sample;
      pixel.colour = pixel.colour << 16 | sample;
    }
    if constexpr (kChannels >= 3) {
      pixel.values[0] -= pixel.values[1];
      pixel.values[2] -= pixel.values[1];
    }
    return pixel;
  }

  void SurveyRow(const uint8_t* row, const uint8_t* above, uint32_t width, TileSurvey& survey) {
    // Most rows of a screenshot are one colour, as is the row above.
    constexpr size_t kBytes = kChannels * sizeof(Sample);
    if (std::memcmp(row, row + kBytes, (width - 1) * kBytes) == 0 &&
        std::memcmp(row, above, width * kBytes) == 0) {
      survey.measures[TileSurvey::kFlat] += static_cast<int32_t>(width - 1);
      return;
    }
    auto sums = survey.measures;
    Pixel left = Read(row, 0);
    uint64_t stretch = 0;
    for (uint32_t x = 1; x < width; ++x) {
      const Pixel pixel = Read(row, x), up = Read(above, x);
      int cost = 0;
      for (int c = 0; c < kChannels; ++c) {
        const unsigned twice = std::abs(2 * pixel.values[c] - left.values[c] - up.values[c]);
        cost += 31 - std::countl_zero(2 * twice + 1);
      }
      const uint64_t hash = pixel.colour * kHashFactor;
      const int seen = std::exchange(recent_[hash >> 58], pixel.colour) == pixel.colour;
      // Older pixels are shifted out, so this stands for the last eight.
      stretch = (stretch << 8) + (hash >> 24 ^ hash);
      const uint64_t key = stretch * kHashFactor;
      const auto mark = static_cast<uint16_t>(key >> 32);
      const int repeats = std::exchange(stretches_[key >> 52], mark) == mark;

      const int equals = (pixel.colour == left.colour) + (pixel.colour == up.colour);
      const int edge = equals & 1, recent = seen & (equals == 0), fresh = (equals | seen) == 0;
      sums[TileSurvey::kFlat] += equals >> 1;
      sums[TileSurvey::kEdge] += edge;
      sums[TileSurvey::kEdgeCost] += cost & -edge;
      sums[TileSurvey::kRecent] += recent;
      sums[TileSurvey::kRecentCost] += cost & -recent;
      sums[TileSurvey::kFreshCost] += cost & -fresh;
      sums[TileSurvey::kRepeatCost] += cost & -repeats;
      left = pixel;
    }
    survey.measures = sums;
  }

  std::array<uint64_t, 64> recent_{};
  std::array<uint16_t, 4096> stretches_{};
};

template <typename Sample, int kChannels>
std::vector<TileSurvey> SurveyAll(ConstPixelView block, const std::vector<Rect>& tiles) {
  Surveyor<Sample, kChannels> surveyor;
  std::vector<TileSurvey> surveys;
  surveys.reserve(tiles.size());
  for (const Rect tile : tiles) surveys.push_back(surveyor.Survey(block.Crop(tile)));
  return surveys;
}

}  // namespace

std::vector<TileSurvey> SurveyTiles(ConstPixelView block, const std::vector<Rect>& tiles) {
  static constexpr decltype(&SurveyTiles) kByFormat[2][4] = {
      {SurveyAll<uint8_t, 1>, SurveyAll<uint8_t, 2>, SurveyAll<uint8_t, 3>, SurveyAll<uint8_t, 4>},
      {SurveyAll<uint16_t, 1>, SurveyAll<uint16_t, 2>, SurveyAll<uint16_t, 3>,
       SurveyAll<uint16_t, 4>}};
  return kByFormat[block.format.deep()][block.format.channels - 1](block, tiles);
}

}  // namespace splaypix::core
