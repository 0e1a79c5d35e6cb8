// The encoder's parse: which operation paints a square, and when a change of vector pays.
//
// Every pixel near the walk gets an estimate of what it would cost singly. A vector is worth the
// estimates of the pixels that it predicts over the next few cells. It need not be exact, because
// single pixels take the current vector as a hint. Candidates and look-ahead are bounded, so the
// time is linear in the pixels.
//
// Specification: docs/spec/drawn-coder.md, "The encoder".
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "codec/base/level.h"
#include "codec/base/tiles.h"
#include "codec/drawn/patches/operations.h"
#include "codec/drawn/patches/patch_index.h"

namespace splaypix::core::drawn {

struct Effort {
  int recent_vectors = 0;  // how many of them to try
  int depth = 0;           // places to try per look-up in the index
  int lookups = 0;         // cells to look up, from the current one on
  int horizon = 0;         // cells over which a vector is judged, not counting plain ones
  int photo_spacing = 0;   // between the other coder's cells that are indexed
  // After so many cells in which no vector was of use, only every third is searched and indexed.
  // (Every fourth would keep to some places of the curve's squares, and miss some shifts for good.)
  int patience = INT32_MAX;
  bool prefers_singles = false;  // to runs of one cell, and to stripes

  bool searches() const { return lookups > 0; }
};

// For images whose single pixels are so cheap that small patches are better left to them.
inline constexpr Effort kNoSearch{.prefers_singles = true};

constexpr Effort EffortAt(Level level) {
  if (level == Level::kFast) {
    return {.recent_vectors = 8,
            .depth = 2,
            .lookups = 1,
            .horizon = 4,
            .photo_spacing = 16,
            .patience = 24};
  }
  if (level == Level::kDefault) {
    return {.recent_vectors = 32,
            .depth = 8,
            .lookups = 2,
            .horizon = 8,
            .photo_spacing = 8,
            .patience = 96};
  }
  return {.recent_vectors = kRecentVectors,
          .depth = 32,
          .lookups = 4,
          .horizon = 8,
          .photo_spacing = 8};
}

template <typename Colour>
class PatchChooser {
 public:
  PatchChooser(const Canvas<Colour>& image, const TileMap& tiles, std::span<const DrawnTile> slice,
               const Effort& effort, bool names_hints = false)
      : image_(image),
        effort_(effort),
        names_hints_(names_hints),
        order_(tiles, slice),
        index_(image, order_) {
    if (!effort.searches()) return;
    // A few of the other coder's cells are enough to find a second copy of a photograph.
    for (int y = 0; y < image.height(); y += effort.photo_spacing) {
      for (int x = 0; x < image.width(); x += effort.photo_spacing) {
        if (order_.TimeAt({x, y}) == 0) index_.Add({x, y});
      }
    }
  }

  const Canvas<Colour>& image() const { return image_; }

  // For the tile after the current one.
  void Expect(const Patch& tile) const {
    for (int y = 0; y < tile.height; ++y) {
      Prefetch(image_.At(tile.corner + Point{0, y}), tile.width * sizeof(Colour));
    }
  }

  // Only ever chooses what gives the image's pixels when it is painted, from known pixels.
  Choice Choose(const Brush<Colour>& brush, const Patch& patch, Point sides, int side) {
    const bool cell = side == kCellSide;
    const Op plain = ChoosePlain(brush, patch, sides, cell);
    if (plain != Op::kSplit || !cell) return {.first = plain, .vector = {}};
    if (!effort_.searches()) return {};
    if (++fruitless_ > effort_.patience && fruitless_ % 3 != 0) return {};
    Choice choice = ChooseVector(brush, patch);
    if (choice.first != Op::kSplit) fruitless_ = 0;
    if (choice.first != Op::kSplit && choice.first != Op::kHinted) {
      choice.second = Copies(patch, choice.vector) ? Op::kCopy
                      : names_hints_               ? Op::kHinted
                                                   : Op::kSplit;
    }
    index_.Add(patch.corner);
    if (fruitless_ > effort_.patience) return choice;
    for (const Point step : {Point{1, 0}, {0, 1}, {1, 1}}) {
      index_.Add(patch.corner - step * kCellSide);
    }
    return choice;
  }

 private:
  static constexpr int kBit = 4;           // estimates are in quarters of a bit
  static constexpr uint32_t kAhead = 128;  // cells, plain ones included

  struct CellCost {
    uint32_t time = 0;
    int total = 0;  // 0 for a plain cell, which needs no vector
    Patch patch;
    std::array<int, kCellPixels> pixels{};
  };

