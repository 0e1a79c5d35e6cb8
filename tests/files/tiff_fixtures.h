// Uncompressed TIFF files, made bit by bit and without the product's code.
#pragma once

#include <string_view>
#include <vector>

#include "tests/files/fixtures.h"

namespace splaypix::fixtures {

struct TiffTag {
  uint16_t tag = 0, type = 3;
  std::vector<uint64_t> numbers = {};  // two for a rational; the bits of a float
  std::vector<TiffTag> directory = {};
};
TiffTag TextTag(uint16_t tag, std::string_view text, uint16_t type = 2);

struct TiffPage {
  uint32_t width = 19, height = 5;
  uint32_t bits = 8, samples = 1, sample_format = 1, photometric = 1;
  bool planar = false;
  uint32_t tile = 0, rows_per_strip = 2;
  std::vector<TiffTag> tags = {};  // which may replace the usual ones
  std::vector<TiffPage> sub_images = {};
  bool chains_sub_images = false;  // and lists only the first
  uint32_t bare_pages = 0;         // whose samples follow its own
  bool smooth = false;             // otherwise the samples are random bits

  // As it is stored. The rows of bare pages count on from `height`.
  uint64_t Sample(uint32_t x, uint32_t y, uint32_t sample) const;
};

struct TiffStyle {
  bool big_endian = false, big = false;
  Bytes after_header = {};
};

// Each page has its samples, then its values, and then its directory.
Bytes Tiff(const std::vector<TiffPage>& pages, const TiffStyle& style = {});

// Between them they have every layout and every kind of tag that is treated on its own.
std::vector<Bytes> TiffAssortment();

}  // namespace splaypix::fixtures
