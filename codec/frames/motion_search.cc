// The encoder's search for motion. Each square that changed names its busiest row as an anchor. One
// pass of a rolling hash over the reference finds the anchors wherever they were, however far they
// moved. Each square then picks among its own find, the commonest ones, and the last ones used.
#include <algorithm>
#include <map>
#include <utility>

#include "codec/frames/motion.h"
#include "codec/frames/squares.h"

namespace splaypix::core::frames {
namespace {

constexpr uint32_t kAnchorPixels = 12;   // fewer match by chance in dithered indices
constexpr uint32_t kWidestMargin = 256;  // of the reference that is searched, around the slab
constexpr size_t kPopularVectors = 4, kFindsPerAnchor = 8;
constexpr uint64_t kHashFactor = 0x9E3779B97F4A7C15;
// What a change of vector costs, in pixels that are mispredicted.
constexpr int kKnownVectorCost = 4, kNewVectorCost = 16;

struct Square {
  Rect area;
  int misses = 0;  // without a vector
  Point anchor = {};
  uint64_t hash = 0;
  std::vector<Point> finds = {};
};

// Stops counting at `enough`.
int Misses(ConstPixelView a, ConstPixelView b, int enough = INT32_MAX) {
  const size_t size = a.format.pixel_bytes();
  int misses = 0;
  for (uint32_t y = 0; y < a.height && misses < enough; ++y) {
    const uint8_t *one = a.Row(y), *other = b.Row(y);
    if (std::memcmp(one, other, a.row_bytes()) == 0) continue;
    for (size_t at = 0; at < a.row_bytes(); at += size) {
      misses += PixelValue(one + at, size) != PixelValue(other + at, size) ? 1 : 0;
    }
  }
  return misses;
}

class MotionSearch {
 public:
  MotionSearch(Reference& reference, Rect place, ConstPixelView pixels, std::vector<Square> squares)
      : pixels_(pixels),
        size_(pixels.format.pixel_bytes()),
        margin_(static_cast<int>(std::min(kWidestMargin, std::max(place.width, place.height)))),
        window_(place.width + 2 * margin_, place.height + 2 * margin_, pixels.format),
        squares_(std::move(squares)) {
    reference.Fetch(int64_t{place.x} - margin_, int64_t{place.y} - margin_, window_.view());
    // Rows outside the canvas hold nothing to find.
    first_row_ = static_cast<uint32_t>(std::max<int64_t>(0, int64_t{margin_} - place.y));
    end_row_ = static_cast<uint32_t>(std::clamp<int64_t>(
        int64_t{reference.height()} - place.y + margin_, 0, window_.view().height));
  }

  Motion Run() {
    FindAnchors();
    const std::vector<Point> popular = PopularVectors();
    Motion motion;
    Point last, last_moved;
    bool moved = false;
    for (const Square& square : squares_) {
      Point best;
      // Scattered chance matches are worth less than they seem, hence the handicap.
      int least = square.misses * 2 / 3 + (last == Point{} ? 0 : 1);
      const auto offer = [&](Point vector, int cost) {
        if (cost >= least || vector == Point{} || vector == best) return;
        cost += MissesWith(square, vector, least - cost);
        if (cost < least) least = cost, best = vector;
      };
      offer(last, 0);
      offer(last_moved, kKnownVectorCost);
      for (const Point vector : popular) offer(vector, kKnownVectorCost);
      for (const Point vector : square.finds) offer(vector, kNewVectorCost);
      motion.push_back(last = best);
      if (best != Point{}) last_moved = best, moved = true;
    }
    return moved ? motion : Motion{};
  }

 private:
  int MissesWith(const Square& square, Point vector, int enough) const {
    const ConstPixelView window = window_.view();
    const Rect area = square.area;
    const int x = static_cast<int>(area.x) + vector.x + margin_;
    const int y = static_cast<int>(area.y) + vector.y + margin_;
    if (x < 0 || y < 0 || x + area.width > window.width || y + area.height > window.height) {
      return enough;
    }
    const Rect source{static_cast<uint32_t>(x), static_cast<uint32_t>(y), area.width, area.height};
    return Misses(pixels_.Crop(area), window.Crop(source), enough);
  }

