#pragma once

#include <vector>

#include "codec/base/workers.h"
#include "formats/container/image.h"
#include "formats/container/writer.h"
#include "formats/other_formats/png/deflate.h"

namespace splaypix::core {

// The rows of an interlacing pass that has any, or of a whole image.
struct PassSize {
  size_t rows, row_bytes;  // without the byte that names the filter
};
std::vector<PassSize> PassSizes(ConstPixelView pixels, bool interlaced);

// The image data before it is deflated, with one of `filters` for each row of each pass.
void AppendFilteredRows(ConstPixelView pixels, bool interlaced, ByteSpan filters, Bytes& out);

// Makes the zlib stream of a PNG's image data. Bands of rows are filtered and deflated in
// parallel, and reach the sink in order. The bytes do not depend on the number of threads.
void WriteImageData(ConstPixelView pixels, bool indexed, bool interlaced, PngEffort effort,
                    Workers& workers, const ByteSink& sink, const Progress& progress = {});

}  // namespace splaypix::core
