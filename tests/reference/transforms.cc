// docs/spec/transforms.md.
#include "tests/reference/transforms.h"

#include "tests/reference/decoder.h"

namespace splaypix::reference {
namespace {

template <typename Visit>
void ForEachSample(const Picture& picture, const Visit& visit) {
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      for (int c = 0; c < picture.channels; ++c) visit(Point{x, y}, c);
    }
  }
}

struct Transformed {
  Reader in;
  const Palette& palette;
  const Trained& trained;
  Picture& block;
  std::string& route;

  int Number() { return static_cast<int>(in.Varint()); }

  Picture Inner(Picture picture, bool with_palette, bool last) {
    DecodeBlock(last ? in : Reader(in.Take(in.Varint())), with_palette ? palette : Palette(),
                trained, picture, route);
    return picture;
  }

  void Insets() {
    route += "insets ";
    std::vector<std::array<int, 4>> insets(Number());
    for (auto& inset : insets) inset = {Number(), Number(), Number() + 1, Number() + 1};
    block = Inner(block, true, insets.empty());
    for (const auto& inset : insets) {
      Picture part =
          Inner({inset[2], inset[3], block.channels, block.maxval}, true, &inset == &insets.back());
      ForEachSample(part, [&](Point p, int c) {
        block.At(p + Point{inset[0], inset[1]}, c) = part.At(p, c);
      });
    }
  }

  // For each line, the inner block's line that it shows.
  std::vector<int> Pattern(int lines) {
    const int period = Number() + 1;
    const Data bits = in.Take((period + 7) / 8);
    std::vector<int> sources = {0};
    for (int i = 1; i < lines; ++i) {
      sources.push_back(sources.back() + 1 - (bits[i % period / 8] >> i % period % 8 & 1));
    }
    return sources;
  }

  void Enlarged() {
    route += "enlarged ";
    const std::vector<int> columns = Pattern(block.width), rows = Pattern(block.height);
    Picture kept =
        Inner({columns.back() + 1, rows.back() + 1, block.channels, block.maxval}, true, true);
    ForEachSample(block, [&](Point p, int c) {
      block.At(p, c) = kept.At({columns[p.x], rows[p.y]}, c);
    });
  }

  struct Tap {
    int near, far, parity;
  };
  static int Samples(int axis, int pixels) {
    return axis == 0 ? pixels : (pixels + axis % 2 + 1) / 2;
  }
  static Tap TapOf(int axis, int pixel, int samples) {
    if (axis == 0) return {pixel, pixel, 0};
    const int near = (pixel + axis % 2) / 2, parity = (pixel + axis % 2) % 2;
    return {near, axis < 4 ? near : std::clamp(near + 2 * parity - 1, 0, samples - 1), parity};
  }

  std::vector<int> Cells() {
    std::vector<int> cells;
    for (int runs = Number(), next = 0; runs > 0; --runs) {
      const int code = Number();
      next += code / 2;
      for (int n = code % 2 == 0 ? 1 : Number() + 2; n > 0; --n) cells.push_back(next++);
    }
    return cells;
  }

  void Correct(const std::vector<int>& cells) {
    route += "corrections ";
    const int across = (block.width + 7) / 8, n = static_cast<int>(cells.size());
    Picture changes =
        Inner({8 * std::min(n, across), 8 * ((n + across - 1) / across), block.channels, 255},
              false, true);
    ForEachSample(changes, [&](Point p, int c) {
      const int k = p.y / 8 * across + p.x / 8;
      if (k >= n) return;
      const Point to{cells[k] % across * 8 + p.x % 8, cells[k] / across * 8 + p.y % 8};
      if (block.Holds(to)) block.At(to, c) = (block.At(to, c) + changes.At(p, c) + 128) % 256;
    });
  }

  void Jfif() {
    const int axes = in.Byte(), h = axes % 16, v = axes / 16;
    Require(h != 1 && h < 6 && v != 1 && v < 6, "written by a newer version");
    route += "jfif" + std::to_string(h) + std::to_string(v) + " ";
    const int roundings = axes == 0 ? 0 : static_cast<int>(in.LittleEndian(2));
    const std::vector<int> cells = Cells();
    Picture luma = Inner({block.width, block.height, block.channels - 2, 255}, false, false);
    const Picture small{Samples(h, block.width), Samples(v, block.height), 1, 255};
    Picture blue = Inner(small, false, false), red = Inner(small, false, cells.empty());
    ForEachSample(block, [&](Point p, int c) {
      const Tap x = TapOf(h, p.x, small.width), y = TapOf(v, p.y, small.height);
      const auto chroma = [&](Picture& plane) {
        const int sum = 9 * plane.At({x.near, y.near}, 0) + 3 * plane.At({x.far, y.near}, 0) +
                        3 * plane.At({x.near, y.far}, 0) + plane.At({x.far, y.far}, 0);
        return (sum + (roundings >> 4 * (2 * y.parity + x.parity) & 15)) / 16 - 128;
      };
      const int b = chroma(blue), r = chroma(red);
      const int offsets[] = {91881 * r, -22554 * b - 46802 * r, 116130 * b};
      block.At(p, c) =
          c == 3 ? luma.At(p, 1) : std::clamp(luma.At(p, 0) + ((offsets[c] + 32768) >> 16), 0, 255);
    });
    if (!cells.empty()) Correct(cells);
  }

  void Differences() {
    const int a = Number(), b = Number(), range = 1 << Oct(block.maxval);
    route += "differences" + std::to_string(a) + "," + std::to_string(b) + " ";
    std::vector<int> origin(block.channels);
    for (int& sample : origin) sample = Number();
    Picture d = Inner({block.width, block.height, block.channels, range - 1}, false, true), s = d;
    ForEachSample(block, [&](Point p, int c) {
      const int left = a == 0 || p.x == 0 ? 0 : s.At({p.x - (p.x >= a ? a : 1), p.y}, c);
      s.At(p, c) = (d.At(p, c) + range / 2 + left) % range;
      const int up = b == 0 || p.y == 0 ? origin[c] : block.At({p.x, p.y - (p.y >= b ? b : 1)}, c);
      block.At(p, c) = (s.At(p, c) + up) % range;
    });
  }
};

}  // namespace

void DecodeTransformed(int method, Reader in, const Palette& palette, const Trained& trained,
                       Picture& picture, std::string& route) {
  Require(method >= 6 && method <= 9, "written by a newer version");
  Transformed block{in, palette, trained, picture, route};
  if (method == 6) block.Insets();
  if (method == 7) block.Enlarged();
  if (method == 8) block.Jfif();
  if (method == 9) block.Differences();
}

}  // namespace splaypix::reference
