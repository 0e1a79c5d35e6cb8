#include "codec/frames/slab.h"

#include <algorithm>

namespace splaypix::core::frames {
namespace {

// Adds offset(predicted sample), which is at most maxval + 1, to each sample, modulo that.
template <typename Sample, typename Offset>
void AddToSamples(ConstPixelView prediction, PixelView pixels, const Offset& offset) {
  const uint32_t range = pixels.format.maxval + 1;
  for (uint32_t y = 0; y < pixels.height; ++y) {
    const uint8_t* from = prediction.Row(y);
    uint8_t* to = pixels.Row(y);
    for (size_t at = 0, end = pixels.row_bytes(); at < end; at += sizeof(Sample)) {
      Sample predicted = 0, sample = 0;
      std::memcpy(&predicted, from + at, sizeof predicted);
      std::memcpy(&sample, to + at, sizeof sample);
      const uint32_t sum = sample + offset(predicted);
      sample = static_cast<Sample>(sum >= range ? sum - range : sum);
      std::memcpy(to + at, &sample, sizeof sample);
    }
  }
}

void Shift(ConstPixelView prediction, PixelView pixels, bool back) {
  const uint32_t range = pixels.format.maxval + 1, middle = range / 2;
  const auto offset = [=](uint32_t predicted) {
    const uint32_t above = predicted >= middle ? predicted - middle : predicted + range - middle;
    return back ? above : range - above;
  };
  if (pixels.format.deep()) return AddToSamples<uint16_t>(prediction, pixels, offset);
  AddToSamples<uint8_t>(prediction, pixels, offset);
}

}  // namespace

std::vector<Rect> SlabsOf(uint32_t width, uint32_t height) {
  std::vector<Rect> slabs;
  for (uint32_t y = 0; y < height; y += kSlabHeight) {
    for (uint32_t x = 0; x < width; x += kSlabWidth) {
      slabs.push_back({x, y, std::min(kSlabWidth, width - x), std::min(kSlabHeight, height - y)});
    }
  }
  return slabs;
}

Stack::Stack(ConstPixelView prediction)
    : top_((prediction.height + kTileSide - 1) / kTileSide * kTileSide),
      block_(prediction.width, top_ + prediction.height, prediction.format) {
  tiles = TileMap(block().width, block().height, TileKind::kOther);
  CopyPixels(prediction, block());
  std::memset(block().Row(prediction.height), 0, (top_ - prediction.height) * block().stride);
  CopyPixels(prediction, slab());
}

void Subtract(ConstPixelView prediction, PixelView pixels) { Shift(prediction, pixels, false); }
void AddBack(ConstPixelView prediction, PixelView pixels) { Shift(prediction, pixels, true); }

}  // namespace splaypix::core::frames
