#pragma once

#include <string_view>

#include "codec/base/workers.h"
#include "formats/container/image.h"
#include "formats/container/writer.h"
#include "formats/other_formats/png/deflate.h"

namespace splaypix::core {

// Whether PNG has a colour type and bit depth for these samples as they are.
bool PngHolds(const ImageInfo& info);

// Writes the samples and chunks as they are. Throws unless PngHolds() the image.
void WritePng(const Image& image, PngEffort effort, Workers& workers, const ByteSink& sink,
              const Progress& progress = {});

// The parts of WritePng().

inline bool IsInterlacedPng(const ImageInfo& info) {
  return info.source == SourceFormat::kPng && info.source_variant;
}

void WriteAnimatedPng(const Image& image, PngEffort effort, Workers& workers, const ByteSink& sink,
                      const Progress& progress);

// The signature and the header, of an image that PNG holds.
void WritePngStart(const ImageInfo& info, const ByteSink& sink);
void WritePngChunk(std::string_view type, ByteSpan data, const ByteSink& sink);
// One whose data starts with a sequence number, as an animation's do.
void WriteNumberedPngChunk(std::string_view type, uint32_t number, ByteSpan data,
                           const ByteSink& sink);
// Writes nothing for the types that are only ours.
void WriteKeptChunk(const Chunk& chunk, const ByteSink& sink);
// The end chunk, and what followed it in the source.
void WritePngEnd(const ImageInfo& info, const ByteSink& sink);

}  // namespace splaypix::core
