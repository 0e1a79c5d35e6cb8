// The readers of other formats. What they accept must also survive being written and read again.
#include <algorithm>

#include "formats/container/reader.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/convert.h"
#include "formats/other_formats/identify.h"
#include "formats/other_formats/image_file.h"
#include "formats/other_formats/netpbm/netpbm.h"
#include "tests/files/fixtures.h"
#include "tests/frames/clips.h"
#include "tests/fuzz/targets.h"

namespace splaypix::fuzz {
namespace {

using namespace core;

void CheckWritten(const Image& image, bool same_chunks) {
  try {
    const Bytes file = WriteImageFile({image}, image.info.source);
    const std::vector<Image> back = ReadImageFile(file);
    if (image.animation) {
      Check(back[0].animation && fixtures::FramesOf(back[0]) == fixtures::FramesOf(image),
            "the frames come back");
    }
    Check(back.size() == 1 && back[0].samples == image.samples, "the samples come back");
    Check(!same_chunks || back[0].info == image.info, "the type and chunks come back");
  } catch (const Error& error) {
    Check(false, error.what());
  }
}

void ReadAndWrite(Bytes file, SourceFormat family) {
  if (ReadableFormat(file) != family) return;
  // As the command does, take away the bytes that the reader says it has passed.
  size_t wiped = 0;
  ReadContext context({.max_pixels = 1 << 14, .max_metadata_bytes = 1 << 20}, [&](size_t offset) {
    for (; wiped < std::min(offset, file.size()); ++wiped) file[wiped] = 0;
  });
  for (Image& image : ReadImageFile(file, context)) {
    Check(image.samples.size() == image.row_bytes() * image.info.height, "all rows are there");
    const SourceFormat source = image.info.source;
    if (image.animation) {
      const Bytes packed = fixtures::EncodeClip(image, Level::kFast);
      const SpzReader reader(packed);
      Workers workers;
      Check(fixtures::FramesOf(reader.DecodeImage(0, workers)) == fixtures::FramesOf(image),
            "the frames survive coding");
    }
    ConvertTo(DefaultOutputFormat(image.info), image);
    // The long lines of a PAM are broken, with a warning.
    const bool may_change = source == SourceFormat::kPam && !context.warnings().empty();
    CheckWritten(image, image.info.source == source && !may_change);
    std::erase_if(image.info.chunks, [](const Chunk& chunk) { return chunk.type == kTailChunk; });
    ConvertTo(IsNetpbm(source) ? SourceFormat::kPng : NetpbmFormatFor(image.info), image);
    CheckWritten(image, false);
  }
}

// Mends the checksums, or hardly a change would get past them.
void ReadAndWritePng(ByteSpan bytes) {
  Bytes file(bytes.begin(), bytes.end());
  try {
    const Bytes mended = fixtures::JoinPng(fixtures::SplitPng(bytes));
    std::copy(mended.begin() + 8, mended.end(), file.begin() + 8);
  } catch (const Error&) {
    // It is truncated, and goes to the reader as it is.
  }
  ReadAndWrite(file, SourceFormat::kPng);
}

std::vector<Bytes> Seeds(const char* name, SourceFormat family) {
  std::vector<Bytes> seeds = fixtures::Assortment(name);
  if (family == SourceFormat::kGif || family == SourceFormat::kPng) {
    seeds.push_back(fixtures::FileOf(fixtures::DitheredClip(3), family));
    seeds.push_back(
        fixtures::FileOf(fixtures::RandomClip(fixtures::MakeImage(9, 7, {1, 3}), 1), family));
  }
  return seeds;
}

Target ReaderTarget(const char* name, SourceFormat family) {
  return {name,
          [=](ByteSpan bytes) {
            ReadAndWrite({bytes.begin(), bytes.end()}, family);
          },
          [=] { return Seeds(name, family); }};
}

}  // namespace

std::vector<Target> ImageFileTargets() {
  return {{"png", ReadAndWritePng, [] { return Seeds("png", SourceFormat::kPng); }},
          ReaderTarget("netpbm", SourceFormat::kPam),
          ReaderTarget("bmp", SourceFormat::kBmp),
          ReaderTarget("tga", SourceFormat::kTga),
          ReaderTarget("gif", SourceFormat::kGif),
          ReaderTarget("jpeg", SourceFormat::kJpeg)};
}

}  // namespace splaypix::fuzz
