// TIFF's reader, and its writer on a record of tags from an untrusted .spz file.
#include <algorithm>

#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/image_file.h"
#include "formats/other_formats/tiff/tag_record.h"
#include "formats/other_formats/tiff/tiff.h"
#include "tests/files/tiff_fixtures.h"
#include "tests/fuzz/targets.h"

namespace splaypix::fuzz {
namespace {

using namespace core;

constexpr Limits kTiffLimits{.max_pixels = 1 << 14, .max_metadata_bytes = 1 << 20};

bool SameSamples(const Image& a, const Image& b) {
  return a.samples == b.samples && BandFormatOf(a.info) == BandFormatOf(b.info);
}

void ReadAndWriteTiff(ByteSpan file) {
  if (!tiff::HasTiffSignature(file)) return;
  ReadContext context(kTiffLimits);
  const std::vector<Image> images = ReadImageFile(file, context);
  try {
    const std::vector<Image> back = ReadImageFile(WriteImageFile(images, SourceFormat::kTiff));
    Check(std::ranges::equal(back, images, SameSamples), "the pages come back");
  } catch (const Error& error) {
    // A stale count of pages can come to look like a truncated stack.
    Check(!context.warnings().empty(), error.what());
  }
}

// The fixtures, and each of them in the compressions that we write.
std::vector<Bytes> FileSeeds() {
  std::vector<Bytes> seeds = fixtures::TiffAssortment();
  for (const Bytes& file : fixtures::TiffAssortment()) {
    for (const uint64_t compression : {2, 3, 4, 5, 8, 32773, 34925, 50000}) {
      std::vector<Image> images = ReadImageFile(file);
      for (Image& image : images) {
        tiff::TagRecord record = tiff::ReadRecord(image.info, {}).value_or(tiff::TagRecord());
        record.tags.Set(tiff::kCompression, tiff::kShort, compression);
        record.tags.Set(tiff::kPredictor, tiff::kShort, 1 + seeds.size() % 3);
        image.info.chunks.back() = tiff::RecordChunk(record);
      }
      seeds.push_back(WriteImageFile(images, SourceFormat::kTiff));
    }
  }
  return seeds;
}

const std::vector<std::vector<Image>>& TiffSources() {
  static const std::vector<std::vector<Image>> sources = [] {
    std::vector<std::vector<Image>> all;
    for (const Bytes& file : fixtures::TiffAssortment()) all.push_back(ReadImageFile(file));
    return all;
  }();
  return sources;
}

// A byte that chooses the pages, one that chooses a page, one that chooses its chunk, and the data.
void WriteAnyRecord(ByteSpan bytes) {
  ByteReader in(bytes);
  std::vector<Image> images = TiffSources()[in.Byte() % TiffSources().size()];
  ImageInfo& info = images[in.Byte() % images.size()].info;
  Chunk& chunk = info.chunks[in.Byte() % info.chunks.size()];
  chunk.data = CopyOf(in.rest());
  ImageInfo stripped = info;
  StripTiffTags(stripped, kTiffLimits);
  // The tags may make the file one that is refused, or hide bare pages, but change no sample.
  const std::vector<Image> back = ReadImageFile(WriteImageFile(images, SourceFormat::kTiff));
  Check(SameSamples(back[0], images[0]), "the first page comes back");
  Check(back.size() != images.size() || std::ranges::equal(back, images, SameSamples),
        "the pages come back");
}

std::vector<Bytes> RecordSeeds() {
  std::vector<Bytes> seeds;
  for (size_t source = 0; source < TiffSources().size(); ++source) {
    for (size_t page = 0; page < TiffSources()[source].size(); ++page) {
      uint8_t number = 0;
      for (const Chunk& chunk : TiffSources()[source][page].info.chunks) {
        seeds.push_back({static_cast<uint8_t>(source), static_cast<uint8_t>(page), number++});
        Append(seeds.back(), chunk.data);
      }
    }
  }
  return seeds;
}

}  // namespace

std::vector<Target> TiffTargets() {
  return {{"tiff", ReadAndWriteTiff, FileSeeds}, {"tiff_record", WriteAnyRecord, RecordSeeds}};
}

}  // namespace splaypix::fuzz
