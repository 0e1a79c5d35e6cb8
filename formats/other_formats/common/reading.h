// What the readers of all image formats share.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "codec/base/bytes.h"
#include "formats/container/image.h"
#include "formats/other_formats/common/pixel_place.h"

namespace splaypix::core {

// The reading of one file.
class ReadContext {
 public:
  // `on_passed` hears of offsets before which the reader will not look again, so that the caller
  // can give that memory back. It must not throw.
  explicit ReadContext(Limits limits = {}, std::function<void(size_t)> on_passed = {})
      : limits_(limits), on_passed_(std::move(on_passed)) {}

  // Counts one more image against the limits. Throws where it is empty or past them.
  void Admit(uint64_t width, uint64_t height);
  void AdmitFrame(Rect bounds, const ImageInfo& canvas);
  void AdmitMetadata(uint64_t bytes);
  void AddChunk(ImageInfo& info, Chunk chunk);
  // Keeps the text before the first NUL, which PNG's text cannot hold, and warns of any after it.
  void AddComment(ImageInfo& info, std::string_view text);

  void Passed(size_t offset) const {
    if (on_passed_) on_passed_(offset);
  }

  // Notes something in the file that is wrong, or had to be guessed.
  void Warn(std::string warning);
  // Notes something that will not survive, unless the file is kept exactly.
  void WarnOfLoss(std::string warning) {
    if (!is_exact_) Warn(std::move(warning));
  }
  const std::vector<std::string>& warnings() const { return warnings_; }

  // Says that the file will be given back byte for byte, so that nothing of it is lost.
  void KeepExactly() { is_exact_ = true; }
  bool is_exact() const { return is_exact_; }
  const Limits& limits() const { return limits_; }

  // Readers note where the pixels are, in the order of the file. PNG's does not need to.
  void NotePixels(const PixelPlace& place) { places_.push_back(place); }
  const std::vector<PixelPlace>& places() const { return places_; }

 private:
  Limits limits_;
  std::function<void(size_t)> on_passed_;
  uint64_t pixels_ = 0, metadata_bytes_ = 0, images_ = 0;
  bool is_exact_ = false;
  std::vector<std::string> warnings_;
  std::vector<PixelPlace> places_;
};

// Row `y` of an image whose samples grow as they are read, so that memory is only touched for
// rows that the file really holds. The address of a row never changes.
uint8_t* GrowToRow(Image& image, size_t y);

// Whether the bytes are all 0, so that nothing is lost with them.
bool IsPadding(ByteSpan bytes);

// Turns the image upside down.
void FlipRows(Image& image);

// Pads a PLTE chunk with black, as viewers do, until it has an entry for each of the indices.
void CoverIndices(ByteSpan indices, Chunk& palette);

[[noreturn]] inline void ThrowDamaged(const std::string& what) { ThrowDamaged(what.c_str()); }

[[noreturn]] inline void ThrowUnsupportedFile(const std::string& what) {
  throw Error(Fault::kUnsupported, what);
}

}  // namespace splaypix::core
