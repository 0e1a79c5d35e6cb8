// Specification: docs/spec/animation.md, "Timeline record".
#pragma once

#include "codec/base/bytes.h"
#include "formats/container/animation.h"
#include "formats/container/budget.h"

namespace splaypix::core {

// Both check the timeline against its image, and count the work of its frames.
Bytes EncodeTimelineRecord(const Timeline& timeline, const ImageInfo& image, Budget& budget);
Timeline ReadTimelineRecord(ByteSpan record, const ImageInfo& image, Budget& budget);

}  // namespace splaypix::core
