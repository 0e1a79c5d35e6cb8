// Peak memory against the length of a generated stack of 16-bit pages.
#include <cstdio>
#include <fstream>
#include <random>

#include "formats/container/animation.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/tiff/layout.h"
#include "formats/other_formats/tiff/tag_record.h"
#include "formats/other_formats/tiff/tiff.h"
#include "tools/bench_files/benchmarks.h"
#include "tools/bench_files/run_spz.h"

namespace splaypix::bench_files {
namespace {

namespace fs = std::filesystem;
using namespace core;

constexpr uint32_t kSide = 1024;

// A page at a time, because this program's peak memory would count as the command's.
void WriteStack(const std::string& path, size_t pages) {
  ImageInfo info{kSide, kSide, {1, 65535}, false, SourceFormat::kTiff, false, {}};
  tiff::TagRecord uncompressed;
  tiff::SetSampleTags(info, uncompressed.tags);
  info.chunks = {tiff::RecordChunk(uncompressed)};
  const auto page = [&](size_t number) {
    Image image = BlankImage(info, kSide, kSide);
    std::minstd_rand noise(number + 1);
    for (uint32_t y = 0; y < kSide; ++y) {
      for (uint32_t x = 0; x < kSide; ++x) {
        image.view().SetSample(x, y, 0, x * y / 64 + number + noise() % 16);
      }
    }
    return image;
  };
  std::ofstream file(path, std::ios::binary);
  Workers workers;
  WriteTiff({pages, [&](size_t) { return info; }, page}, {}, workers,
            [&](ByteSpan part) { file << TextOf(part); });
  if (!file.flush()) throw std::runtime_error("cannot write " + path);
}

}  // namespace

void MeasureStack(const fs::path& scratch, int threads) {
  std::puts(
      "| Pages | TIFF, MB | Peak memory, MB: encode --remove-source | decode |\n|--:|--:|--:|--:|");
  const std::string tiff = (scratch / "stack.tif").string(), spz = (scratch / "stack.spz").string();
  for (const size_t pages : {20, 200}) {
    WriteStack(tiff, pages);
    const Cost encoding = RunSpz({"encode", "--remove-source", tiff}, threads);
    const Cost decoding = RunSpz({"decode", spz}, threads);
    std::printf("| %zu | %.0f | %.1f | %.1f |\n", pages,
                static_cast<double>(fs::file_size(tiff)) / 1e6,
                static_cast<double>(encoding.peak_bytes) / 1e6,
                static_cast<double>(decoding.peak_bytes) / 1e6);
  }
}

}  // namespace splaypix::bench_files
