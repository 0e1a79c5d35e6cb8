// A block of any bands, or of a page in a stack, to the blocks of the main path and back.
//
// The coders know only planes of up to 16 unsigned bits, and gain only where neighbours are close
// in value. Three reversible steps bring any samples to that:
//
//   1. A number map (number_map.h) gives each sample a code of 32 bits that moves as the measured
//      quantity does. What no neighbour could foretell, such as the last bits of a noisy float, is
//      set aside in the tail. A sample that has no code, such as NaN, gets a mark instead.
//   2. A prediction (prediction.h) takes off what earlier bands and the page before tell.
//   3. The residuals of a few bands make a sheet (sheet.h), an image that is coded as any other.
//
// Specification: docs/spec/samples.md.
#pragma once

#include "codec/bands/band_format.h"
#include "codec/bands/samples.h"
#include "codec/base/bytes.h"
#include "codec/base/level.h"
#include "codec/base/workers.h"
#include "codec/block/block_trace.h"
#include "codec/block/method.h"

namespace splaypix::core {

inline bool UsesPageBefore(ByteSpan block) {
  return !block.empty() && block[0] == ByteOf(Method::kStacked);
}
inline bool IsBandBlock(ByteSpan block) {
  return UsesPageBefore(block) || (!block.empty() && block[0] == ByteOf(Method::kBands));
}

// What both directions are told beside the pixels.
struct BandContext {
  BandFormat format;
  const bands::PageBlock* before = nullptr;  // the same block of the page before, if it may be used
  bands::Codes* codes = nullptr;  // if not null, gets those of a band block, for the next page
};

// No sample may be outside the format's bits. The result is a band block, or a raw one if that is
// smaller. It does not depend on the processor or on `workers`.
Bytes EncodeBandBlock(ConstPixelView block, const BandContext& context, const Request& request,
                      Workers& workers);

// For an ordinary image: a band block if the page before makes that smaller, else EncodeBlock()'s.
Bytes EncodeOrdinaryPage(ConstPixelView block, const BandContext& context, const Request& request,
                         Workers& workers);

// `data` is a band block, and `context.before` is set if it uses that.
void DecodeBandBlock(ByteSpan data, const BandContext& context, PixelView block, Workers& workers,
                     BlockTrace* trace = nullptr);

}  // namespace splaypix::core
