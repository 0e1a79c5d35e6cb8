// libpng interprets, reorders and drops chunks, and limits their size and number. So the chunks
// are walked here.
#include "formats/other_formats/png/png_reader.h"

#include <algorithm>
#include <array>
#include <bit>
#include <string>

#include "formats/container/deflate.h"
#include "formats/container/png_frames.h"
#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/png/chunks.h"
#include "formats/other_formats/png/row_reader.h"

namespace splaypix::core {
namespace {

constexpr unsigned kPaletteColourType = 3;

// Whether the pixels would look different without the chunk.
bool ShapesPixels(std::string_view type, const ImageInfo& info) {
  return type == "IHDR" || type == "IDAT" || type == "tRNS" || (type == "PLTE" && info.indexed) ||
         IsAnimationChunkType(type);
}

void CheckChecksum(const PngChunk& chunk, const ImageInfo& info, ReadContext& context) {
  if (chunk.HasRightChecksum()) return;
  const std::string flaw = "its " + std::string(chunk.type) + " chunk fails its checksum";
  if (ShapesPixels(chunk.type, info)) ThrowDamaged("the PNG is damaged: " + flaw);
  context.Warn(flaw + ", and may be damaged");
}

ImageInfo ParseHeader(const PngChunk& chunk, ReadContext& context) {
  if (chunk.type == "CgBI") {
    ThrowUnsupportedFile("this is Apple's CgBI variant of PNG, which is not supported");
  }
  if (chunk.type != "IHDR" || chunk.data.size() != 13) ThrowDamaged("the PNG has no valid header");
  CheckChecksum(chunk, {}, context);
  const ByteSpan data = chunk.data;
  const unsigned depth = data[8], colour = data[9];
  constexpr std::array<int, 7> kChannels = {1, 0, 3, 1, 2, 0, 4};
  ImageInfo info;
  info.indexed = colour == kPaletteColourType;
  info.format.channels = colour < kChannels.size() ? kChannels[colour] : 0;
  if (info.format.channels == 0 || !std::has_single_bit(depth) ||
      depth > (info.indexed ? 8U : 16U) || (depth < 8 && info.format.channels > 1)) {
    ThrowDamaged("PNG has no colour type " + std::to_string(colour) + " of " +
                 std::to_string(depth) + " bits");
  }
  if (data[10] != 0 || data[11] != 0 || data[12] > 1) {
    ThrowDamaged("the PNG names an unknown compression, filter or interlace method");
  }
  info.width = BigEndian(data.first(4));
  info.height = BigEndian(data.subspan(4, 4));
  context.Admit(info.width, info.height);
  info.format.maxval = (1U << depth) - 1;
  info.source = SourceFormat::kPng;
  info.source_variant = data[12] == 1;
  return info;
}

bool IsLeftOut(std::string_view type) {
  return type == kTailChunk || type == kTupleTypeChunk || type == "iDOT" ||
         type == "mARK";  // these two hold offsets into the old deflate stream
}

// Null unless the file has an animation whose every frame can be read.
std::shared_ptr<Animation> FindAnimation(ByteSpan file, ImageInfo info, const Limits& limits) {
  std::vector<ChunkView> chunks;
  bool after_pixels = false, announced = false;
  for (size_t at = kPngHeaderEnd;;) {
    const std::optional<PngChunk> chunk = PngChunkAt(file, at);
    if (!chunk || chunk->is_cut || chunk->type == "IEND" || (after_pixels && !announced)) break;
    at += chunk->whole.size();
    announced |= chunk->type == "acTL";
    after_pixels |= chunk->type == "IDAT";
    if (chunk->type == "IDAT" || IsLeftOut(chunk->type)) continue;
    if (chunks.size() > limits.max_metadata_bytes / sizeof(Chunk)) return nullptr;
    chunks.push_back({chunk->type, chunk->data, after_pixels});
    if ((chunk->type == "PLTE" || chunk->type == "tRNS") &&
        FindChunk(info, chunk->type) == nullptr) {
      info.chunks.push_back({std::string(chunk->type), CopyOf(chunk->data)});
    }
  }
  const std::shared_ptr<Animation> animation = FramesInChunks(info, chunks, limits);
  return animation && IsWhollyReadable(*animation) ? animation : nullptr;
}

void KeepChunk(const PngChunk& chunk, bool after_pixels, ImageInfo& info, ReadContext& context) {
  const std::string type(chunk.type);
  if (type == "IHDR") ThrowDamaged("the PNG has two headers");
  if (type == kTailChunk || type == kTupleTypeChunk) {
    return context.WarnOfLoss("its chunk with the reserved name " + type + " is not kept");
  }
  if (IsLeftOut(type)) return;
  if (type == "dSIG" || type == "caBX" || type == "seAl" || type == "sEAl") {
    context.WarnOfLoss("the signature in its " + type +
                       " chunk covers the file's bytes, and will not verify after decoding; "
                       "--exact keeps it valid");
  }
  context.AdmitMetadata(sizeof(Chunk) + chunk.data.size());
  info.chunks.push_back({type, CopyOf(chunk.data), after_pixels});
}

void KeepTail(ByteSpan tail, ImageInfo& info, ReadContext& context) {
  if (tail.empty()) return;
  context.AdmitMetadata(tail.size());
  context.AddChunk(info, {kTailChunk, {}, true});
  info.chunks.back().data = CopyOf(tail);
}

bool LacksFrames(const ImageInfo& info) {
  const Chunk* summary = FindChunk(info, "acTL");
  if (summary == nullptr || summary->data.size() < 4) return false;
  uint64_t frames = 0;
  bool awaits_data = false;
  for (const Chunk& chunk : info.chunks) {
    if (chunk.type == "fcTL") ++frames, awaits_data = chunk.after_pixels;
    if (chunk.type == "fdAT") awaits_data = false;
  }
  return awaits_data || frames < BigEndian(ByteSpan(summary->data).first(4));
}

// The chunks stop short of an end chunk, and `rest` is all that is left.
void EndEarly(ByteSpan rest, const ImageData& pixels, const ImageInfo& info, ReadContext& context) {
  const std::optional<PngChunk> cut = PngChunkAt(rest, 0);
  const std::string flaw = cut ? "is truncated inside its " + std::string(cut->type) + " chunk"
                           : rest.size() < 8
                               ? "is truncated: it has no end chunk"
                               : "is damaged: a chunk has an impossible name or length";
  if (pixels.begin == 0 || LacksFrames(info) || (cut && ShapesPixels(cut->type, info))) {
    ThrowDamaged("the PNG " + flaw);
  }
  context.Warn("it " + flaw + "; every pixel is there");
}

ImageData WalkChunks(ByteSpan file, Image& image, ReadContext& context) {
  ImageInfo& info = image.info;
  ImageData pixels;
  for (size_t at = kPngHeaderEnd, pixels_end = 0;;) {
    const std::optional<PngChunk> chunk = PngChunkAt(file, at);
    if (!chunk || (chunk->is_cut && chunk->type != "IDAT")) {
      EndEarly(file.subspan(at), pixels, info, context);
      break;
    }
    if (!chunk->is_cut) CheckChecksum(*chunk, info, context);
    const size_t end = at + chunk->whole.size();
    if (chunk->type == "IEND") {
      if (!chunk->data.empty()) context.WarnOfLoss("the bytes inside its IEND chunk are not kept");
      KeepTail(file.subspan(end), info, context);
      break;
    }
    if (chunk->type == "IDAT") {
      if (pixels.begin == 0) pixels.begin = pixels_end = at;
      if (pixels_end != at) context.Warn("its image data is interrupted by another chunk");
      pixels_end = end;
      pixels.deflated_bytes += chunk->data.size();
      pixels.is_cut = chunk->is_cut;
    } else if (!image.animation || !IsAnimationChunkType(chunk->type)) {
      KeepChunk(*chunk, pixels.begin != 0, info, context);
    }
    at = end;
  }
  if (pixels.begin == 0) ThrowDamaged("the PNG has no image data");
  return pixels;
}

void CheckPalette(const ImageInfo& info) {
  const Chunk* palette = FindChunk(info, "PLTE");
  if (palette == nullptr || palette->after_pixels || palette->data.empty() ||
      palette->data.size() % 3 != 0 || palette->data.size() > 768) {
    ThrowDamaged("the PNG has no valid palette");
  }
}

}  // namespace

Image ReadPng(ByteSpan file, ReadContext& context) {
  if (file.size() < kPngSignature.size()) ThrowDamaged("the PNG is truncated");
  if (!TextOf(file).starts_with(kPngSignature)) {
    ThrowDamaged("the PNG's signature is damaged, as by a transfer in text mode");
  }
  if (file.size() < kPngHeaderEnd) ThrowDamaged("the PNG is truncated inside its header");
  Image image{ParseHeader(PngChunkAt(file, kPngSignature.size()).value_or(PngChunk{}), context),
              {}};
  const ImageInfo& info = image.info;
  image.animation = FindAnimation(file, info, context.limits());
  const ImageData pixels = WalkChunks(file, image, context);
  if (info.indexed) CheckPalette(info);

  const uint64_t row_bits =
      uint64_t{info.width} * info.format.channels * std::bit_width(info.format.maxval);
  if (row_bits / 8 * info.height / kMaxDeflateRatio > pixels.deflated_bytes) {
    ThrowDamaged(pixels.is_cut ? "the PNG is truncated inside its image data"
                               : "the PNG has too little image data for its size");
  }
  ReadPngRows(file, pixels, image, context);
  return image;
}

}  // namespace splaypix::core
