#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

#include "formats/container/image.h"

namespace splaypix::core {

// Counts what a file holds against Limits, in the same way for the reader and the writer.
class Budget {
 public:
  // What a chunk costs beside its data, so that millions of empty ones are no way round the limit.
  static constexpr uint64_t kBytesPerChunk = 64;
  // The largest ordinary pixel. Larger ones count several times, so the limit bounds memory too.
  static constexpr uint64_t kBytesPerPixel = 8;

  explicit Budget(const Limits& limits) : limits_(limits) {}

  void SpendImage(const ImageInfo& info) {
    Spend(images_, 1, limits_.max_images, " images");
    if (limits_.page_by_page) pixels_ = 0;
    const uint64_t weight = (info.format.pixel_bytes() + kBytesPerPixel - 1) / kBytesPerPixel;
    if (weight == 1) return Spend(pixels_, Area(info), limits_.max_pixels, " pixels");
    Spend(pixels_, std::min(Area(info), UINT64_MAX / weight) * weight, limits_.max_pixels,
          " pixels, where every 8 bytes of one count as one");
  }

  // Showing a frame copies the whole canvas, which is taken to be 64 times as fast as decoding it.
  static uint64_t FramePixels(Rect bounds, const ImageInfo& canvas) {
    return std::max(uint64_t{bounds.width} * bounds.height, Area(canvas) / 64);
  }

  void SpendFrame(Rect bounds, const ImageInfo& canvas) {
    Spend(images_, 1, limits_.max_images, " frames");
    Spend(pixels_, FramePixels(bounds, canvas), limits_.max_pixels, " pixels in all frames");
  }

  bool HasRoomForSnapshot(const ImageInfo& canvas) const {
    return Area(canvas) <= limits_.max_pixels - pixels_;
  }
  void SpendSnapshot(const ImageInfo& canvas) {
    Spend(pixels_, Area(canvas), limits_.max_pixels, " pixels in all frames");
  }

  void SpendMetadata(uint64_t bytes) {
    Spend(metadata_bytes_, bytes, limits_.max_metadata_bytes, " bytes of metadata");
  }

 private:
  static uint64_t Area(const ImageInfo& info) { return uint64_t{info.width} * info.height; }

  static void Spend(uint64_t& spent, uint64_t amount, uint64_t limit, const char* unit) {
    if (amount > limit - spent) {
      throw Error(Fault::kLimit, "more than the limit of " + std::to_string(limit) + unit);
    }
    spent += amount;
  }

  Limits limits_;
  uint64_t images_ = 0, pixels_ = 0, metadata_bytes_ = 0;
};

}  // namespace splaypix::core
