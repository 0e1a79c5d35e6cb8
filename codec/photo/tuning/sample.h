// Walks some of a block's tiles with the product's own predictor, to see what it meets there.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "codec/photo/lanes/tile_group.h"

namespace splaypix::core {

struct PhotoTiles {
  ConstPixelView block;
  std::span<const Rect> bounds;
  std::span<const TileScale> scales;
  ColourTransform transform;
};

// Seeded draws that are the same with every standard library.
class Draws {
 public:
  explicit Draws(uint64_t seed) : state_(seed) {}

  uint32_t Below(uint32_t bound) {
    state_ = state_ * 6364136223846793005U + 1442695040888963407U;  // Knuth's generator
    return static_cast<uint32_t>((state_ >> 32) * bound >> 32);
  }

  template <typename Item>
  void Shuffle(std::vector<Item>& items) {
    for (auto left = static_cast<uint32_t>(items.size()); left > 1; --left) {
      std::swap(items[left - 1], items[Below(left)]);
    }
  }

 private:
  uint64_t state_;
};

class TileSample {
 public:
  // Is shown each step with its signals, and the values of its lanes.
  using Observer = std::function<void(const Step& step, const LaneValues& values)>;

  explicit TileSample(const PhotoTiles& tiles);

  // Draws another sample, of at most so many groups, from all over the block.
  void Draw(size_t most_groups);
  size_t groups() const { return (bounds_.size() + kLanes - 1) / kLanes; }
  uint64_t Pixels() const { return PixelsIn(bounds_); }
  int channels() const { return tiles_.block.format.channels; }

  // Loads a group of the sample and walks the guides of `plane`. Returns its number of tiles.
  int Prepare(size_t group, int plane, const KernelTables& tables);
  // Walks the prepared plane; may be repeated.
  void Walk(const KernelTables& tables, const Observer& observer);

 private:
  PhotoTiles tiles_;
  TileGroup group_;
  int plane_ = 0;
  std::vector<Rect> bounds_;
  std::vector<TileScale> scales_;
  Draws draws_{1};
};

}  // namespace splaypix::core
