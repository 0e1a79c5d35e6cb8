#pragma once

#include <cstdint>
#include <string>

#include "formats/container/image.h"

namespace splaypix::core {

// Counts what a file holds against Limits, in the same way for the reader and the writer.
class Budget {
 public:
  // What a chunk costs beside its data, so that millions of empty ones are no way round the limit.
  static constexpr uint64_t kBytesPerChunk = 64;

  explicit Budget(const Limits& limits) : limits_(limits) {}

  void SpendImage(const ImageInfo& info) {
    Spend(images_, 1, limits_.max_images, " images");
    Spend(pixels_, uint64_t{info.width} * info.height, limits_.max_pixels, " pixels");
  }

  void SpendMetadata(uint64_t bytes) {
    Spend(metadata_bytes_, bytes, limits_.max_metadata_bytes, " bytes of metadata");
  }

 private:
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
