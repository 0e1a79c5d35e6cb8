// What all parts of the reference decoder share. The decoder is written from docs/format.md and the
// pages it names, for plainness, and uses none of the library's code. Names follow those pages.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace splaypix::reference {

using Data = std::span<const uint8_t>;
using Palette = std::vector<std::array<int, 4>>;  // red, green, blue, alpha

inline void Require(bool holds, const char* otherwise) {
  if (!holds) throw std::runtime_error(otherwise);
}

inline int Oct(uint64_t v) { return 64 - std::countl_zero(v); }
inline int Unfold(int n) { return n % 2 == 1 ? (n + 1) / 2 : -n / 2; }
inline int Wrap16(int64_t v) { return static_cast<int16_t>(v); }

struct Point {
  int x = 0, y = 0;
  Point operator+(Point o) const { return {x + o.x, y + o.y}; }
  Point operator*(int n) const { return {x * n, y * n}; }
  bool operator==(const Point&) const = default;
  int Norm() const { return x * x + y * y; }
};

// A square of the Hilbert curve.
struct Square {
  int side;
  Point entry{0, 0}, along{1, 0}, across{0, 1};

  std::array<Square, 4> Quarters() const {
    const int h = side / 2;
    return {{{h, entry, across, along},
             {h, entry + across * h, along, across},
             {h, entry + along * h + across * h, along, across},
             {h, entry + along * (side - 1) + across * (h - 1), across * -1, along * -1}}};
  }
  Point TopLeft() const {
    const Point far = entry + (along + across) * (side - 1);
    return {std::min(entry.x, far.x), std::min(entry.y, far.y)};
  }
  Point At(int step) const {
    const int quarter = side * side / 4;
    return side == 1 ? entry : Quarters()[step / quarter].At(step % quarter);
  }
};

struct Picture {
  int width = 0, height = 0, channels = 0, maxval = 0;
  std::vector<uint16_t> samples = std::vector<uint16_t>(size_t{1} * width * height * channels);

  bool deep() const { return maxval > 255; }
  bool has_alpha() const { return channels % 2 == 0; }
  int colours() const { return channels < 3 ? 1 : 3; }
  int tiles_across() const { return (width + 63) / 64; }
  int TileOf(Point p) const { return p.y / 64 * tiles_across() + p.x / 64; }
  bool Holds(Point p) const { return p.x >= 0 && p.y >= 0 && p.x < width && p.y < height; }
  uint16_t& At(Point p, int c) { return samples[(size_t{1} * p.y * width + p.x) * channels + c]; }
};

class Reader {
 public:
  explicit Reader(Data data) : rest_(data) {}
  Data rest() const { return rest_; }
  Data Take(size_t n) {
    Require(n <= rest_.size(), "the data is cut short");
    const Data taken = rest_.first(n);
    rest_ = rest_.subspan(n);
    return taken;
  }
  int Byte() { return Take(1)[0]; }
  uint64_t LittleEndian(int bytes) {
    uint64_t v = 0;
    for (int i = 0; i < bytes; ++i) v |= static_cast<uint64_t>(Byte()) << 8 * i;
    return v;
  }
  uint64_t Varint() {
    uint64_t v = 0;
    for (int shift = 0;; shift += 7) {
      Require(shift < 63, "a varint is too long");
      const uint64_t byte = Byte();
      v |= (byte & 127) << shift;
      if (byte < 128) return v;
    }
  }

 private:
  Data rest_;
};

// The files codec/photo/models/*.model, codec/drawn/priors.bin and codec/drawn/lean/lean.bin.
struct Trained {
  std::array<std::vector<uint8_t>, 5> photo;  // by model; 3 has no file
  std::vector<uint8_t> drawn, lean;
};

}  // namespace splaypix::reference
