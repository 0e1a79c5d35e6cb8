// Image files other than .spz, in memory. Everything here throws core::Error.
#pragma once

#include <span>
#include <vector>

#include "codec/base/bytes.h"
#include "formats/container/image.h"
#include "formats/other_formats/common/reading.h"

namespace splaypix::core {

// Every image in a file, whose format is found from its content. Never empty. An image's
// animation borrows `file`.
std::vector<Image> ReadImageFile(ByteSpan file, ReadContext& context);
std::vector<Image> ReadImageFile(ByteSpan file);

// The error for a file of no format that we read. It says what the file is, where that is known.
[[noreturn]] void ThrowNotAnImage(ByteSpan file);

// A whole file with the samples as they are; see convert.h for images that the format cannot
// hold. `format` is PNG, which takes one image, TIFF, or one of the four Netpbm formats.
Bytes WriteImageFile(std::vector<Image> images, SourceFormat format);

}  // namespace splaypix::core
