// "Slabs" in docs/spec/animation.md.
#include <functional>

#include "tests/reference/animation.h"

namespace splaypix::reference {
namespace {

using CountSets = std::map<std::vector<int>, Counts>;

// The state's first number tells the names apart.
int Letter(RangeDecoder& in, CountSets& sets, const std::vector<int>& state, int letters,
           int from) {
  return sets.try_emplace(state, std::vector<int>(letters, from)).first->second.Decode(in);
}

void EachPixel(Picture& slab, Point corner, int side, const std::function<void(Point)>& visit) {
  for (int y = corner.y; y < std::min(corner.y + side, slab.height); ++y) {
    for (int x = corner.x; x < std::min(corner.x + side, slab.width); ++x) visit({x, y});
  }
}

void Walk(Picture& slab, const std::function<bool(const Square&)>& splits) {
  const std::function<void(const Square&)> walk = [&](const Square& square) {
    if (!slab.Holds(square.TopLeft()) || !splits(square)) return;
    for (const Square& quarter : square.Quarters()) walk(quarter);
  };
  walk({static_cast<int>(std::bit_ceil<unsigned>(std::max({64, slab.width, slab.height})))});
}

// "Squares"
void WalkSquares(Picture& slab, const std::function<bool(Point, int side)>& splits,
                 const std::function<void(Point)>& pixel) {
  Walk(slab, [&](const Square& square) {
    if (square.side == 1) pixel(square.entry);
    return square.side > 64 || square.side == 2 ||
           (square.side > 1 && splits(square.TopLeft(), square.side));
  });
}

struct Marks {
  int& operator[](Point p) { return marks[{p.x, p.y}]; }
  std::map<std::pair<int, int>, int> marks;
};

void Mask(Data mask, Picture& beneath, const std::vector<int>& hole, Picture& slab) {
  const auto equal = [&](Point p, Picture& other, Point q) {
    return other.Holds(q) &&
           std::equal(&slab.At(p, 0), &slab.At(p, 0) + slab.channels, &other.At(q, 0));
  };
  Marks marks;
  EachPixel(slab, {}, 2048,
            [&](Point p) { marks[p] = equal(p, beneath, p) * (mask.empty() ? 2 : 1); });
  RangeDecoder in(mask);
  CountSets sets;
  std::map<int, int> last;
  const auto square = [&](Point corner, int side) {
    const int letter = last[side] = Letter(in, sets, {0, side, last[side]}, 3, 16);
    EachPixel(slab, corner, side,
              [&](Point p) { marks[p] += letter < 2 && marks[p] == 1 ? 1 + letter : 0; });
    return letter == 2;
  };
  const auto single = [&](Point p) {
    if (marks[p] != 1) return;
    const Point left = p + Point{-1, 0}, right = p + Point{1, 0};
    marks[p] = 2 + Letter(in, sets,
                          {1, marks[left], marks[right], marks[p + Point{0, -1}],
                           marks[p + Point{0, 1}], equal(p, slab, left), equal(p, slab, right)},
                          2, 16);
  };
  if (!mask.empty()) WalkSquares(slab, square, single);
  EachPixel(slab, {}, 2048, [&](Point p) {
    if (marks[p] == 2) std::copy(hole.begin(), hole.end(), &slab.At(p, 0));
  });
}

void Changes(RangeDecoder in, Point origin, Reference& reference, Picture& slab) {
  constexpr int kKept = 1, kChanged = 2;
  constexpr Point kSteps[] = {{0, -1},  {-1, 0}, {1, 0},  {0, 1}, {-1, -1}, {1, -1},  {-1, 1},
                              {1, 1},   {0, -2}, {-2, 0}, {2, 0}, {0, 2},   {-1, -2}, {1, -2},
                              {-2, -1}, {2, -1}, {-2, 1}, {2, 1}, {-1, 2},  {1, 2}};
  Marks marks;
  CountSets& sets = reference.counts;
  const auto index_at = [&](Point p) { return slab.Holds(p) ? slab.At(p, 0) : 0; };
  const auto square = [&](Point corner, int side) {
    const int w = std::min(side, slab.width - corner.x), h = std::min(side, slab.height - corner.y);
    int bordering = 0, restless = 0;
    for (int y = -2; y < h + 2; ++y) {
      for (int x = -2; x < w + 2; ++x) {
        if ((x < 0 || x >= w) != (y < 0 || y >= h))
          bordering += marks[corner + Point{x, y}] == kChanged;
      }
    }
    EachPixel(slab, corner, side,
              [&](Point p) { restless += side == 4 && reference.At(origin + p).changes != 0; });
    if (Letter(in, sets, {0, side, std::min(Oct(bordering), 5), std::min(Oct(restless), 3)}, 2, 16))
      return true;
    EachPixel(slab, corner, side, [&](Point p) { marks[p] = kKept; });
    return false;
  };
  const auto single = [&](Point p) {
    const int old = index_at(p);
    const Reference::Place past = reference.At(origin + p);
    std::vector<std::array<int, 2>> candidates;  // index, and votes or score
    const auto vote = [&](int index, int votes) {
      if (index == old) return;
      const auto found =
          std::ranges::find_if(candidates, [&](auto each) { return each[0] == index; });
      found == candidates.end() ? candidates.push_back({index, votes}) : void((*found)[1] += votes);
    };
    vote(past.older, 8);
    int changed = 0, k = 0, same = 0;
    for (int i = 0; i < 20; ++i) {
      const Point q = p + kSteps[i];
      changed += (marks[q] == kChanged) * (i < 8 ? 2 : 1);
      k += (marks[q] == kKept) * (i < 8 ? 2 : 1);
      same += i < 8 && index_at(q) == old;
      vote(index_at(q), (i < 4 ? 2 : 1) * (marks[q] == kChanged ? 3 : 1));
    }
    const int activity =
        std::min(changed, 4) + (changed > 5) + (changed > 7) + (changed > 10) + (changed > 14);
    const int support = std::array{0, 1, 2, 2, 3, 3, 4, 4, 5}[same];
    const int unrest = past.changes == 0                           ? 0
                       : std::popcount<unsigned>(past.changes) > 2 ? 3
                       : past.changes % 4 != 0                     ? 2
                                                                   : 1;
    marks[p] = kKept + Letter(in, sets, {1, activity, (k > 3) + (k > 10), support, unrest}, 2, 16);
    if (marks[p] == kKept) return;
    for (auto& [index, score] : candidates)
      score = (score + 1) * (reference.follows[old][index] + 6);
    std::ranges::stable_sort(candidates, [](auto a, auto b) { return a[1] > b[1]; });
    candidates.resize(std::min<size_t>(candidates.size(), 8));
    size_t rank = 8;
    if (!candidates.empty()) {
      int sum = 0;
      for (const auto& [index, score] : candidates) sum += score;
      const int s0 = candidates[0][1], s1 = candidates.size() > 1 ? candidates[1][1] : 0;
      rank = Letter(
          in, sets,
          {2, 8 * s0 / (sum + 32), 4 * s1 / (s0 + 1), candidates[0][0] == past.older, activity / 3},
          9, 16);
    }
    if (rank < candidates.size()) {
      slab.At(p, 0) = candidates[rank][0];
    } else {
      const int guess = !candidates.empty() && activity >= 6 ? candidates[0][0] : old;
      const int high = Letter(in, sets, {3, guess}, 16, 8);
      slab.At(p, 0) = 16 * high + Letter(in, sets, {4, guess, high}, 16, 8);
    }
    if (++reference.follows[old][slab.At(p, 0)] < 255) return;
    for (int& count : reference.follows[old]) count /= 2;
  };
  WalkSquares(slab, square, single);
}

void Motion(RangeDecoder in, Picture& slab, const std::function<void(Point, Point vector)>& fetch) {
  CountSets sets;
  std::vector<Point> list(7);
  int last = 0;
  const auto part = [&] {
    const int w = Letter(in, sets, {0}, 16, 16), v = w == 0 ? 0 : in.Bits(w), top = (1 << w) / 2;
    return v >= top ? -v : v + top;
  };
  Walk(slab, [&](const Square& square) {
    if (square.side > 16) return true;
    last = Letter(in, sets, {1, std::min(last, 2), list[0] == Point{}}, 8, 4);
    if (last == 7) list[6] = {part(), part()};
    const Point vector = list[std::min(last, 6)];
    list.erase(list.begin() + std::min(last, 6));
    list.insert(list.begin(), vector);
    EachPixel(slab, square.TopLeft(), 16, [&](Point p) { fetch(p, vector); });
    return false;
  });
}

void Drawn(Reader in, const Palette& palette, const Trained& trained, Picture& slab,
           std::string& route) {
  const int top = (slab.height + 63) / 64 * 64, tiles = slab.tiles_across() * top / 64;
  Picture block{slab.width, top + slab.height, slab.channels, slab.maxval};
  std::ranges::copy(slab.samples, block.samples.begin());
  std::vector<bool> is_drawn(2 * tiles);
  const Data bits = in.Take((tiles + 7) / 8);
  for (int i = 0; i < tiles; ++i) is_drawn[tiles + i] = bits[i / 8] >> i % 8 & 1;
  EachPixel(slab, {}, 2048, [&](Point p) {
    if (!is_drawn[tiles + slab.TileOf(p)])
      std::copy_n(&slab.At(p, 0), slab.channels, &block.At(p + Point{0, top}, 0));
  });
  DecodeDrawn(in, is_drawn, palette, trained, block, route);
  std::copy_n(&block.At({0, top}, 0), slab.samples.size(), slab.samples.begin());
}

}  // namespace

void DecodeSlab(Reader in, Point corner, const Palette& palette, const std::vector<int>& hole,
                const Trained& trained, Reference& reference, Picture& slab, std::string& route) {
  const int first = in.Byte(), method = first % 16;
  Require(first < 64 && method < 5, "written by a newer version");
  route += "slab" + std::to_string(method) + " ";
  const auto fetch = [&](Point p, Point vector) {
    for (int c = 0; c < slab.channels; ++c)
      slab.At(p, c) = reference.Read(corner + p + vector, c, palette, slab.maxval);
  };
  EachPixel(slab, {}, 2048, [&](Point p) { fetch(p, {}); });
  Picture beneath = slab;
  if (first & 16) route += "motion ", Motion(RangeDecoder(in.Take(in.Varint())), slab, fetch);
  const Data mask = first & 32 ? in.Take(in.Varint()) : Data();
  const Picture prediction = slab;
  if (method == 0 || method == 3) {
    std::ranges::fill(slab.samples, 0);
    DecodeBlock(in, method == 0 ? palette : Palette(), trained, slab, route);
  }
  for (size_t i = 0, r = slab.maxval + 1; method == 3 && i < slab.samples.size(); ++i) {
    slab.samples[i] = (slab.samples[i] + prediction.samples[i] + r - r / 2) % r;
  }
  if (method == 2) Drawn(in, palette, trained, slab, route);
  if (method == 4) Changes(RangeDecoder(in.rest()), corner, reference, slab);
  if (first & 32) route += mask.empty() ? "holes " : "mask ", Mask(mask, beneath, hole, slab);
}

}  // namespace splaypix::reference
