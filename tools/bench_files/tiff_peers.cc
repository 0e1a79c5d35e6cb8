// The pages of TIFF files beside libtiff's deflate and zstd and beside Blosc, from memory to memory
// on one thread, and without metadata. The peers get pages of under 8 bits packed, and those of 9
// to 15 bits as words, so that their predictors and shuffles apply. Packing is not timed.
#include <blosc.h>
#include <tiffio.h>

#include <cstdio>
#include <cstring>
#include <memory>

#include "formats/container/metadata.h"
#include "formats/container/reader.h"
#include "formats/container/writer.h"
#include "formats/other_formats/tiff/rows.h"
#include "tools/bench_files/benchmarks.h"
#include "tools/bench_files/run_spz.h"
#include "tools/bench_files/timing.h"
#include "tools/common/files.h"

namespace splaypix::bench_files {
namespace {

using namespace core;

struct Totals {
  uint64_t bytes = 0;
  double encoding = 0, decoding = 0;  // milliseconds
};

struct Page {
  explicit Page(const Image& image)
      : info(image.info), format(BandFormatOf(info)), rows(image.samples) {
    if (format.bits >= 8) {
      format.bits = 8 * static_cast<int>(format.sample_bytes());
      return;
    }
    const TiffRows packed{
        {0, 0, info.width, info.height}, info.width, 0, format.bands, format.bits};
    rows.resize(packed.row_bytes() * info.height);
    tiff::PackRows(image, packed, rows.data());
  }

  const ImageInfo& info;
  BandFormat format;
  Bytes rows;
};

struct MemoryFile {
  std::unique_ptr<TIFF, decltype(&TIFFClose)> Open(const char* mode) {
    const auto read = [](thandle_t self, void* out, tmsize_t size) {
      MemoryFile& file = Of(self);
      size = std::clamp<tmsize_t>(std::ssize(file.bytes) - file.at, 0, size);
      if (size > 0) std::memcpy(out, &file.bytes[file.at], size);
      file.at += size;
      return size;
    };
    const auto write = [](thandle_t self, void* data, tmsize_t size) {
      MemoryFile& file = Of(self);
      file.bytes.resize(std::max(std::ssize(file.bytes), file.at + size));
      std::memcpy(&file.bytes[file.at], data, size);
      file.at += size;
      return size;
    };
    const auto seek = [](thandle_t self, toff_t offset, int from) -> toff_t {
      MemoryFile& file = Of(self);
      return file.at = offset + (from == SEEK_CUR   ? file.at
                                 : from == SEEK_END ? file.bytes.size()
                                                    : 0);
    };
    const auto size = [](thandle_t self) -> toff_t { return Of(self).bytes.size(); };
    const auto map = [](thandle_t self, void** start, toff_t* length) {
      *start = Of(self).bytes.data(), *length = Of(self).bytes.size();
      return 1;
    };
    at = 0;
    if (mode[0] == 'w') bytes.clear();
    TIFF* tiff = TIFFClientOpen(
        "", mode, this, read, write, seek, [](thandle_t) { return 0; }, size, map, nullptr);
    Check(tiff != nullptr, "libtiff");
    return {tiff, TIFFClose};
  }

  static MemoryFile& Of(thandle_t self) { return *static_cast<MemoryFile*>(self); }

