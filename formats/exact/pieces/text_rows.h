// Samples as decimal text, with any spacing: "Text rows" in docs/spec/exact.md.
//
// What stands before each number is its *gap*: white space, comments and leading zeros. A file has
// few different gaps, and which comes next follows from the place in the line and in the row.
#pragma once

#include "codec/base/bytes.h"
#include "codec/base/pixels.h"
#include "formats/container/writer.h"

namespace splaypix::core {

// The coded gaps of `text`, which holds the samples of `pixels` and ends with the last. In a plain
// PBM the samples are `inverted`, and need no gap between them.
Bytes DescribeSpacing(ConstPixelView pixels, bool inverted, ByteSpan text);

void WriteTextRows(ConstPixelView pixels, bool inverted, ByteSpan spacing, const ByteSink& sink);

}  // namespace splaypix::core
