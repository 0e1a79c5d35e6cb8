#pragma once

#include "codec/base/workers.h"
#include "formats/png/deflate.h"
#include "formats/spz/image.h"
#include "formats/spz/writer.h"

namespace splaypix::core {

// Whether PNG has a colour type and bit depth for these samples as they are.
bool PngHolds(const ImageInfo& info);

// Writes the samples and chunks as they are. Throws unless PngHolds() the image.
void WritePng(const Image& image, PngEffort effort, Workers& workers, const ByteSink& sink,
              const Progress& progress = {});

}  // namespace splaypix::core