  Bytes bytes;
  tmsize_t at = 0;
};

// At libtiff's default level, and in strips of 256 KiB, which beat its default of 8.
void WritePage(const Page& page, int compression, TIFF* tiff) {
  const BandFormat& format = page.format;
  const size_t row_bytes = page.rows.size() / page.info.height, rows = (256 << 10) / row_bytes + 1;
  const auto set = [&](uint32_t tag, uint32_t value) {
    Check(TIFFSetField(tiff, tag, value), "libtiff");
  };
  set(TIFFTAG_IMAGEWIDTH, page.info.width);
  set(TIFFTAG_IMAGELENGTH, page.info.height);
  set(TIFFTAG_BITSPERSAMPLE, format.bits);
  set(TIFFTAG_SAMPLESPERPIXEL, format.bands);
  set(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT + static_cast<int>(format.type));
  set(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  set(TIFFTAG_ROWSPERSTRIP, rows);
  set(TIFFTAG_COMPRESSION, compression);
  if (format.bits >= 8 && !page.info.indexed) {
    set(TIFFTAG_PREDICTOR,
        format.type == SampleType::kFloat ? PREDICTOR_FLOATINGPOINT : PREDICTOR_HORIZONTAL);
  }
  Bytes strip;  // which the predictor may change
  for (size_t at = 0; at < page.rows.size(); at += strip.size()) {
    strip.assign(&page.rows[at],
                 page.rows.data() + std::min(page.rows.size(), at + rows * row_bytes));
    Check(TIFFWriteEncodedStrip(tiff, at / row_bytes / rows, strip.data(), std::ssize(strip)) > 0,
          "libtiff");
  }
  Check(TIFFWriteDirectory(tiff), "libtiff");
}

// Each of these decodes into `back`, which has the right sizes already.

Totals ByLibtiff(std::span<const Page> pages, int compression, std::vector<Bytes>& back) {
  MemoryFile file;
  const double encoding = Milliseconds(kRounds, [&] {
    const auto tiff = file.Open("w");
    for (const Page& page : pages) WritePage(page, compression, tiff.get());
  });
  const double decoding = Milliseconds(kRounds, [&] {
    const auto tiff = file.Open("r");
    for (Bytes& rows : back) {
      for (size_t at = 0, strip = 0; at < rows.size(); ++strip) {
        const tmsize_t size = TIFFReadEncodedStrip(tiff.get(), strip, &rows[at], -1);
        Check(size > 0, "libtiff");
        at += size;
      }
      if (&rows != &back.back()) TIFFReadDirectory(tiff.get());
    }
  });
  return {file.bytes.size(), encoding, decoding};
}

// A chunk for each page, with zstd at the level that Zarr uses.
Totals ByBlosc(std::span<const Page> pages, int shuffle, std::vector<Bytes>& back) {
  Totals result;
  for (size_t i = 0; i < pages.size(); ++i) {
    const Bytes& rows = pages[i].rows;
    Bytes chunk(rows.size() + BLOSC_MAX_OVERHEAD);
    int size = 0;
    result.encoding += Milliseconds(kRounds, [&] {
      size = blosc_compress_ctx(5, shuffle, pages[i].format.sample_bytes(), rows.size(),
                                rows.data(), chunk.data(), chunk.size(), "zstd", 0, 1);
    });
    Check(size > 0, "Blosc");
    result.bytes += size;
    result.decoding += Milliseconds(
        kRounds, [&] { blosc_decompress_ctx(chunk.data(), back[i].data(), rows.size(), 1); });
  }
  return result;
}

Totals BySplaypix(std::span<const Image> images, Level level) {
  Workers workers;
  WriteOptions options;
  options.level = level;
  options.use_page_before = true;
  const int rounds = level == Level::kFast || level == Level::kDefault ? kRounds : 1;
  Bytes file;
  const double encoding = Milliseconds(rounds, [&] {
    file.clear();
    WriteSpz(images, options, workers, [&](ByteSpan part) { Append(file, part); });
  });
  std::vector<Image> back;
  for (const Image& image : images) back.push_back({image.info, Bytes(image.samples.size())});
  const double decoding = Milliseconds(level == Level::kMax ? 1 : kRounds, [&] {
    const SpzReader reader(file);
    for (size_t i = 0; i < back.size(); ++i) reader.Decode(i, back[i].view(), workers);
  });
  Check(std::ranges::equal(back, images, {}, &Image::samples, &Image::samples), "the round trip");
  return {file.size(), encoding, decoding};
}

}  // namespace

void MeasureTiffPeers(std::span<const std::string> paths) {
  constexpr std::array kNames = {"TIFF, deflate",
                                 "TIFF, zstd",
                                 "Blosc zstd, shuffle",
                                 "Blosc zstd, bit shuffle",
                                 "`fast`",
                                 "`default`",
                                 "`tuned`",
                                 "`max`"};
  TIFFSetWarningHandler(nullptr);
  std::array<Totals, kNames.size()> totals{};
  uint64_t raw = 0;
  for (const std::string& path : paths) {
    std::vector<Image> images = tools::ReadImages(path);
    for (Image& image : images) StripMetadata(image.info);
    const std::vector<Page> pages(images.begin(), images.end());
    auto total = totals.begin();
    const auto add = [&](const Totals& result) {
      total->bytes += result.bytes, total->encoding += result.encoding,
          total->decoding += result.decoding;
      ++total;
    };
    const auto add_peer = [&](decltype(&ByBlosc) peer, int setting) {
      std::vector<Bytes> back(pages.size());
      for (size_t i = 0; i < pages.size(); ++i) back[i].resize(pages[i].rows.size());
      add(peer(pages, setting, back));
      Check(std::ranges::equal(back, pages, {}, {}, &Page::rows), "a peer's round trip");
    };
    for (const int compression : {COMPRESSION_ADOBE_DEFLATE, COMPRESSION_ZSTD})
      add_peer(ByLibtiff, compression);
    for (const int shuffle : {BLOSC_SHUFFLE, BLOSC_BITSHUFFLE}) add_peer(ByBlosc, shuffle);
    for (const Level level : {Level::kFast, Level::kDefault, Level::kTuned, Level::kMax})
      add(BySplaypix(images, level));
    for (const Page& page : pages) raw += page.rows.size();
  }
  std::printf(
      "| %zu files, %ju bytes uncompressed | Bytes | Against deflate | Encode, MB/s | Decode, MB/s "
      "|\n"
      "|---|--:|--:|--:|--:|\n",
      paths.size(), uintmax_t{raw});
  const double kilobytes = static_cast<double>(raw) / 1000;
  for (size_t i = 0; i < totals.size(); ++i) {
    const auto [bytes, encoding, decoding] = totals[i];
    std::printf("| %s | %ju | %.3f | %.1f | %.1f |\n", kNames[i], uintmax_t{bytes},
                static_cast<double>(bytes) / static_cast<double>(totals[0].bytes),
                kilobytes / encoding, kilobytes / decoding);
  }
}

}  // namespace splaypix::bench_files