  // Whether the patch equals what lies at `from`, read with these steps between columns and rows.
  template <int kAcross>
  bool Equals(const Patch& patch, const Colour* from, ptrdiff_t down) const {
    const auto rows = [&](int width, int height) {
      const Colour* row = image_.At(patch.corner);
      for (int y = 0; y < height; ++y, row += image_.stride(), from += down) {
        Colour differs = 0;
        for (int x = 0; x < width; ++x) differs |= row[x] ^ from[x * kAcross];
        if (differs != 0) return false;
      }
      return true;
    };
    return patch.whole_cell() ? rows(kCellSide, kCellSide) : rows(patch.width, patch.height);
  }

  bool Copies(const Patch& patch, Point vector) const {
    const Patch source{patch.corner + vector, patch.width, patch.height};
    return image_.Holds(patch, vector) &&
           (std::abs(vector.x) >= patch.width || std::abs(vector.y) >= patch.height) &&
           Equals<1>(patch, image_.At(source.corner), image_.stride()) &&
           order_.LastTime(source) < order_.TimeAt(patch.corner);
  }

  // The first operation that paints the patch without a new vector, or kSplit.
  Op ChoosePlain(const Brush<Colour>& brush, const Patch& patch, Point sides, bool cell) const {
    const Colour* corner = image_.At(patch.corner);
    const ptrdiff_t stride = image_.stride();
    if (effort_.prefers_singles && cell) {
      // A run is worth naming only where the pixels beside it make it likely.
      const bool calm = (sides.x == 0 || Equals<0>(patch, corner + sides.x, stride)) &&
                        (sides.y == 0 || Equals<1>(patch, corner + sides.y * stride, 0));
      return calm && Equals<0>(patch, &brush.run, 0) ? Op::kRun : Op::kSplit;
    }
    if (Equals<0>(patch, &brush.run, 0)) return Op::kRun;
    if (Copies(patch, brush.vectors[0])) return Op::kCopy;
    if (cell && Equals<0>(patch, image_.At(patch.corner), 0)) return Op::kNewRun;
    if (sides.x != 0 && Equals<0>(patch, corner + sides.x, stride)) return Op::kRows;
    if (sides.y != 0 && Equals<1>(patch, corner + sides.y * stride, 0)) return Op::kColumns;
    return Op::kSplit;
  }

  // As in dithering, where a colour is cheap however much it differs from the next pixel.
  bool SeenNearby(const Colour* pixel) const {
    const Colour* above = pixel - image_.stride();
    return *pixel == above[-1] || *pixel == above[1] || *pixel == pixel[-2] ||
           *pixel == above[-image_.stride()];
  }

  const CellCost& EstimateAt(uint32_t time) {
    CellCost& estimate = estimates_[time % kAhead];
    if (estimate.time != time) Estimate(time, estimate);
    return estimate;
  }

  void Estimate(uint32_t time, CellCost& estimate) const {
    const Point corner = order_.Corner(time);
    const Patch patch{corner, std::min(kCellSide, image_.width() - corner.x),
                      std::min(kCellSide, image_.height() - corner.y)};
    estimate = {time, 0, patch, {}};
    const Colour* pixels = image_.At(corner);
    const ptrdiff_t stride = image_.stride();
    if (Equals<0>(patch, pixels - 1, stride) || Equals<1>(patch, pixels - stride, 0) ||
        Equals<0>(patch, pixels, 0)) {
      return;
    }
    for (int y = 0; y < patch.height; ++y) {
      for (int x = 0; x < patch.width; ++x) {
        const Colour* pixel = pixels + y * stride + x;
        const int equal = (*pixel == pixel[-1]) + (*pixel == pixel[-stride]);
        int cost = equal == 2 ? 1 : kBit;
        if (equal == 0 && SeenNearby(pixel)) {
          cost = 2 * kBit;
        } else if (equal == 0) {
          const int distance =
              std::min(Distance(*pixel, pixel[-1]), Distance(*pixel, pixel[-stride]));
          cost = kBit * (2 + Octave(distance));
        }
        estimate.pixels[y * kCellSide + x] = cost;
        estimate.total += cost;
      }
    }
  }

  // The dearest pixel of each half of a cell. A vector that predicts neither is seldom of use.
  using Probes = std::array<const Colour*, 2>;

  Probes ProbesOf(const CellCost& estimate) const {
    Probes probes;
    for (int half = 0; half < 2; ++half) {
      int best = 0;
      for (int at = half * kCellPixels / 2; at < (half + 1) * kCellPixels / 2; ++at) {
        best = std::max(best, estimate.pixels[at] * kCellPixels + at);
      }
      const Point step{best % kCellSide, best / kCellSide % kCellSide};
      probes[half] = image_.At(estimate.patch.corner + step);
    }
    return probes;
  }

  bool Passes(const Probes& probes, Point vector) const {
    const ptrdiff_t offset = image_.Offset(vector), from = probes[0] - image_.At({0, 0}) + offset;
    if (static_cast<size_t>(from) >= static_cast<size_t>(image_.Offset({0, image_.height()})))
      return false;
    return (Differ(probes[0][offset], *probes[0]) & Differ(probes[1][offset], *probes[1])) == 0;
  }

