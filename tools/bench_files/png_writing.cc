#include <png.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <stdexcept>

#include "tools/bench_files/benchmarks.h"
#include "tools/bench_files/run_spz.h"
#include "tools/common/files.h"

namespace splaypix::bench_files {
namespace {

namespace fs = std::filesystem;

struct Result {
  double seconds = 0, bytes = 0;
};

Result WriteWithLibpng(const core::Image& image) {
  constexpr std::array<png_uint_32, 4> kFormats = {PNG_FORMAT_GRAY, PNG_FORMAT_GA, PNG_FORMAT_RGB,
                                                   PNG_FORMAT_RGBA};
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = image.info.width;
  png.height = image.info.height;
  png.format = kFormats[image.info.format.channels - 1];
  core::Bytes file(PNG_IMAGE_PNG_SIZE_MAX(png));
  png_alloc_size_t size = file.size();
  const auto start = std::chrono::steady_clock::now();
  if (png_image_write_to_memory(&png, file.data(), &size, 0, image.samples.data(), 0, nullptr) ==
      0) {
    throw std::runtime_error(png.message);
  }
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
  return {time.count(), static_cast<double>(size)};
}

Result DecodeWithSpz(const core::Image& image, const fs::path& scratch, bool small, int threads) {
  const fs::path png = scratch / "a.png";
  fs::remove(png);
  std::vector<std::string> words = {"decode", scratch / "a.spz", "-o", png};
  if (small) words.emplace_back("--small");
  const double seconds = RunSpz(words, threads).seconds;
  if (tools::ReadImages(png)[0].samples != image.samples)
    throw std::runtime_error("the image changed");
  return {seconds, static_cast<double>(fs::file_size(png))};
}

}  // namespace

void MeasurePngWriting(const fs::path& folder, const fs::path& scratch, int threads) {
  constexpr std::array kNames = {"libpng, writing only", "`spz decode`", "`spz decode --small`"};
  std::array<Result, kNames.size()> totals;
  double pixels = 0;
  for (const auto& [path, image] : tools::ReadImageSet(folder)) {
    if (image.info.indexed || image.info.format.maxval != 255) {
      std::fprintf(stderr, "left out, as it is not 8-bit grey or colour: %s\n", path.c_str());
      continue;
    }
    pixels += static_cast<double>(image.view().pixel_count());
    RunSpz({"encode", "--strip", path, "-o", scratch / "a.spz"}, 0);
    for (size_t way = 0; way < kNames.size(); ++way) {
      Result best{INFINITY, 0};
      for (int round = 0; round < kRounds; ++round) {
        const Result result =
            way == 0 ? WriteWithLibpng(image) : DecodeWithSpz(image, scratch, way == 2, threads);
        if (result.seconds < best.seconds) best = result;
      }
      totals[way].seconds += best.seconds;
      totals[way].bytes += best.bytes;
    }
  }
  if (pixels == 0) throw std::runtime_error("no image to measure in " + folder.string());
  std::puts("| | MP/s | speed ÷ libpng | size ÷ libpng |\n|---|---|---|---|");
  for (size_t way = 0; way < kNames.size(); ++way) {
    std::printf("| %s | %.1f | %.2f | %.3f |\n", kNames[way], pixels / totals[way].seconds / 1e6,
                totals[0].seconds / totals[way].seconds, totals[way].bytes / totals[0].bytes);
  }
}

}  // namespace splaypix::bench_files
