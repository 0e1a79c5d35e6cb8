#include "tools/papers/tables.h"

#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdio>

#include "codec/classic/classic_image.h"
#include "codec/entropy/verhoeff.h"
#include "formats/container/writer.h"
#include "tools/common/files.h"
#include "tools/papers/sources.h"

namespace splaypix::papers {
namespace {

using core::Bytes;
using core::ClassicCurve;
using core::ClassicPlanes;
using core::Coder;
using core::CoderOptions;
using core::PositionCode;
using ImageSet = std::vector<tools::NamedImage>;

double Bits(const Bytes& letters, const CoderOptions& options) {
  return static_cast<double>(EncodeLetters(letters, options).bits);
}

void PrintHeading(const char* first, Paths columns) {
  std::printf("| %s |", first);
  for (const auto& path : columns) std::printf(" %s |", canonical(path).filename().c_str());
  std::printf("\n|---|");
  for (size_t i = 0; i < columns.size(); ++i) std::printf("--:|");
  std::printf("\n");
}

template <typename Column, typename Cell>
void PrintRow(const std::string& label, const std::vector<Column>& columns, const Cell& cell) {
  std::printf("| %s |", label.c_str());
  for (const Column& column : columns) std::printf(" %.2f |", cell(column));
  std::printf("\n");
  std::fflush(stdout);
}

// Of whole .spz files.
double BitsPerPixel(const ImageSet& set, const core::WriteOptions& options) {
  std::atomic<uint64_t> bytes = 0, pixels = 0;
  core::Workers workers(0);
  workers.ForEach(set.size(), [&](size_t index) {
    bytes += EncodeSpz(set[index].image, options, workers).size();
    pixels += set[index].image.view().pixel_count();
  });
  return 8 * static_cast<double>(bytes) / static_cast<double>(pixels);
}

double BitsPerPixel(const ImageSet& set, const core::ClassicOptions& classic) {
  core::WriteOptions options;
  options.classic = classic;
  return BitsPerPixel(set, options);
}

}  // namespace

void PrintFigures() {
  std::puts("| Paper | Input | Coder | Unit | Theirs | Ours |\n|---|---|---|---|--:|--:|");
  const auto jones = [](int number, const Bytes& file, Coder coder, int theirs) {
    std::printf("| Jones | file %d | `%s` | bits | %d | %.0f |\n", number,
                std::string(CoderName(coder)).c_str(), theirs, Bits(file, {.coder = coder}));
  };
  jones(11, JonesFile11(), Coder::kSplay, 122296);
  jones(12, JonesFile12(), Coder::kSplay, 144544);
  jones(13, JonesFile13(), Coder::kSplay, 32424);
  jones(11, JonesFile11(), Coder::kVitter, 132552);
  jones(12, JonesFile12(), Coder::kVitter, 132592);
  jones(13, JonesFile13(), Coder::kVitter, 132552);

  const auto douglass = [](const char* input, const Bytes& file, Coder coder, double theirs) {
    std::printf("| Douglass | %s | `%s` | bits a byte | %.2f | %.2f |\n", input,
                std::string(CoderName(coder)).c_str(), theirs,
                Bits(file, {.coder = coder}) / kDouglassBytes);
  };
  const Bytes uniform = UniformBytes(kDouglassBytes), halving = HalvingBytes(kDouglassBytes);
  douglass("uniform", uniform, Coder::kSplay, 9.66);
  douglass("halving", halving, Coder::kSplay, 2.30);
  douglass("uniform", uniform, Coder::kHuffman, 8.00);
  douglass("halving", halving, Coder::kHuffman, 1.99);
  douglass("uniform", uniform, Coder::kMtf, 14.3);
  douglass("halving", halving, Coder::kMtf, 2.78);
}

void PrintFileTable(Paths files) {
  std::vector<Bytes> contents;
  for (const auto& file : files) contents.push_back(tools::ReadFile(file));
  std::vector<CoderOptions> rows;
  for (const std::string& name : core::CoderNames()) {
    rows.push_back({.coder = core::ParseCoder(name)});
  }
  rows.insert(rows.end(), {{.states = 8},
                           {.states = 64},
                           {.coder = Coder::kMtf, .positions = PositionCode::kDelta},
                           {.coder = Coder::kMtf, .positions = PositionCode::kHuffman},
                           {.coder = Coder::kMtf, .list = {.move_every = 4}},
                           {.coder = Coder::kMtf, .list = {.move_ahead = 1}}});
  for (const uint32_t cache : {8, 32, 256, 0}) {
    rows.push_back(
        {.coder = Coder::kMtfWords, .positions = PositionCode::kHuffman, .list = {.cache = cache}});
  }
  PrintHeading("Bits a byte", files);
  for (const CoderOptions& options : rows) {
    PrintRow(DescribeCoderOptions(options), contents, [&](const Bytes& content) {
      return Bits(content, options) / static_cast<double>(content.size());
    });
  }
}

void PrintLadder(Paths sets) {
  std::vector<ImageSet> images;
  for (const auto& set : sets) images.push_back(tools::ReadImageSet(set));
  const auto rung = [&](const char* label, const auto& options) {
    PrintRow(label, images, [&](const ImageSet& set) { return BitsPerPixel(set, options); });
  };
  using Classic = core::ClassicOptions;
  PrintHeading("Bits per pixel", sets);
  rung("`splay`, raster, RGB", Classic{{}, ClassicCurve::kRaster, ClassicPlanes::kRgb});
  rung("with the Hilbert curve", Classic{{}, ClassicCurve::kHilbert, ClassicPlanes::kRgb});
  rung("with YUV", Classic{});
  rung("with 256 states", Classic{.coding = {.states = 256}});
  rung("with `splay-arith`", Classic{.coding = {.coder = Coder::kSplayArith, .states = 256}});
  core::WriteOptions options;
  for (const auto& [label, level] : {std::pair{"level `fast`", core::Level::kFast},
                                     {"level `default`", core::Level::kDefault},
                                     {"level `max`", core::Level::kMax}}) {
    options.level = level;
    rung(label, options);
  }
}

void PrintImageCoders(const std::filesystem::path& set) {
  const ImageSet images = tools::ReadImageSet(set);
  std::puts("| Bits per pixel | raster, RGB | Hilbert, RGB | Hilbert, YUV |\n|---|--:|--:|--:|");
  for (const std::string& name : core::CoderNames()) {
    const CoderOptions coding{.coder = core::ParseCoder(name)};
    const std::vector<core::ClassicOptions> pipelines = {
        {coding, ClassicCurve::kRaster, ClassicPlanes::kRgb},
        {coding, ClassicCurve::kHilbert, ClassicPlanes::kRgb},
        {coding, ClassicCurve::kHilbert, ClassicPlanes::kYuv}};
    PrintRow(name, pipelines, [&](const auto& options) { return BitsPerPixel(images, options); });
  }
}

void PrintVerhoeffGrowth() {
  const std::vector<uint32_t> weights = {30, 22, 16, 12, 8, 6, 4, 2};
  std::puts("| Words | ns per word |\n|--:|--:|");
  for (int words = 1 << 8; words <= 1 << 18; words *= 4) {
    double best = HUGE_VAL;
    for (int round = 0; round < 7; ++round) {
      const auto start = std::chrono::steady_clock::now();
      const core::VerhoeffDictionary dictionary(weights, {.max_words = words});
      const std::chrono::duration<double, std::nano> time =
          std::chrono::steady_clock::now() - start;
      best = std::min(best, time.count() / dictionary.word_count());
    }
    std::printf("| %d | %.1f |\n", words, best);
  }
}

}  // namespace splaypix::papers
