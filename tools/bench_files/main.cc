// spz-bench-files: measures the spz command as a whole, from file to file.
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <string>
#include <vector>

#include "tools/bench_files/benchmarks.h"

int main(int argc, char** argv) try {
  namespace bench = splaypix::bench_files;
  std::vector<std::string> words(argv + 1, argv + argc);
  int threads = 0;
  if (words.size() > 2 && words[words.size() - 2] == "--threads") {
    threads = std::stoi(words.back());
    words.resize(words.size() - 2);
  }
  const bool scale = words.size() == 1 && words[0] == "scale";
  const bool recording = words.size() == 1 && words[0] == "recording";
  const bool stack = words.size() == 1 && words[0] == "stack";
  if (words.size() >= 2 && words[0] == "tiff") {
#ifdef SPLAYPIX_HAS_TIFF_PEERS
    bench::MeasureTiffPeers(std::span(words).subspan(1));
    return 0;
#else
    throw std::runtime_error("it was built without libtiff or Blosc");
#endif
  }
  if (words.size() == 2 && words[0] == "animations") {
#ifdef SPLAYPIX_HAS_WEBP
    bench::MeasureAnimations(words[1]);
    return 0;
#else
    throw std::runtime_error("it was built without libwebp");
#endif
  }
  if (!scale && !recording && !stack && (words.size() != 2 || words[0] != "png")) {
    std::fputs(
        "usage: spz-bench-files scale [--threads N]        time and memory at 10 and 100 "
        "megapixels\n"
        "       spz-bench-files png FOLDER [--threads N]   spz decode against libpng's writer\n"
        "       spz-bench-files recording [--threads N]    memory at 200 and 2,000 frames\n"
        "       spz-bench-files stack [--threads N]        memory at 20 and 200 pages of a TIFF\n"
        "       spz-bench-files tiff FILE...               size and speed beside libtiff and "
        "Blosc\n"
        "       spz-bench-files animations FOLDER          size and speed beside giflib and WebP\n",
        stderr);
    return 2;
  }
  struct Scratch {
    std::string path = std::filesystem::temp_directory_path() / "spz-bench-XXXXXX";
    ~Scratch() {
      std::error_code ignored;
      std::filesystem::remove_all(path, ignored);
    }
  } scratch;
  if (mkdtemp(scratch.path.data()) == nullptr) throw std::runtime_error("no temporary folder");
  if (scale) {
    bench::MeasureScale(scratch.path, threads);
  } else if (recording) {
    bench::MeasureRecording(scratch.path, threads);
  } else if (stack) {
    bench::MeasureStack(scratch.path, threads);
  } else {
    bench::MeasurePngWriting(words[1], scratch.path, threads);
  }
  return 0;
} catch (const std::exception& failure) {
  std::fprintf(stderr, "spz-bench-files: %s\n", failure.what());
  return 1;
}
