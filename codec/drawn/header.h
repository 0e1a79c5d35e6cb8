// The start of a drawn stream: which model codes the single pixels, and what they have in common.
//
// Specification: docs/spec/drawn-coder.md, "Header".
#pragma once

#include <array>
#include <cstdint>

#include "codec/base/bytes.h"
#include "codec/base/level.h"
#include "codec/base/pixels.h"
#include "codec/base/tiles.h"
#include "codec/drawn/canvas.h"
#include "codec/drawn/colour_space.h"
#include "codec/planes/value_table.h"

namespace splaypix::core::drawn {

enum class Model : uint8_t {
  kCounting,
  kMixing,
  kTwoColours,
  kTwoColoursWide,
  kLean,
  kSteps,
  kTwoColoursBlended
};

struct Header {
  Model model = Model::kCounting;
  Redundancy redundancy;
  bool indexed = false;               // every drawn pixel is an index into the palette
  std::array<uint64_t, 2> colours{};  // for the models of two colours
  bool only_two_colours = false;      // what the encoder saw, whatever the model; not stored
  ValueTable values;                  // for the model of steps

  bool two_colours() const {
    return model == Model::kTwoColours || model == Model::kTwoColoursWide ||
           model == Model::kTwoColoursBlended;
  }
};

// Looks at the drawn tiles of the image.
template <typename Colour>
Header ChooseHeader(const Canvas<Colour>& image, const TileMap& tiles, SampleFormat format,
                    size_t palette_size, Level level);

Bytes WriteHeader(const Header& header, SampleFormat format);
Header ReadHeader(ByteReader& in, SampleFormat format, size_t palette_size);

}  // namespace splaypix::core::drawn
