// Peak memory against the length of a generated screen recording.
#include <cstdio>
#include <fstream>

#include "formats/other_formats/common/text.h"
#include "formats/other_formats/gif/gif.h"
#include "tools/bench_files/benchmarks.h"
#include "tools/bench_files/run_spz.h"

namespace splaypix::bench_files {
namespace {

namespace fs = std::filesystem;
using namespace core;

constexpr uint32_t kWidth = 640, kHeight = 400;
constexpr uint32_t kGlyphWidth = 8, kGlyphHeight = 16, kColumns = kWidth / kGlyphWidth;

// A terminal: each frame types a letter, but every 25th scrolls a line.
Rect BoundsOf(size_t frame) {
  if (frame % 25 == 0) return {0, 0, kWidth, kHeight};
  return {static_cast<uint32_t>(frame % kColumns) * kGlyphWidth, 0, kGlyphWidth, kGlyphHeight};
}

Image FrameOf(size_t frame) {
  const Rect bounds = BoundsOf(frame);
  const Chunk palette{"PLTE", {0, 0, 0, 90, 90, 90, 170, 170, 170, 255, 255, 255}};
  Image image = BlankImage({0, 0, {1, 255}, true, SourceFormat::kGif, false, {palette}},
                           bounds.width, bounds.height);
  const auto scramble = [](uint64_t n) { return (n * n + n) * 0x9E3779B97F4A7C15 >> 58; };
  for (uint32_t y = 0; y < bounds.height; ++y) {
    for (uint32_t x = 0; x < bounds.width; ++x) {
      const uint64_t line = y / kGlyphHeight + frame / 25;
      const uint64_t letter = scramble(line * kColumns + x / kGlyphWidth + frame % 25);
      const uint64_t ink = scramble(letter << 8 | y % kGlyphHeight << 3 | x % kGlyphWidth);
      image.view().SetSample(x, y, 0, ink < 16 && letter > 12 ? ink % 4 : 0);
    }
  }
  return image;
}

// A frame at a time, because this program's peak memory would count as the command's.
void WriteRecording(const fs::path& path, size_t frames) {
  Animation animation;
  animation.own_palettes = true;
  for (size_t i = 0; i < frames; ++i) animation.frames.push_back({BoundsOf(i), 4});
  animation.open = [](Workers&) {
    return [next = size_t{1}]() mutable { return FrameOf(next++); };
  };
  Image image = FrameOf(0);
  image.animation = std::make_shared<Animation>(animation);
  std::ofstream file(path, std::ios::binary);
  Workers workers;
  WriteGif(image, workers, [&](ByteSpan part) { file << TextOf(part); });
  if (!file.flush()) throw std::runtime_error("cannot write " + path.string());
}

struct Step {
  const char *name, *action, *from, *to;
};
constexpr Step kSteps[] = {{"encode from GIF", "encode", ".gif", ".spz"},
                           {"decode to GIF", "decode", ".spz", "b.gif"},
                           {"decode to PNG", "decode", ".spz", ".png"},
                           {"encode from PNG", "encode", ".png", "b.spz"}};

}  // namespace

void MeasureRecording(const fs::path& scratch, int threads) {
  const std::string stems[] = {scratch / "short", scratch / "long"};
  WriteRecording(stems[0] + ".gif", 200);
  WriteRecording(stems[1] + ".gif", 2000);
  std::puts(
      "| Peak memory less the input, MB | 200 frames | 2,000 frames | ratio |\n|---|---|---|---|");
  for (const Step& step : kSteps) {
    const auto megabytes = [&](const std::string& stem) {
      const Cost cost = RunSpz({step.action, stem + step.from, "-o", stem + step.to}, threads);
      // The command maps a large input, and does not keep all of it in memory.
      const uint64_t size = fs::file_size(stem + step.from), held = size < 8 << 20 ? size : 0;
      return static_cast<double>(cost.peak_bytes - held) / 1e6;
    };
    const double few = megabytes(stems[0]), many = megabytes(stems[1]);
    std::printf("| %s | %.1f | %.1f | %.2f |\n", step.name, few, many, many / few);
  }
  std::printf("\n2,000 frames take %ju bytes as GIF and %ju as Splaypix.\n",
              fs::file_size(stems[1] + ".gif"), fs::file_size(stems[1] + ".spz"));
}

}  // namespace splaypix::bench_files
