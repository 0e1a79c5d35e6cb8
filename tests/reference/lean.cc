// docs/spec/lean-coder.md: the slices, the patches and the single pixels.
#include "tests/reference/drawn_prediction.h"
#include "tests/reference/lean_letters.h"

namespace splaypix::reference {
namespace {

enum : int { kRun, kCopy, kSplit, kNewRun, kRows, kColumns, kRecentVector, kNewVector, kHinted };

int Pattern(const std::array<Colour, 4>& four) {
  const auto name = [&](int k) {
    return std::find(four.begin(), four.end(), four[k]) - four.begin();
  };
  constexpr int kTriples[] = {0, 3, 20, 22, 23, 100, 101, 103, 110, 111, 113, 120, 121, 122, 123};
  return std::find(kTriples, kTriples + 15, 100 * name(1) + 10 * name(2) + name(3)) - kTriples;
}

class Pixels {
 public:
  Pixels(const Canvas& canvas, LeanLetters& in, std::vector<int> weights)
      : canvas_(canvas), in_(in), weights_(std::move(weights)) {}

  void StartCell() { misses_ = 0; }

  Colour Decode(Neighbours around, int op, Colour run) {
    if (around.shape == 0) around.n.fill(run);
    const auto& n = around.n;
    const int contrast = std::abs(Green(n[0]) - Green(n[1])) + std::abs(Green(n[0]) - Green(n[2]));
    std::array at_hand{n[0], n[1], n[2], n[3]};
    if (op == kHinted) at_hand = {canvas_.At(around.at + canvas_.vectors[0]), n[0], n[1], n[2]};
    const auto gap = [&](int k) { return std::abs(Green(at_hand[0]) - Green(at_hand[k])); };
    const int largest = std::max(gap(1), gap(2)), detail = (largest > 2) + (largest > 16);
    const int state =
        op == kSplit
            ? State(way_, {{escaped_, 2}, {around.step % 4 == 0, 2}, {around.kind, 4}, {detail, 3}})
        : op == kHinted ? 144 + State(misses_ % 8, {{around.kind, 4}, {detail == 2, 2}})
                        : 208 + (n[0] == run);
    const int context = State(state, {{Pattern(at_hand), 15}});
    const int letter = in_.Letter(LeanLetters::kPicks, context);
    misses_ = 2 * misses_ + (letter != 0);
    escaped_ = letter >= 4;
    if (letter < 4) return at_hand[letter];
    way_ = letter - 4;
    if (letter == 4) {
      const int rank =
          in_.Number(LeanLetters::kRanks, State(std::min(Oct(contrast), 7), {{r_, 3}}));
      r_ = (rank > 7) + (rank > 63);
      if (rank < 128) {
        MoveToFront(cache_, rank);
      } else {
        Push(cache_, Colour{cache_.at(rank)});
      }
    } else {
      Push(cache_, Predicted(around, letter == 5));
    }
    return shades_[Green(cache_[0]) % 256] = cache_[0];
  }

 private:
  int Green(Colour colour) const { return canvas_.Split(colour)[kGreen]; }

  Colour Predicted(const Neighbours& around, bool shade) {
    std::array<Samples, 12> n{};
    for (int k = 0; k < 12; ++k) n[k] = canvas_.Split(around.n[k]);
    Prediction prediction(weights_, canvas_.planes, canvas_.maxval, around.shape, n);
    Samples samples{};
    residuals_.StartPixel(n[0]);
    for (const int plane : canvas_.planes) {
      if (shade && plane > kGreen) {
        samples[plane] = canvas_.Split(shades_[samples[kGreen] % 256])[plane];
        continue;
      }
      const Prediction::Plane& p = prediction.Predict(plane);
      samples[plane] = residuals_.Decode(
          prediction, plane, p, shade && plane == kGreen ? 4 : plane,
          [&](int context) { return in_.Number(LeanLetters::kResiduals, context); });
    }
    return canvas_.Join(samples);
  }

  const Canvas& canvas_;
  LeanLetters& in_;
  std::vector<int> weights_;
  std::array<Colour, 2048> cache_{};
  std::array<Colour, 256> shades_{};
  Residuals residuals_{canvas_};
  int misses_ = 0, way_ = 0, escaped_ = 0, r_ = 0;
};

class LeanPatches {
 public:
  LeanPatches(Canvas& canvas, LeanLetters& in, Pixels pixels)
      : canvas_(canvas), in_(in), pixels_(std::move(pixels)) {}

