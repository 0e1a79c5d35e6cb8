// docs/spec/drawn-coder.md: the notation, the priors, and what the patches and all models share.
#pragma once

#include <functional>
#include <map>

#include "tests/reference/entropy.h"

namespace splaypix::reference {

using Colour = uint64_t;
using Samples = std::array<int, 4>;
enum : int { kAlpha, kGreen, kRed, kBlue };

// The page's [a, b:7, c:3] is State(a, {{b, 7}, {c, 3}}).
inline int State(int first, std::initializer_list<std::array<int, 2>> rest) {
  for (const auto& [value, size] : rest) first = first * size + value;
  return first;
}
inline int Half(int v) { return v < 4 ? v : 2 * Oct(v) - 4 + (v >> (Oct(v) - 2)); }
inline int Rough(int v) { return v < 4 ? v : v < 8 ? v / 2 + 2 : std::min(Oct(v) + 2, 11); }
inline uint32_t Hash(uint32_t s, std::initializer_list<uint64_t> values) {
  for (const uint64_t v : values) s = (std::rotl(s, 13) + v + (v >> 32) * 0x2C1B3C6D) * 0x9E3779B1;
  return s;
}
template <typename... Values>
uint32_t H(uint32_t s, Values... values) {
  return Hash(s, {static_cast<uint64_t>(values)...});
}
template <typename List>
void MoveToFront(List& list, int rank) {
  Require(rank < std::ssize(list), "a rank is too high");
  std::rotate(list.begin(), list.begin() + rank, list.begin() + rank + 1);
}
template <typename List, typename Entry>
void Push(List& list, Entry entry) {
  list.back() = entry;
  MoveToFront(list, std::ssize(list) - 1);
}

enum Table : int {
  kOp,
  kVectorRank,
  kVectorPart,
  kPick,
  kRecentRank,
  kNearRank,
  kShade,
  kResidual,
  kPredictor,
  kTwin,
  kOfferChances,
  kOfferWeights,
  kBitChances,
  kBitWeights,
  kInkChances,
  kInkWeights,
  kWideInkWeights
};

// The range decoder, with the priors and the trees that grew from them.
class Source : public RangeDecoder {
 public:
  Source(Data data, Reader priors) : RangeDecoder(data) {
    for (const auto& [rows, columns] : kSizes) tables_.push_back(priors.Take(rows * columns));
    Require(priors.rest().empty(), "the priors are too long");
  }
  std::vector<int> Signed(Table table, int scale) const {
    std::vector<int> entries;
    for (const int b : tables_[table]) entries.push_back((b < 128 ? b : b - 256) * scale);
    return entries;
  }
  int Letter(Table table, int state) {
    if (!trees_.contains({table, state})) {
      std::vector<int> counts;
      for (const int b : tables_[table].subspan(state * kSizes[table][1], kSizes[table][1])) {
        counts.push_back((16 + b % 16) << (b / 16) >> 4);
      }
      trees_.emplace(std::pair(table, state), Counts(counts));
    }
    return trees_.at({table, state}).Decode(*this);
  }
  int Number(Table table, int state) {
    const int t = Letter(table, state);
    return t < 8 ? t : ((2 + t % 2) << (t / 2 - 2)) + Bits(t / 2 - 2);
  }

 private:
  static constexpr int kSizes[][2] = {{5128, 8},  {4, 18},   {3, 26},    {7560, 7}, {24, 22},
                                      {12, 18},   {384, 2},  {2304, 34}, {306, 8},  {1, 18},
                                      {14569, 1}, {108, 46}, {13568, 1}, {80, 42},  {17152, 1},
                                      {32, 17},   {32, 47}};
  std::vector<Data> tables_;
  std::map<std::pair<Table, int>, Counts> trees_;
};

// What the header says, and the pixels so far.
struct Canvas {
  Picture& picture;
  bool indexed = false, doubled = false, grey = false;
  int maxval = 0;
  int alpha = -1;             // where it is not coded
  std::vector<int> planes{};  // those that are coded
  std::vector<Samples> palette{};
  std::array<Colour, 2> two{};
  std::vector<Colour> colours = std::vector<Colour>(picture.width * picture.height);
  std::vector<bool> known = std::vector<bool>(colours.size());
  std::array<Point, 256> vectors{};

