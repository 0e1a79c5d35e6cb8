// From a source file, and the images that were read from it, to the piece that stands for it.
// Nothing here is taken on trust: MakeExactRecord() proves the result.
#pragma once

#include <span>

#include "formats/exact/deflate/stream_model.h"
#include "formats/exact/pieces/piece.h"

namespace splaypix::core {

// For a file whose reader noted where its pixels are: all but PNG and GIF.
Piece DescribeRaster(ByteSpan file, std::span<const Image> images,
                     std::span<const PixelPlace> places);

Piece DescribeGif(ByteSpan file, std::span<const Image> images, std::span<const PixelPlace> places);

Piece DescribePng(ByteSpan file, const Image& image, deflate::Care care);

// The zlib stream of the filtered rows of an image, which is the `index`th of the file.
Piece DescribeImageData(ByteSpan stream, size_t index, ConstPixelView pixels, bool interlaced,
                        deflate::Care care);

}  // namespace splaypix::core
