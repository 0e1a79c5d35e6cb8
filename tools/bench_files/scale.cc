#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <iterator>
#include <random>
#include <stdexcept>
#include <vector>

#include "tools/bench_files/benchmarks.h"
#include "tools/bench_files/run_spz.h"

namespace splaypix::bench_files {
namespace {

namespace fs = std::filesystem;

// Waves with grain on them, alike at every size. It is written a row at a time, because this
// program's peak memory would count as the command's.
void WritePhotoLike(const fs::path& path, int width, int height) {
  std::ofstream file(path, std::ios::binary);
  file << "P6\n" << width << ' ' << height << "\n255\n";
  std::minstd_rand random(1);
  std::vector<char> row(3 * width);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const double broad = std::sin(x * 0.011 + 2 * std::sin(y * 0.007));
      const double fine = std::sin(y * 0.19 + x * 0.05 + 9 * broad);
      const double light = 120 + 60 * broad + 20 * fine * broad + static_cast<double>(random() % 7);
      for (int c = 0; c < 3; ++c) {
        const auto value = static_cast<int>(light + 12 * c * broad) + random() % 3;
        row[3 * x + c] = static_cast<char>(value);
      }
    }
    file.write(row.data(), static_cast<std::streamsize>(row.size()));
  }
  if (!file.flush()) throw std::runtime_error("cannot write " + path.string());
}

bool SameBytes(const fs::path& one, const fs::path& other) {
  std::ifstream a(one, std::ios::binary), b(other, std::ios::binary);
  using Reader = std::istreambuf_iterator<char>;
  return a && b && std::equal(Reader(a), Reader(), Reader(b), Reader());
}

struct Run {
  const char *name, *action, *from, *to;
};
constexpr std::array<Run, 4> kRuns = {{{"encode from PPM", "encode", "a.ppm", "a.spz"},
                                       {"decode to PNG", "decode", "a.spz", "b.png"},
                                       {"encode from PNG", "encode", "b.png", "b.spz"},
                                       {"decode to PPM", "decode", "b.spz", "c.ppm"}}};

struct PerPixel {
  double nanoseconds = INFINITY;
  double memory = 0;  // as a multiple of the raw pixels
};

std::array<PerPixel, kRuns.size()> Measure(int width, int height, const fs::path& scratch,
                                           int threads) {
  WritePhotoLike(scratch / "a.ppm", width, height);
  const double pixels = static_cast<double>(width) * height;
  std::array<PerPixel, kRuns.size()> results;
  for (int round = 0; round < kRounds; ++round) {
    for (size_t i = 0; i < kRuns.size(); ++i) {
      const Run& step = kRuns[i];
      fs::remove(scratch / step.to);
      const Cost cost =
          RunSpz({step.action, scratch / step.from, "-o", scratch / step.to}, threads);
      results[i].nanoseconds = std::min(results[i].nanoseconds, cost.seconds * 1e9 / pixels);
      results[i].memory =
          std::max(results[i].memory, static_cast<double>(cost.peak_bytes) / (3 * pixels));
    }
  }
  if (!SameBytes(scratch / "a.ppm", scratch / "c.ppm"))
    throw std::runtime_error("the image changed");
  return results;
}

}  // namespace

void MeasureScale(const fs::path& scratch, int threads) {
  const auto small = Measure(4000, 2500, scratch, threads);
  const auto large = Measure(12500, 8000, scratch, threads);
  std::puts(
      "| | ns per pixel, 10 MP | 100 MP | ratio | peak memory ÷ raw pixels, 10 MP | 100 MP |");
  std::puts("|---|---|---|---|---|---|");
  for (size_t i = 0; i < kRuns.size(); ++i) {
    std::printf("| %s | %.1f | %.1f | %.2f | %.2f | %.2f |\n", kRuns[i].name, small[i].nanoseconds,
                large[i].nanoseconds, large[i].nanoseconds / small[i].nanoseconds, small[i].memory,
                large[i].memory);
  }
}

}  // namespace splaypix::bench_files
