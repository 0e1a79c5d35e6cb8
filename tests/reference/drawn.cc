// docs/spec/drawn-coder.md: the header and the patches.
#include "tests/reference/decoder.h"
#include "tests/reference/drawn_state.h"

namespace splaypix::reference {
namespace {

class Patches {
 public:
  Patches(Canvas& canvas, Source& in, PixelModel model, const std::vector<bool>& is_drawn)
      : canvas_(canvas),
        in_(in),
        model_(std::move(model)),
        is_drawn_(is_drawn),
        run_(canvas.two[0]) {}

  void Decode(const Square& square) {
    const Picture& picture = canvas_.picture;
    const Point at = square.TopLeft();
    if (!picture.Holds(at) || (square.side == 64 && !is_drawn_[picture.TileOf(at)])) return;
    if (square.side > 64) {
      for (const Square& quarter : square.Quarters()) Decode(quarter);
      return;
    }
    const int w = std::min(square.side, picture.width - at.x);
    const int h = std::min(square.side, picture.height - at.y);
    const Side column =
        FindSide(canvas_, marks_, run_, at + Point{-1, 0}, at + Point{w, 0}, {0, 1}, h);
    const Side row =
        FindSide(canvas_, marks_, run_, at + Point{0, -1}, at + Point{0, h}, {1, 0}, w);
    const auto outlook = [&] {
      const Point v = canvas_.vectors[0], from = at + v;
      if (!picture.Holds(from) || !picture.Holds(from + Point{w - 1, h - 1})) return 0;
      if (std::abs(v.x) < w && std::abs(v.y) < h) return 0;
      bool probes = true, corners = true;
      for (const Side* side : {&column, &row}) {
        for (const Point p : side->probes) probes &= canvas_.At(p) == canvas_.At(p + v);
      }
      for (const Point p : {Point{0, 0}, {w - 1, 0}, {0, h - 1}, {w - 1, h - 1}}) {
        corners &= canvas_.At(from + p) == run_;
      }
      return probes + 2 * corners;
    };
    int op = in_.Letter(
        kOp,
        State(Oct(square.side) - 3,
              {{column.look, 4}, {row.look, 4}, {column.mark, 4}, {row.mark, 4}, {outlook(), 4}}));
    if (op >= 6) {
      ChangeVector(op);
      op = in_.Letter(kOp, 5120 + 4 * (op == 7) + outlook());
    }
    Require(op < 6, "two changes of vector in a row");
    if (op == 2 && square.side > 4) {
      for (const Square& quarter : square.Quarters()) Decode(quarter);
      return;
    }
    for (int step = 0; (op == 2 || op == 3) && step < 16; ++step) {
      const Point p = square.At(step);
      if (!picture.Holds(p)) continue;
      canvas_.Set(p, model_(Neighbours(canvas_, p, step)));
      if (op == 2) continue;
      run_ = canvas_.At(p);
      break;
    }
    constexpr int kMarks[] = {0, 2, 3, 0, 1, 1};
    for (int i = 0; i < w * h; ++i) {
      const Point p = at + Point{i % w, i / w};
      if (op == 0 || op == 3) canvas_.Set(p, run_);
      if (op == 1) canvas_.Set(p, canvas_.At(p + canvas_.vectors[0]));
      if (op == 4) canvas_.Set(p, canvas_.At({column.probes.at(0).x, p.y}));
      if (op == 5) canvas_.Set(p, canvas_.At({p.x, row.probes.at(0).y}));
      marks_.At(p) = kMarks[op];
    }
  }

 private:
  void ChangeVector(int op) {
    if (op == 6) {
      const int rank = in_.Number(kVectorRank, s_);
      MoveToFront(canvas_.vectors, rank);
      s_ = 1 + (rank > 2) + (rank > 15);
    } else {
      const int y = Unfold(in_.Number(kVectorPart, 0));
      Push(canvas_.vectors, Point{Unfold(in_.Number(kVectorPart, 1 + (y == 0))), y});
      s_ = 0;
    }
  }

  Canvas& canvas_;
  Source& in_;
  PixelModel model_;
  const std::vector<bool>& is_drawn_;
  Colour run_;
  int s_ = 0;
  Marks marks_;
};

}  // namespace

void DecodeDrawn(Reader in, const std::vector<bool>& is_drawn, const Palette& palette,
                 const Trained& trained, Picture& picture, std::string& route) {
  const int flags = in.Byte(), model = flags >> 5, bytes = 1 + picture.deep();
  Require(model < 7, "written by a newer version");
  Canvas canvas{picture, (flags & 16) != 0, (flags & 8) != 0, (flags & 4) != 0};
  route += "drawn" + std::to_string(model) + " " + (canvas.indexed ? "indexed " : "") +
           (canvas.doubled ? "doubled " : "") + (canvas.grey ? "grey " : "");
  canvas.maxval = canvas.doubled ? 255 : picture.maxval;
  if (flags & 1) canvas.alpha = canvas.maxval;
  if (flags & 2) canvas.alpha = in.LittleEndian(bytes) & (canvas.doubled ? 255 : 65535);
  if (picture.has_alpha() && canvas.alpha < 0) canvas.planes.push_back(kAlpha);
  canvas.planes.push_back(kGreen);
  if (picture.colours() == 3 && !canvas.grey)
    canvas.planes.insert(canvas.planes.end(), {kRed, kBlue});
  for (const auto& [r, g, b, a] : palette) {
    if (std::ssize(canvas.palette) <= picture.maxval) canvas.palette.push_back({a, g, r, b});
  }
  if (model == 2 || model == 3 || model == 6) {
    for (Colour& colour : canvas.two) colour = in.LittleEndian(bytes * picture.channels);
  }
  for (int i = 0; i < picture.width * picture.height; ++i) {
    const Point p{i % picture.width, i / picture.width};
    if (is_drawn[picture.TileOf(p)]) continue;
    Colour colour = 0;
    for (int c = 0; c < picture.channels; ++c) colour |= Colour{picture.At(p, c)} << 8 * bytes * c;
    canvas.Set(p, colour);
  }
  const Square all{1 << Oct(std::max({64, picture.width, picture.height}) - 1)};
  if (model == 4) {
    DecodeLean(in, all, trained, canvas, route);
  } else {
    const std::vector<int> values = model == 5 ? ValueTable(in) : std::vector<int>();
    Source source(in.rest(), Reader(trained.drawn));
    Patches(canvas, source,
            model == 0   ? CountingModel(canvas, source)
            : model == 1 ? MixingModel(canvas, source)
            : model == 6 ? BlendingModel(canvas, source)
            : model == 5 ? StepModel(canvas, source, values)
                         : TwoColourModel(canvas, source, model == 3),
            is_drawn)
        .Decode(all);
  }
  for (size_t i = 0; i < picture.samples.size(); ++i) {
    const Colour colour = canvas.colours[i / picture.channels];
    picture.samples[i] = colour >> 8 * bytes * (i % picture.channels) & (bytes == 2 ? 65535 : 255);
  }
}

}  // namespace splaypix::reference
