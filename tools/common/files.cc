#include "tools/common/files.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <fstream>

#include "formats/container/metadata.h"
#include "formats/other_formats/image_file.h"

namespace splaypix::tools {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void ThrowIo(const fs::path& path) {
  throw core::Error(core::Fault::kIo, path.string() + ": " + std::strerror(errno));
}

NamedImage ReadBareImage(const fs::path& path) {
  NamedImage named{path, std::move(ReadImages(path).front())};
  core::StripMetadata(named.image.info);
  return named;
}

}  // namespace

core::Bytes ReadFile(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) ThrowIo(path);
  core::Bytes bytes(fs::file_size(path));
  if (!file.read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes))) ThrowIo(path);
  return bytes;
}

void WriteFile(const fs::path& path, core::ByteSpan bytes) {
  std::ofstream file(path, std::ios::binary);
  file.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
  if (!file.flush()) ThrowIo(path);
}

std::vector<core::Image> ReadImages(const fs::path& path) {
  const core::Bytes file = ReadFile(path);
  try {
    std::vector<core::Image> images = core::ReadImageFile(file);
    images[0].animation = nullptr;  // It borrows the file.
    return images;
  } catch (const core::Error& error) {
    throw core::Error(error.fault(), path.string() + ": " + error.what());
  }
}

std::vector<NamedImage> ReadImageSet(const fs::path& path) {
  if (!fs::is_directory(path)) return {ReadBareImage(path)};
  std::vector<fs::path> files;
  for (const auto& entry : fs::recursive_directory_iterator(path)) {
    if (entry.is_regular_file()) files.push_back(entry.path());
  }
  std::sort(files.begin(), files.end());
  std::vector<NamedImage> images;
  for (const fs::path& file : files) {
    try {
      images.push_back(ReadBareImage(file));
    } catch (const core::Error& error) {
      std::fprintf(stderr, "left out %s\n", error.what());
    }
  }
  if (images.empty()) throw core::Error(core::Fault::kIo, path.string() + ": it holds no images");
  return images;
}

}  // namespace splaypix::tools
