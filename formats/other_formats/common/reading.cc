#include "formats/other_formats/common/reading.h"

#include <algorithm>

#include "formats/container/budget.h"
#include "formats/other_formats/common/metadata.h"

namespace splaypix::core {

void ReadContext::Admit(uint64_t width, uint64_t height) {
  const auto size = [&] { return std::to_string(width) + "x" + std::to_string(height); };
  if (width == 0 || height == 0) ThrowDamaged("the image has no pixels: its size is " + size());
  if (width > INT32_MAX || height > INT32_MAX) {
    throw Error(Fault::kLimit, "an image of " + size() + " has a side above the limit of " +
                                   std::to_string(INT32_MAX));
  }
  // The second bound keeps every count of bytes inside size_t.
  const uint64_t max_pixels = std::min<uint64_t>(limits_.max_pixels, PTRDIFF_MAX / 16);
  if (width * height > max_pixels - pixels_) {
    throw Error(Fault::kLimit, "an image of " + size() + " takes the file past the limit of " +
                                   std::to_string(max_pixels) + " pixels");
  }
  pixels_ += width * height;
  if (++images_ > limits_.max_images) {
    throw Error(Fault::kLimit, "the file holds more than the limit of " +
                                   std::to_string(limits_.max_images) + " images");
  }
}

void ReadContext::AdmitFrame(Rect bounds, const ImageInfo& canvas) {
  if (bounds.width == 0 || bounds.height == 0) ThrowDamaged("a frame has no pixels");
  const uint64_t pixels = Budget::FramePixels(bounds, canvas);
  if (pixels > limits_.max_pixels - pixels_) {
    throw Error(Fault::kLimit, "its frames take the file past the limit of " +
                                   std::to_string(limits_.max_pixels) + " pixels");
  }
  pixels_ += pixels;
  if (++images_ > limits_.max_images) {
    throw Error(Fault::kLimit, "the file holds more than the limit of " +
                                   std::to_string(limits_.max_images) + " frames");
  }
}

void ReadContext::AdmitMetadata(uint64_t bytes) {
  if (bytes > limits_.max_metadata_bytes - metadata_bytes_) {
    throw Error(Fault::kLimit, "the metadata is past the limit of " +
                                   std::to_string(limits_.max_metadata_bytes) + " bytes");
  }
  metadata_bytes_ += bytes;
}

void ReadContext::AddChunk(ImageInfo& info, Chunk chunk) {
  AdmitMetadata(sizeof(Chunk) + chunk.data.size());
  info.chunks.push_back(std::move(chunk));
}

void ReadContext::AddComment(ImageInfo& info, std::string_view text) {
  const std::string_view kept = text.substr(0, text.find('\0'));
  if (!kept.empty()) AddChunk(info, CommentChunk(kept));
  if (text.find_first_not_of('\0', kept.size()) != std::string_view::npos) {
    WarnOfLoss("the part of a comment after a zero byte is not kept");
  }
}

void ReadContext::Warn(std::string warning) {
  constexpr size_t kMostWarnings = 20;
  if (warnings_.size() < kMostWarnings && std::ranges::count(warnings_, warning) == 0) {
    warnings_.push_back(std::move(warning));
  }
}

uint8_t* GrowToRow(Image& image, size_t y) {
  const size_t row_bytes = image.row_bytes();
  image.samples.reserve(row_bytes * image.info.height);
  if (image.samples.size() < (y + 1) * row_bytes) image.samples.resize((y + 1) * row_bytes);
  return image.samples.data() + y * row_bytes;
}

bool IsPadding(ByteSpan bytes) {
  return std::ranges::all_of(bytes, [](uint8_t byte) { return byte == 0; });
}

void FlipRows(Image& image) {
  const PixelView pixels = image.view();
  for (uint32_t top = 0, bottom = pixels.height - 1; top < bottom; ++top, --bottom) {
    std::swap_ranges(pixels.Row(top), pixels.Row(top + 1), pixels.Row(bottom));
  }
}

void CoverIndices(ByteSpan indices, Chunk& palette) {
  uint8_t largest = 0;
  for (const uint8_t index : indices) largest = std::max(largest, index);
  palette.data.resize(std::max(palette.data.size(), 3 * (size_t{largest} + 1)));
}

}  // namespace splaypix::core
