// spz-bench: size and in-memory speed of our levels beside their peers.
#include <getopt.h>

#include <algorithm>
#include <charconv>
#include <cstdio>
#include <sstream>
#include <stdexcept>

#include "codec/base/simd.h"
#include "formats/other_formats/common/text.h"
#include "tools/bench/codec.h"
#include "tools/bench/measure.h"
#include "tools/bench/plot.h"

namespace splaypix::bench {
namespace {

constexpr const char* kUsage = R"(usage: spz-bench [OPTION]... SET...
Measures size and in-memory speed on each SET, a folder of images or one image.

  --codecs LIST  names with commas between: spz-fast, spz-default, spz-tuned, spz-max,
                 qoi, webp-z0 to webp-z9, jxl-e1 to jxl-e9. libpng is always measured.
                 The default is our levels, qoi, webp-z1, -z6, jxl-e1, -e3 and -e7.
  --rounds N     take the best time of N rounds (3)
  --threads N    threads on each image, for the codecs that can use them (1)
  --target NAME  use this instruction set, such as AVX2 or SSE4
  --svg FILE     also draw size against speed
  --scaling      compare our levels with N threads (2) on one image against
                 N one-thread runs at once
)";

struct Options {
  std::vector<std::string> codecs = {"spz-fast", "spz-default", "spz-tuned", "spz-max",
                                     "libpng",   "qoi",         "webp-z1",   "webp-z6",
                                     "jxl-e1",   "jxl-e3",      "jxl-e7"};
  int rounds = 3, threads = 1;
  std::string target, svg;
  bool scaling = false, help = false;
  std::vector<std::filesystem::path> sets;
};

int ParseCount(const std::string& text) {
  int count = 0;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), count).ptr;
  if (*end != 0 || count < 1 || count > 1000) {
    throw std::invalid_argument(text + " is not a number from 1 to 1000");
  }
  return count;
}

std::vector<std::string> ParseCodecs(const std::string& list) {
  std::vector<std::string> names;
  std::istringstream items(list);
  for (std::string name; std::getline(items, name, ',');) names.push_back(name);
  if (std::find(names.begin(), names.end(), "libpng") == names.end()) names.emplace_back("libpng");
  return names;
}

Options ParseOptions(int argc, char** argv) {
  const option known[] = {
      {"codecs", required_argument, nullptr, 'c'},  {"rounds", required_argument, nullptr, 'r'},
      {"threads", required_argument, nullptr, 'j'}, {"target", required_argument, nullptr, 't'},
      {"svg", required_argument, nullptr, 'o'},     {"scaling", no_argument, nullptr, 's'},
      {"help", no_argument, nullptr, 'h'},          {}};
  Options options;
  for (int found = 0; (found = getopt_long(argc, argv, "h", known, nullptr)) != -1;) {
    if (found == '?') throw std::invalid_argument("the options are wrong");
    if (found == 'c') options.codecs = ParseCodecs(optarg);
    if (found == 'r') options.rounds = ParseCount(optarg);
    if (found == 'j') options.threads = ParseCount(optarg);
    if (found == 't') options.target = optarg;
    if (found == 'o') options.svg = optarg;
    if (found == 's') options.scaling = true;
    if (found == 'h') options.help = true;
  }
  options.sets.assign(argv + optind, argv + argc);
  if (options.sets.empty() && !options.help) throw std::invalid_argument("no images are named");
  if (options.scaling && !options.svg.empty()) throw std::invalid_argument("--scaling has no plot");
  if (options.scaling) options.threads = std::max(options.threads, 2);
  return options;
}

void LimitInstructionSet(const std::string& name) {
  if (core::UseInstructionSet(name)) return;
  std::string known;
  for (const core::SimdTarget& target : core::AvailableTargets())
    known.append(" ").append(target.name);
  throw std::invalid_argument("the targets that run here are" + known);
}

std::string Caption(const Options& options) {
  std::string caption;
  for (const std::string& name : options.codecs) {
    const std::string library = MakeCodec(name, 1)->Library() + ", ";
    if (options.scaling && !name.starts_with("spz")) continue;
    if (caption.find(library) == std::string::npos) caption += library;
  }
  return caption + core::InstructionSet() + ", " + std::to_string(options.threads) +
         (options.threads == 1 ? " thread" : " threads") + ", best of " +
         std::to_string(options.rounds);
}

void PrintTable(const SetResults& set, const char* baseline_name) {
  std::printf("\n%s, with ratios to %s\n\n", set.name.c_str(), baseline_name);
  std::puts(
      "| codec       | images |      bytes |    bpp | ratio | encode MP/s |   ratio "
      "| decode MP/s |  ratio |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|");
  for (const auto& [codec, own, baseline] : set.results) {
    std::printf("| %-11s | %6d ", codec.c_str(), own.images);
    if (own.images > 0) {
      std::printf("| %10.0f | %6.3f | %5.3f | %11.2f | %7.3f | %11.2f | %6.3f ", own.bytes,
                  own.bits_per_pixel(), own.bytes / baseline.bytes, own.encode_speed(),
                  own.encode_speed() / baseline.encode_speed(), own.decode_speed(),
                  own.decode_speed() / baseline.decode_speed());
    }
    std::puts("|");
  }
  std::fflush(stdout);
}

SetResults MeasureSet(const std::filesystem::path& path, const Options& options) {
  const std::vector<tools::NamedImage> images = tools::ReadImageSet(path);
  SetResults set{std::filesystem::canonical(path).filename(), static_cast<int>(images.size()), {}};
  if (!options.scaling) {
    set.results = Measure(images, options.codecs, options.rounds, options.threads);
    return set;
  }
  for (const std::string& codec : options.codecs) {
    if (!codec.starts_with("spz")) continue;
    set.results.push_back(MeasureScaling(images, codec, options.rounds, options.threads));
  }
  return set;
}

void Run(const Options& options) {
  if (!options.target.empty()) LimitInstructionSet(options.target);
  const std::string caption = Caption(options);
  std::puts(caption.c_str());
  std::vector<SetResults> sets;
  for (const std::filesystem::path& path : options.sets) {
    sets.push_back(MeasureSet(path, options));
    PrintTable(sets.back(), options.scaling ? "separate one-thread runs at once" : "libpng");
  }
  if (!options.svg.empty()) tools::WriteFile(options.svg, core::BytesOf(Plot(sets, caption)));
}

}  // namespace
}  // namespace splaypix::bench

int main(int argc, char** argv) {
  namespace bench = splaypix::bench;
  try {
    const bench::Options options = bench::ParseOptions(argc, argv);
    if (options.help) {
      std::fputs(bench::kUsage, stdout);
    } else {
      bench::Run(options);
    }
    return 0;
  } catch (const std::invalid_argument& error) {
    std::fprintf(stderr, "spz-bench: %s\n\n%s", error.what(), bench::kUsage);
    return 2;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "spz-bench: %s\n", error.what());
    return 1;
  }
}
