// The golden files: what released versions wrote, and every later one must read. They and their
// lines in files/hashes.txt are never changed or removed.
#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <span>
#include <string>
#include <vector>

namespace splaypix::golden {

inline const std::filesystem::path kFolder = GOLDEN_FOLDER;
inline const std::filesystem::path kList = kFolder / "hashes.txt";
// Band images and stacks, with a list of their own.
inline const std::filesystem::path kBandFolder = kFolder.parent_path() / "bands";

// FNV-1a with 64 bits, which takes three lines in any language.
struct Hash {
  Hash& Add(std::span<const uint8_t> bytes) {
    for (const uint8_t byte : bytes) value = (value ^ byte) * 0x100000001B3;
    return *this;
  }
  uint64_t value = 0xCBF29CE484222325;
};

// A line of the list. The hashes are written in hexadecimal, and were taken from the source.
struct Entry {
  std::string name;
  uint64_t file = 0;
  uint64_t content = 0;      // the samples of all the images, deep ones with the low byte first
  uint64_t description = 0;  // see AddDescription(); 0 for a file of `spz bytes`

  bool is_image() const { return name.ends_with(".spz"); }
  std::filesystem::path folder = kFolder;

  std::vector<uint8_t> Load() const {
    std::ifstream in(folder / name, std::ios::binary);
    return {std::istreambuf_iterator<char>(in), {}};
  }
};

inline std::vector<Entry> Entries(const std::filesystem::path& folder = kFolder) {
  std::ifstream in(folder / kList.filename());
  std::vector<Entry> entries;
  for (Entry entry;
       in >> entry.name >> std::hex >> entry.file >> entry.content >> entry.description;) {
    entry.folder = folder;
    entries.push_back(entry);
  }
  return entries;
}

}  // namespace splaypix::golden
