// spzview: the command line.
#include <getopt.h>

#include <algorithm>
#include <cfloat>
#include <charconv>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <opencv2/imgcodecs.hpp>
#include <stdexcept>
#include <string_view>

#include "viewer.h"
#include "window.h"

namespace splaypix::view {
namespace {

namespace fs = std::filesystem;

constexpr const char* kUsage = R"(Shows Splaypix (.spz) images.
Usage: spzview [OPTIONS] FILE...|FOLDER

  --view NAME         image, a plane (red, green, blue, u, v, alpha), a band's number,
                      or path, tiles or bits
  --zoom FACTOR       instead of fitting the image
  --window LOW,HIGH   the sample values shown as black and white
  --size WIDTHxHEIGHT of the window
  --snapshot OUT.png  render the first file's view without a display
  --force             let the snapshot replace a file
  --max-pixels N      refuse larger files (default 1073741824)
  --help, --version

Keys:
)";

class UsageError : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct CommandLine {
  Settings settings;
  std::vector<std::string> inputs;
  std::string snapshot;
  bool force = false, help = false, version = false;
};

template <typename Number>
Number Parse(std::string_view text, Number least, Number most, const char* complaint) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() ||
      !(value >= least && value <= most)) {
    throw UsageError(complaint);
  }
  return value;
}

template <typename Number>
std::pair<Number, Number> ParsePair(std::string_view text, char separator, Number least,
                                    Number most, const char* complaint) {
  const size_t at = text.find(separator);
  if (at == std::string_view::npos) throw UsageError(complaint);
  return {Parse(text.substr(0, at), least, most, complaint),
          Parse(text.substr(at + 1), least, most, complaint)};
}

void ParseView(std::string_view name, Settings& settings) {
  const auto plane = std::find(kPlaneNames.begin(), kPlaneNames.end(), name);
  const auto overlay = std::find(kOverlayNames.begin(), kOverlayNames.end(), name);
  if (plane != kPlaneNames.end()) {
    settings.plane = static_cast<Plane>(plane - kPlaneNames.begin());
  } else if (overlay != kOverlayNames.end()) {
    settings.overlay = static_cast<Overlay>(overlay - kOverlayNames.begin());
  } else {
    settings.band =
        Parse<uint32_t>(
            name, 1, SPLAYPIX_MAX_BANDS,
            "--view is image, red, green, blue, u, v, alpha, a band from 1, path, tiles or bits") -
        1;
  }
}

void ParseOption(int letter, const char* value, CommandLine& line) {
  Settings& settings = line.settings;
  if (letter == 'v') ParseView(value, settings);
  if (letter == 'z') settings.zoom = Parse(value, 1e-6, 128.0, "--zoom is above 0 and up to 128");
  if (letter == 'w') {
    constexpr const char* kComplaint = "--window is LOW,HIGH with LOW below HIGH";
    const auto [low, high] = ParsePair(value, ',', -DBL_MAX, DBL_MAX, kComplaint);
    if (low >= high) throw UsageError(kComplaint);
    settings.window = {low, high};
  }
  if (letter == 's') {
    const auto [width, height] =
        ParsePair(value, 'x', 100, 16384, "--size is WIDTHxHEIGHT, each from 100 to 16384");
    settings.size = {width, height};
  }
  if (letter == 'm') {
    settings.max_pixels = Parse<uint64_t>(value, 1, UINT64_MAX, "--max-pixels is a number above 0");
  }
  if (letter == 'o') {
    line.snapshot = value;
    if (cv::toLowerCase(fs::path(value).extension()) != ".png") {
      throw UsageError("the name of a snapshot ends in .png");
    }
  }
  line.force = line.force || letter == 'f';
  line.help = line.help || letter == 'h';
  line.version = line.version || letter == 'V';
}

