// The compression of strips and tiles. libtiff does all kinds but deflate, whose checksum it does
// not always test.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "formats/other_formats/tiff/layout.h"

namespace splaypix::core::tiff {

struct Method {
  uint16_t number = 0;
  const char* name = "";
  uint32_t most_ratio = 0;  // by which any stream of it expands; 0 where there is no such bound
  bool takes_predictor = false;
  bool is_written = false;  // pages in the other methods come back deflated
};

// Throws, and names the compression, where it is lossy or unknown.
const Method& MethodOf(uint64_t compression);

// Whether this build can do it.
bool IsAvailable(uint16_t compression);

// For the segments of one page, on one thread.
class Codec {
 public:
  virtual ~Codec() = default;
  // Gives `rows` rows. Throws where the stream is damaged or holds fewer.
  virtual Bytes Decompress(Bytes stream, uint32_t rows) = 0;
  virtual Bytes Compress(Bytes rows) = 0;
};

// `tags` and `layout` must outlive it. Its compression is available, and not kUncompressed.
std::unique_ptr<Codec> MakeCodec(const Directory& tags, const Layout& layout);

// In libtiff.cc, which a build without libtiff leaves out.
bool LibtiffHas(uint16_t compression);
std::unique_ptr<Codec> MakeLibtiffCodec(const Directory& tags, const Layout& layout);

[[noreturn]] void ThrowDamagedStream(const Layout& layout, const std::string& how);

}  // namespace splaypix::core::tiff
