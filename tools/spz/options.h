// What the user asked for on the command line.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "codec/base/level.h"
#include "codec/base/pixels.h"
#include "codec/classic/classic_image.h"
#include "formats/container/image.h"

namespace splaypix::command {

inline constexpr int kExitFailure = 1;
inline constexpr int kExitUsage = 2;

// Stands for standard input or standard output.
inline constexpr const char* kStandardStream = "-";

// The command line asks for something impossible. Thrown before any file is written.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

enum class Action { kEncode, kDecode, kInfo, kVerify, kBytes };

// kPnm is whichever Netpbm format fits the image. BMP and TGA need an exact file.
enum class OutputFormat { kPng, kPpm, kPgm, kPbm, kPam, kPnm, kGif, kBmp, kTga, kTif, kTiff };

// Their extensions, in that order.
inline std::vector<std::string> OutputFormatNames() {
  return {"png", "ppm", "pgm", "pbm", "pam", "pnm", "gif", "bmp", "tga", "tif", "tiff"};
}

struct BytesOptions {
  core::CoderOptions coding;
  bool decode = false, compare = false;
};

struct Options {
  Action action = Action::kInfo;
  std::vector<std::string> inputs;
  std::string output;  // empty: beside each input
  int threads = 0;     // 0: one for each processor
  bool force = false, quiet = false, recursive = false, json = false;
  core::Limits limits;

  // encode and decode
  bool skip_existing = false, dry_run = false;

  // encode
  core::Level level = core::Level::kDefault;
  uint32_t near = 0;
  std::optional<core::ClassicOptions> classic;
  bool strip = false, verify = false, remove_source = false, exact = false, if_smaller = false;

  // decode
  std::optional<OutputFormat> format;
  std::optional<core::Rect> region;
  uint32_t image = 0;  // counted from 1; 0: all
  bool salvage = false, small_png = false;

  BytesOptions bytes;
};

}  // namespace splaypix::command
