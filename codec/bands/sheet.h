// The residuals and marks of some bands, as images that the main path can code.
//
// Bands are the channels of such an image, where the coders let each learn from the others. Small
// planes also lie below each other in layers, and so fill the photo coder's lanes.
//
// Residuals of more than 16 bits wrap round. The photo coder's arithmetic wraps too, so it does not
// notice. The decoder takes the residual nearest to the one above, and an image of carries, nearly
// always flat and then left out, says where that is wrong.
//
// Specification: docs/spec/samples.md, "Sheets".
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/level.h"
#include "codec/base/workers.h"
#include "codec/block/block_trace.h"

namespace splaypix::core::bands {

struct SheetShape {
  uint32_t bands() const { return channels * layers; }

  uint32_t width = 0, height = 0;  // of the block
  uint32_t channels = 1, layers = 1;
};

class Sheet {
 public:
  // `residuals` has a plane for each band, and `marks` one that may be empty. `offsets` gets what
  // was taken off each plane.
  static Sheet Of(SheetShape shape, std::span<const uint32_t> residuals,
                  std::span<const Bytes> marks, std::span<uint32_t> offsets);
  Bytes Encode(const Request& request, Workers& workers) const;

  // Reads no further than the inner blocks' lengths. `most_bands` is at least 1.
  static Sheet Read(ByteReader& in, uint32_t width, uint32_t height, uint32_t most_bands);
  // The bits go to the tiles of `trace`, which may be null, and is the block's.
  void Decode(Workers& workers, BlockTrace* trace);

  uint32_t bands() const { return shape_.bands(); }
  // `band` counts from the sheet's first. `row` comes with the residuals of the row above.
  void LoadResiduals(uint32_t band, uint32_t y, uint32_t* row) const;
  // Gives `row`, or null if the sheet has no marks.
  const uint8_t* LoadMarks(uint32_t band, uint32_t y, uint8_t* row) const;

 private:
  enum Part { kResiduals, kCarries, kMarks, kParts };

  PixelView Allocate(Part part);
  // Where a band's samples start in a row of a part.
  uint8_t* Start(Part part, uint32_t band, uint32_t y) const;
  void StoreCarries(uint32_t band, const uint32_t* residuals, uint32_t offset);

  SheetShape shape_;
  uint32_t maxval_ = 1;
  bool wraps_ = false;
  std::optional<PixelBuffer> images_[kParts];
  std::optional<ByteSpan> coded_[kParts];
};

}  // namespace splaypix::core::bands
