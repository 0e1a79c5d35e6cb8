// Work for the library, through the C interface, whose results are checked. The golden files reach
// every coder, so they are its input.
#pragma once

#include <splaypix/splaypix.h>

#include <functional>
#include <string>
#include <vector>

#include "tests/golden/golden_list.h"

namespace splaypix::embedding {

using Call = std::function<splaypix_status()>;

// The methods return whether all went well, and else print what did not.
struct Workload {
  // A golden still or animation, with its metadata and all its frames.
  bool Decode(const golden::Entry& entry) const;
  // Its first image, or its first frames, at another level.
  bool Encode(const golden::Entry& entry, splaypix_level level) const;
  // Encodes and decodes a photograph and a drawing.
  bool RoundTrip(splaypix_level level) const;
  // Decodes all the golden files, and encodes each kind of image at each level.
  bool DoEverything() const;

  uint32_t threads = 1;
  // Makes each call into the library.
  std::function<splaypix_status(const Call&)> run = [](const Call& call) { return call(); };
};

inline constexpr splaypix_level kLevels[] = {SPLAYPIX_LEVEL_FAST, SPLAYPIX_LEVEL_DEFAULT,
                                             SPLAYPIX_LEVEL_TUNED, SPLAYPIX_LEVEL_MAX};

std::vector<golden::Entry> GoldenImages();
golden::Entry GoldenImage(const std::string& name);

// Whether `body` returns true, or exits with 0, in a child process and in good time. The tests call
// the library only there, so that each meets its first use.
bool SucceedsInChild(const std::function<bool()>& body);

// What a shell command prints.
std::string OutputOf(const std::string& command);

}  // namespace splaypix::embedding
