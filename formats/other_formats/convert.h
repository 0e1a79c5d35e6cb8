// Fits an image to a format that it did not come from.
#pragma once

#include <string>
#include <vector>

#include "formats/container/image.h"

namespace splaypix::core {

// The format to give an image back in: its source's, or else one that holds it.
SourceFormat DefaultOutputFormat(const ImageInfo& info);

// The simplest of the four Netpbm formats that holds the image.
SourceFormat NetpbmFormatFor(const ImageInfo& info);

// Applies the palette and the transparency. The animation stays as it is.
void ExpandToRgba(Image& image);

// Makes the image one that `format` can be given, and for PNG and Netpbm sets its `source` to that.
// Throws where bands, their type, colour or transparency would be lost. Returns warnings of every
// other change that a user could mind: rescaled samples, and metadata or frames that are left out.
std::vector<std::string> ConvertTo(SourceFormat format, Image& image);

}  // namespace splaypix::core
