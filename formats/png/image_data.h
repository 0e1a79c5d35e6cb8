#pragma once

#include "codec/base/workers.h"
#include "formats/png/deflate.h"
#include "formats/spz/image.h"
#include "formats/spz/writer.h"

namespace splaypix::core {

// Makes the zlib stream of a PNG's image data. Bands of rows are filtered and deflated in
// parallel, and reach the sink in order. The bytes do not depend on the number of threads.
void WriteImageData(ConstPixelView pixels, bool indexed, bool interlaced, PngEffort effort,
                    Workers& workers, const ByteSink& sink, const Progress& progress = {});

}  // namespace splaypix::core