  int size() const { return Oct(colours.size()); }
  int sample_bits() const { return picture.deep() ? 16 : 8; }
  bool IsCoded(int plane) const { return std::count(planes.begin(), planes.end(), plane) > 0; }
  bool Known(Point p) const { return picture.Holds(p) && known[p.y * picture.width + p.x]; }
  Colour At(Point p) const { return picture.Holds(p) ? colours[p.y * picture.width + p.x] : 0; }
  void Set(Point p, Colour colour) {
    colours[p.y * picture.width + p.x] = colour;
    known[p.y * picture.width + p.x] = true;
  }
  // -1 for a plane that the image lacks.
  int Channel(int plane) const {
    if (plane == kAlpha) return picture.has_alpha() ? picture.colours() : -1;
    if (picture.colours() == 1) return plane == kGreen ? 0 : -1;
    return plane == kGreen ? 1 : plane == kRed ? 0 : 2;
  }
  Samples Split(Colour colour) const {
    Samples samples{};
    for (int plane = 0; plane < 4; ++plane) {
      if (Channel(plane) < 0) continue;
      samples[plane] = colour >> Channel(plane) * sample_bits() & (maxval > 255 ? 65535 : 255);
    }
    return samples;
  }
  // Fills in the planes that the header gives.
  Colour Join(Samples samples) const {
    if (grey) samples[kRed] = samples[kBlue] = samples[kGreen];
    if (alpha >= 0) samples[kAlpha] = alpha;
    Colour colour = 0;
    for (int plane = 0; plane < 4; ++plane) {
      if (Channel(plane) < 0) continue;
      colour |= Colour{doubled ? 257U : 1U} * samples[plane] << Channel(plane) * sample_bits();
    }
    return colour;
  }
  Samples Entry(Colour index) const {
    const int v = static_cast<int>(index);
    return index < palette.size() ? palette[index] : Samples{255, v, v, v};
  }
};

// "Neighbours": what is known around a single pixel.
struct Neighbours {
  static constexpr Point kAdjacent[] = {{0, -1},  {-1, 0}, {1, 0},  {0, 1},
                                        {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
  static constexpr std::pair<Point, int> kFar[] = {
      {{0, -2}, 0},  {{-2, 0}, 1}, {{2, 0}, 2},  {{0, 2}, 3},  {{-1, -2}, 4}, {{-2, -1}, 4},
      {{1, -2}, 5},  {{2, -1}, 5}, {{-2, 1}, 6}, {{-1, 2}, 6}, {{2, 1}, 7},   {{1, 2}, 7},
      {{-2, -2}, 4}, {{2, -2}, 5}, {{-2, 2}, 6}, {{2, 2}, 7}};

  const Canvas& canvas;
  Point at, cell;
  int step, orientation = 0, shape = 0, kind = 0, pattern = 0;  // `kind` is the page's `class`
  std::vector<Point> steps;
  std::array<Colour, 12> n{};

  // The known pixels within disc(r), or the ink among them.
  uint64_t Disc(bool ink, int r, bool oriented) const {
    uint64_t bits = 0;
    for (int i = 0; i < 49; ++i) {
      const Point offset{i % 7 - 3, i / 7 - 3};
      const Point p = at + Orient(offset, oriented ? orientation : 0);
      if (offset.Norm() > r || !canvas.Known(p) || (ink && canvas.At(p) == canvas.two[0])) continue;
      bits |= uint64_t{1} << (i / 7 * 8 + i % 7);
    }
    return bits;
  }

  static Point Orient(Point p, int by) {
    if (by & 1) p = {p.y, p.x};
    return {by & 2 ? -p.x : p.x, by & 4 ? -p.y : p.y};
  }
  // The greatest mask, and the lowest orientation that gives it.
  static std::pair<int, int> BestOrientation(int plain) {
    std::pair best{-1, 0};
    for (int by = 0; by < 8; ++by) {
      int mask = 0;
      for (const Point p : kAdjacent) {
        const auto place = std::find(kAdjacent, kAdjacent + 8, Orient(p, by)) - kAdjacent;
        mask = 2 * mask + (plain >> (7 - place) & 1);
      }
      if (mask > best.first) best = {mask, by};
    }
    return best;
  }

  Neighbours(const Canvas& pixels, Point p, int place)
      : canvas(pixels), at(p), cell{p.x & -4, p.y & -4}, step(place) {
    static const std::vector<int> masks = [] {
      std::vector<int> all;
      for (int mask = 0; mask < 256; ++mask) {
        if (BestOrientation(mask).first == mask) all.push_back(mask);
      }
      return all;
    }();
    int mask = 0;
    for (const Point s : kAdjacent) mask = 2 * mask + canvas.Known(at + s);
    std::tie(mask, orientation) = BestOrientation(mask);
    shape = std::find(masks.begin(), masks.end(), mask) - masks.begin();
    kind = mask & 0x30 ? 3 : mask & 0x40 ? 2 : std::popcount(0U + mask) > 2;
    for (const Point s : kAdjacent) {
      if (canvas.Known(at + Orient(s, orientation))) steps.push_back(Orient(s, orientation));
    }
    for (const auto& [far, via] : kFar) {
      const Point near = Orient(kAdjacent[via], orientation), s = Orient(far, orientation);
      if (canvas.Known(at + near)) steps.push_back(canvas.Known(at + s) ? s : near);
    }
    steps.resize(12, steps.empty() ? Point{} : steps[0]);
    for (int k = 0; k < 12; ++k) n[k] = canvas.At(at + steps[k]);
    const auto name = [&](int k) { return std::find(n.begin(), n.end(), n[k]) - n.begin(); };
    constexpr int kTriples[] = {0, 3, 20, 22, 23, 100, 101, 103, 110, 111, 113, 120, 121, 122, 123};
    pattern = std::find(kTriples, kTriples + 15, 100 * name(1) + 10 * name(2) + name(3)) - kTriples;
  }

  Point Vector(int rank) const {
    const Point v = canvas.vectors[rank];
    const Point last{std::min(cell.x + 3, canvas.picture.width - 1),
                     std::min(cell.y + 3, canvas.picture.height - 1)};
    return canvas.picture.Holds(cell + v) && canvas.picture.Holds(last + v) ? v : Point{};
  }
  Colour Hint(int rank) const { return canvas.At(at + Vector(rank)); }
  Colour HintNeighbour(int rank, int k) const { return canvas.At(at + Vector(rank) + steps[k]); }
};

// "Patches": how each cell was painted, and a known column or row.
struct Marks {
  int& At(Point p) { return marks[p.y / 4 * 512 + p.x / 4]; }
  std::vector<int> marks = std::vector<int>(512 * 512, 3);
};

struct Side {
  std::vector<Point> probes;
  int look = 0, mark = 0;
};

inline Side FindSide(const Canvas& canvas, Marks& marks, Colour run, Point preferred, Point other,
                     Point along, int n) {
  const Point first = canvas.Known(preferred) ? preferred : other;
  if (!canvas.Known(first)) return {};
  Side side{{}, canvas.At(first) == run ? 1 : 2, marks.At(first)};
  for (const int i : {0, (n - 1) / 2, n / 2, n - 1}) {
    side.probes.push_back(first + along * i);
    if (canvas.At(side.probes.back()) != canvas.At(first)) side.look = 3;
  }
  return side;
}

// Decodes one pixel.
using PixelModel = std::function<Colour(const Neighbours&)>;
PixelModel CountingModel(const Canvas& canvas, Source& in);
PixelModel MixingModel(const Canvas& canvas, Source& in);
PixelModel TwoColourModel(const Canvas& canvas, Source& in, bool wide);
PixelModel BlendingModel(const Canvas& canvas, Source& in);
PixelModel StepModel(const Canvas& canvas, Source& in, std::vector<int> values);

// `all` is the square of the curve that covers the block.
void DecodeLean(Reader in, const Square& all, const Trained& trained, Canvas& canvas,
                std::string& route);

}  // namespace splaypix::reference