  // What the vector saves on one cell, or -1 where it is of little use.
  int Saving(const CellCost& estimate, Point vector) const {
    if (!image_.Holds(estimate.patch, vector)) return -1;
    const Colour* row = image_.At(estimate.patch.corner);
    const ptrdiff_t offset = image_.Offset(vector);
    std::array<int, kCellSide> sums{};
    for (int y = 0; y < kCellSide; ++y, row += image_.stride()) {
      SPLAYPIX_VECTOR_LOOP
      for (int x = 0; x < kCellSide; ++x) {
        sums[x] +=
            estimate.pixels[y * kCellSide + x] & -static_cast<int>(row[x] == row[x + offset]);
      }
    }
    const int matched = sums[0] + sums[1] + sums[2] + sums[3];
    if (3 * matched <= estimate.total) return -1;
    const Patch source{estimate.patch.corner + vector, estimate.patch.width, estimate.patch.height};
    if (order_.LastTime(source) >= estimate.time) return -1;
    if (matched == estimate.total) return matched;
    // A hint still leaves a letter for every pixel, and misleads where it is wrong.
    return std::max(0, matched - estimate.total / 4 - 7 * kBit);
  }

  // What the vector saves on the cells ahead, for as long as it is of use.
  int SavingAhead(Point vector) {
    int sum = 0;
    for (int i = 1, misses = 0; i <= effort_.horizon && misses < 2; ++i) {
      const CellCost* estimate = Upcoming(i);
      if (estimate == nullptr) break;
      const int saving = Saving(*estimate, vector);
      misses += saving < 0;
      sum += std::max(saving, 0) >> misses;
    }
    return sum;
  }

  // The i-th cell after the current one that is not plain, if there is one within reach.
  const CellCost* Upcoming(size_t i) {
    const uint32_t end = std::min(upcoming_[0]->time + kAhead, order_.end());
    while (upcoming_.size() <= i && scanned_ < end) {
      const CellCost& estimate = EstimateAt(scanned_++);
      if (estimate.total > 0) upcoming_.push_back(&estimate);
    }
    return i < upcoming_.size() ? upcoming_[i] : nullptr;
  }

  Choice ChooseVector(const Brush<Colour>& brush, const Patch& patch) {
    const uint32_t time = order_.TimeAt(patch.corner);
    const CellCost& here = EstimateAt(time);
    if (here.total == 0) return {};
    upcoming_.assign(1, &here);
    scanned_ = time + 1;
    index_.Expect(patch.corner);

    const int matches = Saving(here, brush.vectors[0]), current = std::max(matches, 0);
    int best = -1;  // found only when there is a rival
    Choice choice{.first = names_hints_ && matches >= 0 ? Op::kHinted : Op::kSplit};
    const auto offer = [&](Point vector, int rank) {
      const int saving = Saving(here, vector);
      if (saving <= current + kBit) return;
      if (best < 0) best = current + SavingAhead(brush.vectors[0]);
      int worth = saving + SavingAhead(vector);
      if (worth <= best) return;
      if (rank < 0) rank = brush.vectors.Find(vector);
      worth -= rank >= 0 ? kBit * (12 + 3 * Octave(rank)) / 2
                         : kBit * (14 + Octave(Fold(vector.x)) + Octave(Fold(vector.y)));
      if (worth <= best) return;
      best = worth;
      choice = {rank >= 0 ? Op::kRecentVector : Op::kNewVector, Op::kSplit, std::max(rank, 0),
                vector};
    };
    const Probes probes = ProbesOf(here);
    // Their pixels are far apart, and without a branch between them all are fetched at once.
    std::array<uint8_t, kRecentVectors> passed;
    size_t count = 0;
    for (int rank = 1; rank < effort_.recent_vectors; ++rank) {
      passed[count] = static_cast<uint8_t>(rank);
      count += Passes(probes, brush.vectors[rank]);
    }
    index_.CatchUp(time);
    for (const int rank : std::span(passed).first(count)) offer(brush.vectors[rank], rank);
    for (int i = 0; i < effort_.lookups && Upcoming(i) != nullptr; ++i) {
      index_.ForEachMatch(Upcoming(i)->patch.corner, effort_.depth, [&](Point v) { offer(v, -1); });
    }
    return choice;
  }

  const Canvas<Colour>& image_;
  Effort effort_;
  bool names_hints_;  // whether there is Op::kHinted
  CellOrder order_;
  PatchIndex<Colour> index_;
  std::vector<CellCost> estimates_ = std::vector<CellCost>(kAhead);
  std::vector<const CellCost*> upcoming_;  // the current cell, then those ahead that are not plain
  int fruitless_ = 0;                      // cells of single pixels since a vector was last of use
  uint32_t scanned_ = 0;                   // the first time that `upcoming_` has not looked at
};

}  // namespace splaypix::core::drawn
