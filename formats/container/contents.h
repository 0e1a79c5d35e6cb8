// What a .spz file holds and where: the index that decoding works from.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "codec/base/bytes.h"
#include "formats/container/animation.h"
#include "formats/container/coding.h"
#include "formats/container/image.h"
#include "formats/container/sections.h"

namespace splaypix::core {

struct ReadOptions {
  Limits limits = {};
  bool salvage = false;           // recover what is intact instead of throwing on damage
  bool ignore_checksums = false;  // lets a fuzzer reach the coders; never for real files
};

struct StoredBlock {
  Section section;  // its checksum has not been tested
  ByteSpan record;  // the part of the section that is the block
};

struct StoredImage {
  uint64_t number = 0;  // in the file; its place among the images, unless salvage lost some
  ImageInfo info;
  Coding coding;
  std::vector<Rgba> palette;               // empty unless the image is indexed
  std::map<uint64_t, StoredBlock> blocks;  // by number; only salvage leaves gaps
  std::optional<Timeline> timeline;
  std::map<uint64_t, Section> frames;  // likewise; their checksums have not been tested
};

struct Contents {
  std::vector<StoredImage> images;      // at least one
  std::optional<Section> exact_record;  // its checksum has not been tested
  size_t unknown_sections = 0;          // optional ones, which were skipped
  std::vector<std::string> damage;
};

Contents ReadContents(ByteSpan file, const ReadOptions& options);

}  // namespace splaypix::core
