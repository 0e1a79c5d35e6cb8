#include <cmath>
#include <cstdlib>
#include <cstring>

#include "formats/container/budget.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/tiff/batches.h"
#include "formats/other_formats/tiff/compression.h"
#include "formats/other_formats/tiff/structure.h"
#include "formats/other_formats/tiff/tiff.h"

namespace splaypix::core {
namespace {

using namespace tiff;

// GDAL's no-data value as a sample, or 0 where there is none that fits.
uint64_t NoData(const StoredPage& page) {
  const BandFormat format = BandFormatOf(page.layout.info);
  const std::string text(page.record.tags.Text(kNoData).substr(0, 400));  // -DBL_MAX has 310
  if (format.type == SampleType::kFloat) {
    if (page.layout.bits == 64) return std::bit_cast<uint64_t>(std::strtod(text.c_str(), nullptr));
    return page.layout.bits == 32 ? std::bit_cast<uint32_t>(std::strtof(text.c_str(), nullptr)) : 0;
  }
  const int spare = 64 - format.bits;
  const uint64_t number = std::strtoull(text.c_str(), nullptr, 10), high = number << spare;
  const bool is_signed = format.type == SampleType::kSigned;
  const uint64_t kept = is_signed ? static_cast<int64_t>(high) >> spare : high >> spare;
  return kept == number ? number : 0;
}

void Fill(const TiffRows& rows, uint64_t sample, Image& image) {
  const size_t size = BandFormatOf(image.info).sample_bytes();
  const PixelView area = image.view().Crop(rows.area);
  for (size_t y = 0; y < area.height; ++y) {
    for (size_t x = 0; x < area.width; ++x) {
      for (size_t band = rows.first_band; band < rows.first_band + rows.bands; ++band) {
        std::memcpy(area.Pixel(x, y) + band * size, &sample, size);
      }
    }
  }
}

void ReadSegments(ByteSpan file, const StoredPage& page, uint64_t first, uint64_t end,
                  Image& image) {
  const Layout& layout = page.layout;
  const auto codec =
      layout.compression == kUncompressed ? nullptr : MakeCodec(page.record.tags, layout);
  for (uint64_t i = first; i < end; ++i) {
    const TiffRows rows = layout.Segment(i);
    const ByteSpan stored = file.subspan(page.segments[i].offset, page.segments[i].size);
    if (stored.empty()) {
      Fill(rows, NoData(page), image);
    } else if (!codec && !layout.reversed_bits) {
      UnpackRows(stored.data(), rows, image);
    } else {
      Bytes bytes = CopyOf(stored);
      if (layout.reversed_bits) ReverseBits(bytes);
      if (codec) bytes = codec->Decompress(std::move(bytes), layout.StoredRows(rows));
      if (codec) UndoPredictor(layout.prediction(), bytes, rows.row_bytes());
      UnpackRows(bytes.data(), rows, image);
    }
  }
}

// In the order of the file. Strips that follow each other are one place, and of several that
// overlap only the first counts.
void NotePlaces(std::span<const StoredPage> pages, ReadContext& context) {
  std::vector<PixelPlace> places;
  for (size_t image = 0; image < pages.size(); ++image) {
    const StoredPage& page = pages[image];
    for (size_t i = 0; i < page.segments.size(); ++i) {
      const TiffRows rows = page.layout.Segment(i);
      const Extent extent{page.segments[i].offset, rows.row_bytes() * rows.area.height};
      if (page.segments[i].size == 0) continue;
      PixelPlace* last = places.empty() ? nullptr : &places.back();
      if (last != nullptr && last->image == image && last->offset + last->size == extent.offset &&
          last->tiff.first_band == rows.first_band && last->tiff.area.x == rows.area.x &&
          last->tiff.area.y + last->tiff.area.height == rows.area.y) {
        last->tiff.area.height += rows.area.height;
        last->size += extent.size;
      } else {
        places.push_back({image, extent.offset, extent.size, PixelStorage::kTiffRows, {}, 0, rows});
      }
    }
  }
  std::ranges::stable_sort(places, {}, &PixelPlace::offset);
  size_t done = 0;
  for (const PixelPlace& place : places) {
    if (place.offset < done) continue;
    context.NotePixels(place);
    done = place.offset + place.size;
  }
}

}  // namespace

TiffReader::TiffReader(ByteSpan file, ReadContext& context, std::function<void()> pause)
    : file_(file), pause_(std::move(pause)), pages_(FindPages(file, context, pause_)) {
  Budget budget(context.limits());
  for (const StoredPage& page : pages_) {
    budget.SpendImage(page.layout.info);
    if (page.layout.compression != kUncompressed)
      compression_ = MethodOf(page.layout.compression).name;
  }
  if (!context.is_exact()) return;
  if (compression_ != nullptr) {
    ThrowUnsupportedFile(std::string("--exact cannot give a TIFF with ") + compression_ +
                         " compression back, only an uncompressed one");
  }
  NotePlaces(pages_, context);
}

TiffReader::~TiffReader() = default;

size_t TiffReader::page_count() const { return pages_.size(); }

Image TiffReader::ReadPage(size_t index, Workers& workers) const {
  const StoredPage& page = pages_[index];
  Image image{page.layout.info, {}};
  TagRecord record = page.record;
  MoveToChunks(record, image.info);
  image.info.chunks.push_back(RecordChunk(std::move(record)));
  image.samples.resize(image.row_bytes() * image.info.height);
  ForEachBatch(page.layout, workers, [&](uint64_t first, uint64_t end) {
    ReadSegments(file_, page, first, end, image);
    pause_();
  });
  return image;
}

}  // namespace splaypix::core