CommandLine ParseCommandLine(int argc, char** argv) {
  const option options[] = {{"view", required_argument, nullptr, 'v'},
                            {"zoom", required_argument, nullptr, 'z'},
                            {"window", required_argument, nullptr, 'w'},
                            {"size", required_argument, nullptr, 's'},
                            {"max-pixels", required_argument, nullptr, 'm'},
                            {"snapshot", required_argument, nullptr, 'o'},
                            {"force", no_argument, nullptr, 'f'},
                            {"help", no_argument, nullptr, 'h'},
                            {"version", no_argument, nullptr, 'V'},
                            {}};
  CommandLine line;
  for (int letter = 0; (letter = getopt_long(argc, argv, ":h", options, nullptr)) != -1;) {
    if (letter == ':') throw UsageError(std::string(argv[optind - 1]) + " needs a value");
    if (letter == '?') throw UsageError("unknown option " + std::string(argv[optind - 1]));
    ParseOption(letter, optarg, line);
  }
  line.inputs.assign(argv + optind, argv + argc);
  return line;
}

// A folder stands for its files that are named .spz or have our signature, in the order of names.
std::vector<std::string> ListFiles(const std::vector<std::string>& inputs) {
  const auto is_ours = [](const fs::path& path) {
    char start[8] = {};
    std::ifstream(path, std::ios::binary).read(start, sizeof start);
    return cv::toLowerCase(path.extension()) == ".spz" ||
           splaypix_has_signature(start, sizeof start) != 0;
  };
  std::vector<std::string> files;
  for (const std::string& input : inputs) {
    if (!fs::is_directory(input)) {
      files.push_back(input);
      continue;
    }
    const auto first = std::ssize(files);
    for (const fs::directory_entry& entry : fs::directory_iterator(input)) {
      std::error_code unreadable;
      if (entry.is_regular_file(unreadable) && is_ours(entry.path())) files.push_back(entry.path());
    }
    if (std::ssize(files) == first) throw std::runtime_error(input + ": has no .spz images");
    std::sort(files.begin() + first, files.end());
  }
  return files;
}

void WriteSnapshot(const cv::Mat& canvas, const std::string& path, bool force) {
  if (!force && fs::exists(path)) throw std::runtime_error(path + ": exists; --force replaces it");
  std::vector<uchar> png;
  cv::imencode(".png", canvas, png, {cv::IMWRITE_PNG_COMPRESSION, 6});
  const std::string partial = path + ".partial";
  std::FILE* file = std::fopen(partial.c_str(), "wbx");
  if (file == nullptr) throw std::system_error(errno, std::generic_category(), partial);
  const bool written = std::fwrite(png.data(), 1, png.size(), file) == png.size();
  if (std::fclose(file) == 0 && written && std::rename(partial.c_str(), path.c_str()) == 0) return;
  const int cause = errno;
  std::remove(partial.c_str());
  throw std::system_error(cause, std::generic_category(), path);
}

void Run(const CommandLine& line) {
  if (line.help) {
    std::cout << kUsage;
    for (const std::string& keys : KeyHelp()) std::cout << "  " << keys << '\n';
    return;
  }
  if (line.version) {
    std::cout << "spzview " << splaypix_version() << '\n';
    return;
  }
  if (line.inputs.empty()) throw UsageError("name a file or a folder");
  const std::vector<std::string> files = ListFiles(line.inputs);
  Viewer viewer(files, line.settings);
  // Among several files, the window says what is wrong with one and goes on to the others.
  if (!viewer.failure().empty() && (files.size() == 1 || !line.snapshot.empty())) {
    throw std::runtime_error(viewer.failure());
  }
  if (line.snapshot.empty()) return RunWindow(viewer);
  WriteSnapshot(viewer.Render(), line.snapshot, line.force);
}

}  // namespace
}  // namespace splaypix::view

int main(int argc, char** argv) {
  namespace view = splaypix::view;
  try {
    view::Run(view::ParseCommandLine(argc, argv));
    return 0;
  } catch (const view::UsageError& error) {
    std::cerr << "spzview: " << view::Printable(error.what()) << " (see --help)\n";
    return 2;
  } catch (const std::exception& error) {
    std::cerr << "spzview: " << view::Printable(error.what()) << '\n';
    return 1;
  }
}
