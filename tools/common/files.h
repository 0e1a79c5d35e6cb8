// Plain file access for the development programs. Failures throw core::Error and name the file.
#pragma once

#include <filesystem>
#include <vector>

#include "codec/base/bytes.h"
#include "formats/container/image.h"

namespace splaypix::tools {

core::Bytes ReadFile(const std::filesystem::path& path);
void WriteFile(const std::filesystem::path& path, core::ByteSpan bytes);
// Of an animation, only its still.
std::vector<core::Image> ReadImages(const std::filesystem::path& path);

struct NamedImage {
  std::filesystem::path path;
  core::Image image;
};

// The first image of a file, or of every file under a folder in the order of their names, without
// metadata. In a folder, files that cannot be read as images are named on stderr and left out.
std::vector<NamedImage> ReadImageSet(const std::filesystem::path& path);

}  // namespace splaypix::tools
