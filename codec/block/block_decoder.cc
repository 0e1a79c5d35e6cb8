// Undoes a block's transforms, from the innermost out. A method occurs at most once on the way in,
// and none has inner blocks of much more than three times its own pixels, which bounds the work.
//
// Specification: docs/spec/block.md, "Methods", and docs/spec/transforms.md.

#include "codec/block/block_codec.h"
#include "codec/block/plain_block.h"
#include "codec/planes/near_lossless.h"
#include "codec/transforms/corrections.h"
#include "codec/transforms/differences.h"
#include "codec/transforms/enlargement.h"
#include "codec/transforms/jfif_planes.h"

namespace splaypix::core {
namespace {

// One block, outer or inner.
struct Job {
  PaletteSpan palette;
  PixelView block;
  Workers& workers;
  BlockTrace* trace;  // may be null

  Rect whole() const { return {0, 0, block.width, block.height}; }
  Job Inner(PaletteSpan inner_palette, PixelView pixels, BlockTrace& inner_trace) const {
    return {inner_palette, pixels, workers, trace != nullptr ? &inner_trace : nullptr};
  }
};

void Decode(ByteSpan data, Method outer, const Job& job);

ByteSpan TakeInner(ByteReader& in, bool last) { return last ? in.rest() : in.Take(in.Varint()); }

void DecodeNear(ByteReader& in, const Job& job) {
  const auto near = static_cast<uint32_t>(in.Varint(UINT16_MAX));
  Decode(in.rest(), Method::kNear, {{}, job.block, job.workers, job.trace});
  if (near > 0) Restore(job.block, near);
}

void DecodeInsets(ByteReader& in, const Job& job) {
  std::vector<Rect> insets(in.Varint(kMostInsets));
  size_t area = 0;
  for (Rect& inset : insets) {
    inset.x = static_cast<uint32_t>(in.Varint(job.block.width - 1));
    inset.y = static_cast<uint32_t>(in.Varint(job.block.height - 1));
    inset.width = static_cast<uint32_t>(in.Varint(job.block.width - inset.x - 1)) + 1;
    inset.height = static_cast<uint32_t>(in.Varint(job.block.height - inset.y - 1)) + 1;
    area += size_t{inset.width} * inset.height;
  }
  if (area > job.block.pixel_count()) ThrowDamaged("the insets are larger than their block");
  Decode(TakeInner(in, insets.empty()), Method::kInsets, job);
  for (const Rect& inset : insets) {
    BlockTrace trace;
    Decode(TakeInner(in, &inset == &insets.back()), Method::kInsets,
           job.Inner(job.palette, job.block.Crop(inset), trace));
    if (job.trace == nullptr) continue;
    trace.MarkAll(kInsetTile);
    job.trace->Cover(trace, inset);
  }
}

void DecodeEnlarged(ByteReader& in, const Job& job) {
  const Enlargement enlargement = Enlargement::Read(in, job.block.width, job.block.height);
  const PixelBuffer inner = enlargement.MakeInner(job.block);
  BlockTrace trace;
  Decode(in.rest(), Method::kEnlarged, job.Inner(job.palette, inner.view(), trace));
  enlargement.Undo(inner.view(), job.block);
  if (job.trace == nullptr) return;
  *job.trace = BlockTrace::Blank(job.block.width, job.block.height);
  job.trace->Cover(trace, job.whole());
  job.trace->MarkAll(kEnlargedTile);
}

void DecodeJfif(ByteReader& in, const Job& job) {
  if (!MayBeJfif(job.block.format)) ThrowDamaged("JFIF planes do not fit the type of pixel");
  const ChromaSampling sampling = ChromaSampling::Read(in);
  const Corrections corrections = Corrections::Read(in, job.block);
  std::vector<PixelBuffer> buffers = MakeJfifPlanes(sampling, job.block);
  if (!corrections.empty()) buffers.push_back(corrections.MakeInner());
  std::vector<ByteSpan> data(buffers.size());
  for (ByteSpan& part : data) part = TakeInner(in, &part == &data.back());
  std::vector<BlockTrace> traces(buffers.size());
  job.workers.ForEach(buffers.size(), [&](size_t i) {
    Decode(data[i], Method::kJfif, job.Inner({}, buffers[i].view(), traces[i]));
  });
  ConvertJfifPlanes(sampling, buffers, job.block);
  if (!corrections.empty()) corrections.Correct(buffers.back().view(), job.block);
  if (job.trace == nullptr) return;
  *job.trace = std::move(traces[0]);
  for (size_t i = 1; i < traces.size(); ++i) job.trace->AddBits(traces[i], job.whole());
  job.trace->MarkAll(kJfifTile);
}

void DecodeDifferences(ByteReader& in, const Job& job) {
  const Differences differences = Differences::Read(in, job.block.format);
  PixelView inner = job.block;
  inner.format = differences.InnerFormat();
  Decode(in.rest(), Method::kDifferences, {{}, inner, job.workers, job.trace});
  differences.UndoInPlace(job.block);
  if (job.trace != nullptr) job.trace->MarkAll(kDifferencesTile);
}

void Decode(ByteSpan data, Method outer, const Job& job) {
  ByteReader in(data);
  const auto method = static_cast<Method>(in.Byte());
  if (IsPlain(method)) {
    return DecodePlainBlock(method, in.rest(), job.palette, job.block, job.workers, job.trace);
  }
  // An order that is not allowed today may be in a newer version.
  if (method <= outer) throw Error(Fault::kUnsupported, "unknown order of block methods");
  switch (method) {
    case Method::kNear:
      return DecodeNear(in, job);
    case Method::kInsets:
      return DecodeInsets(in, job);
    case Method::kEnlarged:
      return DecodeEnlarged(in, job);
    case Method::kJfif:
      return DecodeJfif(in, job);
    case Method::kDifferences:
      return DecodeDifferences(in, job);
    default:
      throw Error(Fault::kUnsupported, "unknown block method");
  }
}

}  // namespace

void DecodeBlock(ByteSpan data, PaletteSpan palette, PixelView block, Workers& workers,
                 BlockTrace* trace) {
  Decode(data, Method::kRaw, {palette, block, workers, trace});
}

}  // namespace splaypix::core
