#include "formats/exact/exact_record.h"

#include <algorithm>
#include <string>

#include "formats/container/animation.h"
#include "formats/container/checksum.h"
#include "formats/container/metadata_record.h"
#include "formats/exact/describe.h"
#include "formats/other_formats/identify.h"
#include "formats/other_formats/netpbm/netpbm.h"

namespace splaypix::core {
namespace {

constexpr size_t kHashBytes = 8;

Bytes HashOf(ByteSpan source) {
  const uint64_t hash = Hash64(source);
  Bytes bytes;
  for (size_t i = 0; i < kHashBytes; ++i) bytes.push_back(static_cast<uint8_t>(hash >> 8 * i));
  return bytes;
}

// What all pieces together may make. A byte passes through a few of them, and as text a sample
// takes several.
uint64_t MostBytes(std::span<const Image> images, const Limits& limits) {
  uint64_t most = 4 * std::min<uint64_t>(limits.max_metadata_bytes, uint64_t{1} << 60);
  for (const Image& image : images) most += 16 * uint64_t{image.samples.size()};
  if (const Animation* animation = images[0].animation.get()) {
    most += 16 * animation->own_pixels() * images[0].info.format.pixel_bytes();
  }
  return most;
}

Bytes Seal(ByteSpan file, const Piece& piece, const Limits& limits) {
  Budget(limits).SpendMetadata(piece.size());
  Bytes record = HashOf(file);
  Append(record, PackList(piece));
  return record;
}

Bytes Rebuild(ByteSpan record, std::span<const Image> images, const Limits& limits) {
  ByteReader in(record);
  const ByteSpan hash = in.Take(kHashBytes);
  Budget budget(limits);
  Bytes inflated;
  const ByteSpan piece = UnpackList(in, budget, inflated);
  if (!in.rest().empty()) ThrowDamaged("it has bytes to spare");
  Bytes source = RebuildPiece(piece, images, MostBytes(images, limits));
  if (!std::ranges::equal(HashOf(source), hash)) ThrowDamaged("the result is not the source");
  return source;
}

}  // namespace

bool HasExactSupport(SourceFormat format) {
  return format == SourceFormat::kPng || format == SourceFormat::kBmp ||
         format == SourceFormat::kTga || format == SourceFormat::kGif ||
         format == SourceFormat::kTiff || IsNetpbm(format);
}

void RequireExactSupport(SourceFormat format) {
  if (HasExactSupport(format)) return;
  std::string name(FormatName(format));
  for (char& letter : name) letter = static_cast<char>(letter - 'a' + 'A');
  throw Error(Fault::kUnsupported, "--exact cannot give a " + name + " file back yet");
}

Bytes MakeExactRecord(ByteSpan file, std::span<const Image> images,
                      std::span<const PixelPlace> places, const Limits& limits) {
  const SourceFormat format = images[0].info.source;
  RequireExactSupport(format);
  for (const deflate::Care care : {deflate::Care::kHopeful, deflate::Care::kThorough}) {
    try {
      Bytes record = Seal(file,
                          format == SourceFormat::kPng   ? DescribePng(file, images[0], care)
                          : format == SourceFormat::kGif ? DescribeGif(file, images, places)
                                                         : DescribeRaster(file, images, places),
                          limits);
      if (std::ranges::equal(Rebuild(record, images, limits), file)) return record;
    } catch (const Error&) {
      // A description that fails its proof gives way to a longer one.
    }
  }
  Bytes record = Seal(file, LiteralPiece(file), limits);
  if (!std::ranges::equal(Rebuild(record, images, limits), file)) {
    ThrowDamaged("it changed while it was being read");
  }
  return record;
}

Bytes RebuildSource(ByteSpan record, std::span<const Image> images, const Limits& limits) {
  try {
    return Rebuild(record, images, limits);
  } catch (const Error& error) {
    if (error.fault() != Fault::kDamaged) throw;
    throw Error(Fault::kDamaged, std::string("the exact record is damaged: ") + error.what());
  }
}

}  // namespace splaypix::core
