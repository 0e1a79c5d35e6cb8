// The fuzz targets. One program holds them all, which keeps the sanitizer build short.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "codec/base/bytes.h"

namespace splaypix::fuzz {

struct Target {
  std::string name;
  // May throw core::Error, which is the right answer to bad input. Anything else is a finding.
  std::function<void(core::ByteSpan)> run;
  std::function<std::vector<core::Bytes>()> seeds;
};

std::vector<Target> ImageFileTargets();
std::vector<Target> ContainerTargets();
std::vector<Target> BandTargets();
std::vector<Target> ExactTargets();
std::vector<Target> AnimationTargets();
std::vector<Target> TiffTargets();

// Ends the program where something that must hold does not.
void Check(bool holds, const char* what);

}  // namespace splaypix::fuzz
