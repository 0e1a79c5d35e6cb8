// Programs that write animations make a pixel transparent where it did not change. Such holes spoil
// prediction and hide motion. So they are filled from the reference before a slab is coded, and a
// mask says which of the unchanged pixels were holes: nearly always all of them.
//
// Specification: docs/spec/animation.md, "Holes".
#pragma once

#include "codec/base/bytes.h"
#include "codec/frames/reference.h"

namespace splaypix::core::frames {

// `beneath` is the reference at the slab's place. Gives the mask, which is empty where every
// unchanged pixel is a hole.
Bytes FillHoles(PixelView pixels, ConstPixelView beneath, const Hole& hole);
void PunchHoles(ByteSpan mask, PixelView pixels, ConstPixelView beneath, const Hole& hole);

}  // namespace splaypix::core::frames
