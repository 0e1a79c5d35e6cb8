// Where each square of a slab comes from in the reference.
//
// Specification: docs/spec/animation.md, "Motion".
#pragma once

#include <vector>

#include "codec/base/bytes.h"
#include "codec/frames/reference.h"
#include "curves/hilbert.h"

namespace splaypix::core::frames {

// Small enough to follow a sprite, and large enough that scrolling costs a few bytes.
inline constexpr int kMotionSide = 16;

// A vector for each square, in the order of the curve. Empty where nothing moved.
using Motion = std::vector<Point>;

// `beneath` is the reference at `place`, where `pixels` lie.
Motion FindMotion(Reference& reference, Rect place, ConstPixelView pixels, ConstPixelView beneath);

Bytes EncodeMotion(Motion motion);
Motion DecodeMotion(ByteSpan data, Rect place);

// Overwrites the squares of `prediction` that moved.
void ApplyMotion(const Motion& motion, Reference& reference, Rect place, PixelView prediction);

}  // namespace splaypix::core::frames
