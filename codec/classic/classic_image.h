// The papers' image pipeline, which predicts nothing: the pixels are put in the order of a curve
// and split into planes of bytes, and each plane is a message for one of the papers' coders.
#pragma once

#include <cstdint>
#include <string>

#include "codec/base/bytes.h"
#include "codec/base/pixels.h"
#include "codec/classic/coders.h"

namespace splaypix::core {

// Files store the numbers of both enumerations.
enum class ClassicCurve : uint8_t { kHilbert, kRaster };
enum class ClassicPlanes : uint8_t { kRgb, kYuv };

struct ClassicOptions {
  CoderOptions coding;  // without a key
  ClassicCurve curve = ClassicCurve::kHilbert;
  ClassicPlanes planes = ClassicPlanes::kYuv;  // has no effect on grey or indexed pixels
};

// The result names its own options. It shows what the coder really spends, so it may be larger than
// the samples.
Bytes EncodeClassicBlock(ConstPixelView block, const ClassicOptions& options);

// `block` has the size and format that were encoded. Bad data either throws or gives wrong pixels,
// none above the format's maxval.
void DecodeClassicBlock(ByteSpan data, PixelView block);

// Such as "splay, 16 states, hilbert, yuv". Throws where the block's start is damaged.
std::string DescribeClassicBlock(ByteSpan data);

}  // namespace splaypix::core
