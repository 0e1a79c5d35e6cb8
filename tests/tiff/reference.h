// Plain readers of TIFF files and of the record of tags in docs/spec/tiff.md. They use none of the
// product's code, and are meant for good files.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "formats/container/image.h"

namespace splaypix::reference {

// Each tag's type and numbers as text, with those of the directories inside it.
using TiffTags = std::map<int, std::string>;

struct TiffDirectory {
  int depth = 0;
  bool listed = false, chained = false;
  TiffTags tags;  // without those that say where things lie
  bool operator==(const TiffDirectory&) const = default;
};

struct TiffFile {
  bool big_endian = false, big = false;
  std::vector<TiffDirectory> pages;  // each followed by its sub-images
  bool operator==(const TiffFile&) const = default;
};

// `offsets` gets those of the pages' directories.
TiffFile ReadTiff(core::ByteSpan file, std::vector<uint64_t>* offsets = nullptr);

// The same, from the chunks of a .spz file's images.
TiffFile TiffOfChunks(const std::vector<core::Image>& images);

}  // namespace splaypix::reference