  void Decode(const Square& square) {
    const Picture& picture = canvas_.picture;
    const Point at = square.TopLeft();
    if (!picture.Holds(at)) return;
    const int w = std::min(square.side, picture.width - at.x),
              h = std::min(square.side, picture.height - at.y);
    const Side column =
        FindSide(canvas_, marks_, run_, at + Point{-1, 0}, at + Point{w, 0}, {0, 1}, h);
    const Side row =
        FindSide(canvas_, marks_, run_, at + Point{0, -1}, at + Point{0, h}, {1, 0}, w);
    const int outlook = life_ > 0 ? Outlook(at, w, h, column, row) : 0;
    int op = in_.Letter(
        LeanLetters::kOps,
        State(Oct(square.side) - 3,
              {{column.look, 4}, {row.look, 4}, {column.mark, 4}, {row.mark, 4}, {outlook, 4}}));
    if (op == kRecentVector || op == kNewVector) op = ChangeVector(op);
    if (op == kSplit && square.side > 4) {
      for (const Square& quarter : square.Quarters()) Decode(quarter);
      return;
    }
    if (op == kCopy || op == kHinted) life_ = 2;
    if (op == kSplit || op == kNewRun) life_ = std::max(life_ - 1, 0);
    pixels_.StartCell();
    for (int step = 0; (op == kSplit || op == kNewRun || op == kHinted) && step < 16; ++step) {
      const Point p = square.At(step);
      if (!picture.Holds(p)) continue;
      canvas_.Set(p, pixels_.Decode(Neighbours(canvas_, p, step), op, run_));
      if (op != kNewRun) continue;
      run_ = canvas_.At(p);
      break;
    }
    constexpr int kMarks[] = {0, 2, 3, 0, 1, 1, 0, 0, 2};
    for (int i = 0; i < w * h; ++i) {
      const Point p = at + Point{i % w, i / w};
      if (op == kRun || op == kNewRun) canvas_.Set(p, run_);
      if (op == kCopy) canvas_.Set(p, canvas_.At(p + canvas_.vectors[0]));
      if (op == kRows) canvas_.Set(p, canvas_.At({column.probes.at(0).x, p.y}));
      if (op == kColumns) canvas_.Set(p, canvas_.At({p.x, row.probes.at(0).y}));
      marks_.At(p) = kMarks[op];
    }
  }

 private:
  int Outlook(Point at, int w, int h, const Side& column, const Side& row) const {
    const Point v = canvas_.vectors[0];
    bool flat = true, goes_on = true;
    for (const Point corner :
         {at, at + Point{w - 1, 0}, at + Point{0, h - 1}, at + Point{w - 1, h - 1}}) {
      if (!canvas_.Known(corner + v)) return 0;
      flat &= canvas_.At(corner + v) == run_;
    }
    for (const Side* side : {&column, &row}) {
      if (side->probes.empty()) continue;
      for (const Point end : {side->probes.front(), side->probes.back()}) {
        const Point corner{std::clamp(end.x, at.x, at.x + w - 1),
                           std::clamp(end.y, at.y, at.y + h - 1)};
        goes_on &= canvas_.At(end) == canvas_.At(corner + v);
      }
    }
    return flat ? 3 : 1 + goes_on;
  }

  int ChangeVector(int op) {
    if (op == kRecentVector) {
      const int rank = in_.Number(LeanLetters::kVectors, s_);
      MoveToFront(canvas_.vectors, rank);
      s_ = 1 + (rank > 2) + (rank > 15);
    } else {
      const int y = Unfold(in_.Number(LeanLetters::kVectors, 4));
      Push(canvas_.vectors, Point{Unfold(in_.Number(LeanLetters::kVectors, 5 + (y == 0))), y});
      s_ = 0;
    }
    return in_.Letter(LeanLetters::kOps, 5120 + (op == kNewVector));
  }

  Canvas& canvas_;
  LeanLetters& in_;
  Pixels pixels_;
  Marks marks_;
  Colour run_ = 0;
  int s_ = 0, life_ = 0;
};

void ListTiles(const Square& square, const Canvas& canvas, std::vector<Square>& tiles) {
  if (!canvas.picture.Holds(square.TopLeft())) return;
  if (square.side > 64) {
    for (const Square& quarter : square.Quarters()) ListTiles(quarter, canvas, tiles);
  } else if (!canvas.Known(square.TopLeft())) {
    tiles.push_back(square);
  }
}

}  // namespace

void DecodeLean(Reader in, const Square& all, const Trained& trained, Canvas& canvas,
                std::string& route) {
  std::vector<Square> tiles;
  ListTiles(all, canvas, tiles);
  const std::vector<bool> known_at_first = canvas.known;
  size_t next = 0;
  for (bool more = true; more;) {
    const uint64_t opening = in.Varint();
    more = (opening & 2) != 0;
    const size_t end = more ? next + in.Varint() : tiles.size(), size = more ? in.Varint() : 0;
    const Data raw = in.Take(opening >> 2);
    LeanLetters letters(Reader(trained.lean), (opening & 1) != 0, raw,
                        more ? in.Take(size) : in.rest());
    route += std::string((opening & 1) != 0 ? "streamed " : "counted ") + (more ? "split " : "");
    canvas.known = known_at_first;
    canvas.vectors = {};
    LeanPatches patches(
        canvas, letters,
        Pixels(canvas, letters, Source({}, Reader(trained.drawn)).Signed(kPredictor, 256)));
    for (; next < end; ++next) patches.Decode(tiles.at(next));
  }
}

}  // namespace splaypix::reference
