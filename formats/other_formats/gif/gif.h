// GIF, through giflib. Frames stay indices, and metadata becomes PNG chunks.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "formats/container/animation.h"
#include "formats/container/writer.h"
#include "formats/other_formats/common/reading.h"

namespace splaypix::core {

// The names that open application extensions.
inline constexpr std::string_view kGifLoops = "NETSCAPE2.0", kGifProfile = "ICCRGBG1012",
                                  kGifXmp = "XMP DataXMP";
// XMP is not cut into sub-blocks. It ends in a ramp of this many bytes, which leads a reader that
// takes it for sub-blocks to the terminator.
inline constexpr size_t kXmpRampBytes = 257;

// The image's animation borrows `file`.
Image ReadGif(ByteSpan file, ReadContext& context);

// Throws where a picture has more than 256 colours, more than 8 bits or partial transparency.
// Returns warnings of what else GIF has no place for.
std::vector<std::string> WriteGif(const Image& image, Workers& workers, const ByteSink& sink);

// Calls visit(y) for each row, in the order of the file.
template <typename Visit>
void ForEachGifRow(uint32_t height, bool interlaced, const Visit& visit) {
  const auto pass = [&](uint32_t first, uint32_t step) {
    for (uint32_t y = first; y < height; y += step) visit(y);
  };
  if (!interlaced) return pass(0, 1);
  pass(0, 8), pass(4, 8), pass(2, 4), pass(1, 2);
}

}  // namespace splaypix::core
