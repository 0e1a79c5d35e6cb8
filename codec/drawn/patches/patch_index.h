// The encoder's index of where 4×4 patches have been seen, at any position.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/tiles.h"
#include "codec/drawn/canvas.h"
#include "codec/drawn/numbers.h"
#include "curves/hilbert.h"

namespace splaypix::core::drawn {

struct DrawnTile {
  HilbertSquare square;
  size_t number;
};

// In the order of the curve.
std::vector<DrawnTile> DrawnTiles(const TileMap& tiles);

// When each cell is decoded. Those of a slice's tiles have the times from 1 on, those of the other
// coder's are there at time 0, and those of other slices never come.
class CellOrder {
 public:
  CellOrder(const TileMap& tiles, std::span<const DrawnTile> slice);

  uint32_t end() const { return static_cast<uint32_t>(corners_.size()); }
  Point Corner(uint32_t time) const { return {corners_[time][0], corners_[time][1]}; }
  size_t cell_count() const { return times_.size(); }
  size_t CellAt(Point pixel) const { return (pixel.y >> 2) * columns_ + (pixel.x >> 2); }
  uint32_t TimeAt(Point pixel) const { return times_[CellAt(pixel)]; }

  // The last time of the cells under a patch inside the block that meets at most four squares of
  // its size.
  uint32_t LastTime(const Patch& patch) const {
    const Point near = patch.corner, far = near + Point{patch.width - 1, patch.height - 1};
    return std::max({TimeAt(near), TimeAt({far.x, near.y}), TimeAt({near.x, far.y}), TimeAt(far)});
  }

 private:
  size_t columns_;
  std::vector<uint32_t> times_;
  std::vector<std::array<uint16_t, 2>> corners_;
};

// The 16 patches that start in a cell are entered together, once all their pixels are decoded.
template <typename Colour>
class PatchIndex {
 public:
  PatchIndex(const Canvas<Colour>& image, const CellOrder& order)
      : image_(image),
        order_(order),
        shift_(32 - std::clamp(Octave(order.cell_count()), 8, 18)),
        heads_(size_t{1} << (32 - shift_)),
        added_(order.cell_count()),
        last_waiting_(order.end()) {
    groups_.reserve(order.end() / 4);
  }

  // Asks for the patches that start in the cell to be entered.
  void Add(Point corner) {
    if (corner.x < 0 || corner.y < 0 || added_[order_.CellAt(corner)] != 0) return;
    added_[order_.CellAt(corner)] = 1;
    const Patch reach{corner, std::min(kCellSide + 1, image_.width() - corner.x),
                      std::min(kCellSide + 1, image_.height() - corner.y)};
    const uint32_t time = std::max(order_.LastTime(reach), caught_up_);
    if (time >= order_.end()) return;
    waiting_.push_back({corner, std::exchange(last_waiting_[time], waiting_.size())});
  }

  // Enters what is decoded before `time`.
  void CatchUp(uint32_t time) {
    for (; caught_up_ < time; ++caught_up_) {
      for (uint32_t link = last_waiting_[caught_up_]; link != 0; link = waiting_[link].earlier) {
        Enter(waiting_[link].corner);
      }
    }
  }

  // For a cell that is about to be looked up.
  void Expect(Point corner) const { Prefetch(&HeadOf(corner)); }

  // Calls visit(vector) for up to `depth` places, latest first, that probably hold the cell.
  template <typename Visit>
  void ForEachMatch(Point corner, int depth, const Visit& visit) const {
    uint32_t link = HeadOf(corner);
    for (; link != 0 && depth > 0; --depth) {
      const Group& group = groups_[link / kCellPixels];
      const int patch = static_cast<int>(link % kCellPixels);
      visit(group.corner + Point{patch % kCellSide, patch / kCellSide} - corner);
      link = group.earlier[patch];
    }
  }

 private:
  struct Group {
    Point corner;
    std::array<uint32_t, kCellPixels> earlier;  // links to the previous patches with these hashes
  };

  struct Waiting {
    Point corner;
    uint32_t earlier;
  };

  // Without a multiplication, for which the baseline of x86 has no vector instruction.
  static uint32_t RowHash(const Colour* row) {
    Colour sum = row[0];
    for (int x = 1; x < kCellSide; ++x) sum = std::rotl(sum, 7) + sum + row[x];
    return static_cast<uint32_t>(sum + (uint64_t{sum} >> 32) * 3);
  }

  static uint32_t PatchHash(uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    return Hash(a + std::rotl(b, 9), std::rotl(c, 5) + d);
  }

  const uint32_t& HeadOf(Point corner) const {
    std::array<uint32_t, kCellSide> rows;
    for (int y = 0; y < kCellSide; ++y) rows[y] = RowHash(image_.At(corner + Point{0, y}));
    return heads_[PatchHash(rows[0], rows[1], rows[2], rows[3]) >> shift_];
  }

  void Enter(Point corner) {
    std::array<uint32_t, (2 * kCellSide - 1) * kCellSide> rows;
    for (int y = 0; y < 2 * kCellSide - 1; ++y) {
      const Colour* row = image_.At(corner + Point{0, y});
      SPLAYPIX_VECTOR_LOOP
      for (int x = 0; x < kCellSide; ++x) rows[y * kCellSide + x] = RowHash(row + x);
    }
    const auto first = static_cast<uint32_t>(groups_.size() * kCellPixels);
    Group& group = groups_.emplace_back(Group{corner, {}});
    std::array<uint32_t, kCellPixels> places;
    SPLAYPIX_VECTOR_LOOP
    for (int i = 0; i < kCellPixels; ++i) {
      places[i] = PatchHash(rows[i], rows[i + 4], rows[i + 8], rows[i + 12]) >> shift_;
    }
    for (int i = 0; i < kCellPixels; ++i) {
      group.earlier[i] = std::exchange(heads_[places[i]], first + i);
    }
  }

  const Canvas<Colour>& image_;
  const CellOrder& order_;
  int shift_;
  std::vector<uint32_t> heads_;
  std::vector<Group> groups_ = std::vector<Group>(1);  // link 0 ends a chain
  Bytes added_;
  std::vector<Waiting> waiting_ = std::vector<Waiting>(1);
  std::vector<uint32_t> last_waiting_;  // by the time at which their pixels are decoded
  uint32_t caught_up_ = 0;
};

}  // namespace splaypix::core::drawn
