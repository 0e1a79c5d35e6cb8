// The encoder's choice of transforms. It is no part of the format.
//
// An enlargement by whole factors and a former JPEG are certain to gain, and are taken unseen. Any
// other block is coded plain first. Only where the survey then promises a good share of that size
// is a transform tried, and the smaller result is kept.
#pragma once

#include "codec/block/coded_block.h"

namespace splaypix::core {

// `level` is fast or default. The result borrows the block and the palette, and is at most one byte
// larger than the samples.
CodedBlock ChooseTransforms(ConstPixelView block, PaletteSpan palette, Level level,
                            Workers& workers);

}  // namespace splaypix::core