  bool ChooseAnchor(Square& square) const {
    const Rect area = square.area;
    if (square.misses <= 2 * kKnownVectorCost || area.width < kAnchorPixels) return false;
    const uint32_t x = area.x + (area.width - kAnchorPixels) / 2;
    int most_edges = 1;  // a row with a single edge is found all along that edge
    for (uint32_t y = area.y; y < area.y + area.height; ++y) {
      uint64_t hash = 0, before = PixelValue(pixels_.Pixel(x, y), size_);
      int edges = 0;
      for (uint32_t i = 0; i < kAnchorPixels; ++i) {
        const uint64_t value = PixelValue(pixels_.Pixel(x + i, y), size_);
        edges += value != std::exchange(before, value) ? 1 : 0;
        hash = (hash + value) * kHashFactor;
      }
      if (edges <= most_edges) continue;
      most_edges = edges;
      square.anchor = {static_cast<int>(x), static_cast<int>(y)};
      square.hash = hash;
    }
    return most_edges > 1;
  }

  void FindAnchors() {
    const int bits = static_cast<int>(std::bit_width(squares_.size())) + 3;
    std::vector<Square*> table(size_t{1} << bits);
    bool any = false;
    for (Square& square : squares_) {
      if (ChooseAnchor(square)) table[square.hash >> (64 - bits)] = &square, any = true;
    }
    uint64_t leaving = 1;
    for (uint32_t i = 0; i < kAnchorPixels; ++i) leaving *= kHashFactor;
    const ConstPixelView window = window_.view();
    for (uint32_t y = first_row_; any && y < end_row_; ++y) {
      const uint8_t* row = window.Row(y);
      uint64_t hash = 0;
      for (uint32_t x = 0; x < window.width; ++x) {
        if (x >= kAnchorPixels)
          hash -= leaving * PixelValue(row + (x - kAnchorPixels) * size_, size_);
        hash = (hash + PixelValue(row + x * size_, size_)) * kHashFactor;
        Square* square = table[hash >> (64 - bits)];
        if (square == nullptr || square->hash != hash) continue;
        const Point found{static_cast<int>(x + 1 - kAnchorPixels) - margin_,
                          static_cast<int>(y) - margin_};
        Note(*square, found - square->anchor);
      }
    }
  }

  // Keeps the shortest vectors.
  static void Note(Square& square, Point vector) {
    if (square.finds.size() < kFindsPerAnchor) return square.finds.push_back(vector);
    const auto shorter = [](Point a, Point b) {
      return std::abs(a.x) + std::abs(a.y) < std::abs(b.x) + std::abs(b.y);
    };
    Point& longest = *std::max_element(square.finds.begin(), square.finds.end(), shorter);
    if (shorter(vector, longest)) longest = vector;
  }

  std::vector<Point> PopularVectors() const {
    std::map<std::pair<int, int>, int> votes;
    for (const Square& square : squares_) {
      for (const Point vector : square.finds) ++votes[{vector.x, vector.y}];
    }
    votes.erase({0, 0});
    std::vector<Point> popular;
    while (popular.size() < kPopularVectors && !votes.empty()) {
      const auto most = std::max_element(votes.begin(), votes.end(),
                                         [](auto& a, auto& b) { return a.second < b.second; });
      popular.push_back({most->first.first, most->first.second});
      votes.erase(most);
    }
    return popular;
  }

  ConstPixelView pixels_;
  size_t size_;
  int margin_;
  PixelBuffer window_;
  std::vector<Square> squares_;
  uint32_t first_row_ = 0, end_row_ = 0;
};

}  // namespace

Motion FindMotion(Reference& reference, Rect place, ConstPixelView pixels, ConstPixelView beneath) {
  std::vector<Square> squares;
  bool worth_it = false;
  ForEachSquare(place.width, place.height, kMotionSide, [&](const HilbertSquare& square) {
    const Rect area = AreaOf(square, place.width, place.height);
    squares.push_back({area, Misses(pixels.Crop(area), beneath.Crop(area))});
    worth_it = worth_it || squares.back().misses > 2 * kNewVectorCost;
  });
  return worth_it ? MotionSearch(reference, place, pixels, std::move(squares)).Run() : Motion{};
}

}  // namespace splaypix::core::frames
