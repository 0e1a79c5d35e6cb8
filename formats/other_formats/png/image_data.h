#pragma once

#include "codec/base/workers.h"
#include "formats/container/image.h"
#include "formats/container/writer.h"
#include "formats/other_formats/png/deflate.h"

namespace splaypix::core {

// Makes the zlib stream of a PNG's image data. Bands of rows are filtered and deflated in
// parallel, and reach the sink in order. The bytes do not depend on the number of threads.
void WriteImageData(ConstPixelView pixels, bool indexed, bool interlaced, PngEffort effort,
                    Workers& workers, const ByteSink& sink, const Progress& progress = {});

}  // namespace splaypix::core
