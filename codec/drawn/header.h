// The start of a drawn stream: which model codes the single pixels, and what they have in common.
#pragma once

#include <array>
#include <cstdint>

#include "codec/base/bytes.h"
#include "codec/base/level.h"
#include "codec/base/pixels.h"
#include "codec/base/tiles.h"
#include "codec/drawn/canvas.h"
#include "codec/drawn/colour_space.h"

namespace splaypix::core::drawn {

enum class Model : uint8_t { kCounting, kMixing, kTwoColours, kTwoColoursWide };

struct Header {
  Model model = Model::kCounting;
  Redundancy redundancy;
  std::array<uint64_t, 2> colours{};  // for the models of two colours

  bool two_colours() const { return model >= Model::kTwoColours; }
};

// Looks at the drawn tiles of the image.
template <typename Colour>
Header ChooseHeader(const Canvas<Colour>& image, const TileMap& tiles, SampleFormat format,
                    Level level);

Bytes WriteHeader(const Header& header, SampleFormat format);
Header ReadHeader(ByteReader& in, SampleFormat format);

}  // namespace splaypix::core::drawn
