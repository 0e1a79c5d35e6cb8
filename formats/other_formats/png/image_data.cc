#include "formats/other_formats/png/image_data.h"

#include <libdeflate.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/png/filters.h"

namespace splaypix::core {
namespace {

// Large enough that starting with an empty window costs little, small enough to stay in cache.
constexpr size_t kBandBytes = 512 << 10;

// The pixels of one interlacing pass, or all of them.
struct Pass {
  uint32_t x, y, x_step, y_step;
};
constexpr std::array<Pass, 1> kProgressive = {{{0, 0, 1, 1}}};
constexpr std::array<Pass, 7> kAdam7 = {{{0, 0, 8, 8},
                                         {4, 0, 8, 8},
                                         {0, 4, 4, 8},
                                         {2, 0, 4, 4},
                                         {0, 2, 2, 4},
                                         {1, 0, 2, 2},
                                         {0, 1, 1, 2}}};

// Rows `first` to `end` of a pass, each of `width` pixels and `row_bytes` in the file.
struct Band {
  Pass pass;
  size_t width, row_bytes, first, end;
};

struct Piece {
  Bytes deflated;
  uint32_t adler = 1;
  size_t inflated_size = 0;
};

int BitDepth(SampleFormat format) { return static_cast<int>(std::bit_width(format.maxval)); }

// A band for each pass that has pixels.
std::vector<Band> WholePasses(ConstPixelView pixels, bool interlaced) {
  std::vector<Band> bands;
  for (const Pass& pass : interlaced ? std::span<const Pass>(kAdam7) : kProgressive) {
    const size_t width = (size_t{pixels.width} + pass.x_step - 1 - pass.x) / pass.x_step;
    const size_t height = (size_t{pixels.height} + pass.y_step - 1 - pass.y) / pass.y_step;
    const size_t row_bytes = (width * pixels.format.channels * BitDepth(pixels.format) + 7) / 8;
    if (width > 0 && height > 0) bands.push_back({pass, width, row_bytes, 0, height});
  }
  return bands;
}

std::vector<Band> CutIntoBands(ConstPixelView pixels, bool interlaced) {
  std::vector<Band> bands;
  for (const Band& whole : WholePasses(pixels, interlaced)) {
    const size_t rows = kBandBytes / (whole.row_bytes + 1) + 1;
    for (size_t y = 0; y < whole.end; y += rows) {
      bands.push_back({whole.pass, whole.width, whole.row_bytes, y, std::min(whole.end, y + rows)});
    }
  }
  return bands;
}

// Puts a row of the band's pass into the file's layout.
void PackRow(ConstPixelView pixels, const Band& band, size_t y, Bytes& gathered, uint8_t* out) {
  const size_t pixel_bytes = pixels.format.pixel_bytes();
  const uint8_t* row = pixels.Pixel(band.pass.x, band.pass.y + y * band.pass.y_step);
  if (band.pass.x_step > 1) {
    gathered.resize(band.width * pixel_bytes);
    for (size_t x = 0; x < band.width; ++x) {
      std::copy_n(row + x * band.pass.x_step * pixel_bytes, pixel_bytes,
                  &gathered[x * pixel_bytes]);
    }
    row = gathered.data();
  }
  if (const int depth = BitDepth(pixels.format); depth < 8) {
    PackSamples({row, band.width}, depth, 0, out);
  } else {
    CopyBigEndian(row, out, band.row_bytes, pixels.format.deep());
  }
}

// `choose(i, rows, scratch)` gives the filter of the band's `i`th row.
template <typename Choose>
void AppendBand(ConstPixelView pixels, const Band& band, const Choose& choose, Bytes& filtered) {
  const size_t margin = pixels.format.pixel_bytes(), start = filtered.size();
  Bytes row(margin + band.row_bytes), above(row.size()), gathered;
  filtered.resize(start + (band.end - band.first) * (1 + band.row_bytes));
  if (band.first > 0) PackRow(pixels, band, band.first - 1, gathered, &above[margin]);
  for (size_t i = 0; i < band.end - band.first; ++i) {
    PackRow(pixels, band, band.first + i, gathered, &row[margin]);
    const RowPair rows{&row[margin], &above[margin], band.row_bytes, margin};
    uint8_t* out = &filtered[start + i * (1 + band.row_bytes)];
    const RowFilter filter = choose(i, rows, out + 1);
    *out = static_cast<uint8_t>(filter);
    ApplyFilter(filter, rows, out + 1);
    row.swap(above);
  }
}

// Chooses a filter every `choice_interval` rows; with 0, leaves the rows unfiltered.
Bytes FilterBand(ConstPixelView pixels, const Band& band, size_t choice_interval) {
  RowFilter filter = RowFilter::kNone;
  const auto choose = [&](size_t i, const RowPair& rows, uint8_t* scratch) {
    // The top row has none above it, so its choice says nothing about the next.
    if (choice_interval != 0 && (i % choice_interval == 0 || band.first + i == 1)) {
      filter = ChooseFilter(rows, scratch);
    }
    return filter;
  };
  Bytes filtered;
  AppendBand(pixels, band, choose, filtered);
  return filtered;
}

Piece MakePiece(ConstPixelView pixels, const Band& band, bool indexed, PngEffort effort) {
  const bool suits_filters = !indexed && BitDepth(pixels.format) >= 8;
  Bytes rows = FilterBand(pixels, band, effort == PngEffort::kSmall ? 1 : suits_filters ? 4 : 0);
  if (effort == PngEffort::kSmall) {
    // Drawn content often does better unfiltered, and a fast trial shows where.
    const auto trial = [](ByteSpan bytes) { return DeflatePiece(bytes, PngEffort::kFast).size(); };
    if (Bytes plain = FilterBand(pixels, band, 0); trial(plain) < trial(rows)) rows.swap(plain);
  }
  return {DeflatePiece(rows, effort), libdeflate_adler32(1, rows.data(), rows.size()), rows.size()};
}

}  // namespace

std::vector<PassSize> PassSizes(ConstPixelView pixels, bool interlaced) {
  std::vector<PassSize> sizes;
  for (const Band& band : WholePasses(pixels, interlaced))
    sizes.push_back({band.end, band.row_bytes});
  return sizes;
}

void AppendFilteredRows(ConstPixelView pixels, bool interlaced, ByteSpan filters, Bytes& out) {
  ByteReader next(filters);
  const auto choose = [&](size_t, const RowPair&, uint8_t*) { return RowFilter{next.Byte()}; };
  for (const Band& band : WholePasses(pixels, interlaced)) AppendBand(pixels, band, choose, out);
}

void WriteImageData(ConstPixelView pixels, bool indexed, bool interlaced, PngEffort effort,
                    Workers& workers, const ByteSink& sink, const Progress& progress) {
  ProgressMeter meter(progress, pixels.pixel_count());
  const std::vector<Band> bands = CutIntoBands(pixels, interlaced);
  constexpr size_t kBandsPerThread = 8;  // held at a time
  const size_t batch = std::min<size_t>(kBandsPerThread * workers.threads(), 64);
  uLong adler = 1;
  for (size_t start = 0; start < bands.size(); start += batch) {
    std::vector<Piece> pieces(std::min(batch, bands.size() - start));
    workers.ForEach(pieces.size(), [&](size_t i) {
      const Band& band = bands[start + i];
      pieces[i] = MakePiece(pixels, band, indexed, effort);
      meter.Advance(band.width * (band.end - band.first));
    });
    for (size_t i = 0; i < pieces.size(); ++i) {
      Bytes& bytes = pieces[i].deflated;
      adler =
          adler32_combine(adler, pieces[i].adler, static_cast<z_off_t>(pieces[i].inflated_size));
      if (start + i == 0) bytes.insert(bytes.begin(), {0x78, 0x01});  // zlib's header
      if (start + i + 1 == bands.size()) {
        AppendBigEndian(bytes, 0x0300, 2);  // an empty final block
        AppendBigEndian(bytes, adler);
      }
      sink(bytes);
    }
  }
}

}  // namespace splaypix::core
