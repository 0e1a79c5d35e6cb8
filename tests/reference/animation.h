#pragma once

#include <map>

#include "tests/reference/decoder.h"
#include "tests/reference/entropy.h"

namespace splaypix::reference {

struct Played {
  std::vector<Picture> frames, canvases;
  std::string route;  // such as "slab4 motion mask key "
};

Played Play(Decoded image, const Trained& trained);

// "The reference"
struct Reference {
  struct Place {
    std::array<int, 4> samples{}, colour{};
    int older = 0, changes = 0;
  };
  Place& At(Point p) {
    outside = {};
    return p.x < 0 || p.y < 0 || p.x >= width || p.y >= height ? outside
                                                               : places[p.y * width + p.x];
  }
  int Read(Point p, int c, const Palette& palette, int maxval);

  int width = 0, height = 0;
  std::vector<Place> places = std::vector<Place>(size_t{1} * width * height);
  Place outside = {};
  std::map<std::vector<int>, Counts> counts = {};
  std::vector<std::array<int, 256>> follows = std::vector<std::array<int, 256>>(256);
};

std::array<int, 4> ColourOf(int index, const Palette& palette);

// `hole` is empty where there is none.
void DecodeSlab(Reader in, Point corner, const Palette& palette, const std::vector<int>& hole,
                const Trained& trained, Reference& reference, Picture& slab, std::string& route);

}  // namespace splaypix::reference
