// Files as many programs write them, for the exact record's tests, golden files and fuzz seeds.
#pragma once

#include <string>
#include <vector>

#include "tests/files/fixtures.h"

namespace splaypix::fixtures {

struct ZlibOptions {
  int level = 6, strategy = 0, memory_level = 8, window_bits = 15;
  size_t flush_every = SIZE_MAX;  // bytes
  bool then_literals = false;     // after the first flush
};
Bytes Zlib(ByteSpan plain, const ZlibOptions& options = {});
Bytes Libdeflate(ByteSpan plain, int level);
// A valid zlib stream in which every choice is made at random.
Bytes WaywardZlib(ByteSpan plain, uint32_t seed);

// Runs, noise and copies from near and far.
Bytes MixedText(size_t size, uint32_t seed);

struct NamedFile {
  std::string name;
  Bytes bytes;
};

// Between them they need every kind of piece.
std::vector<NamedFile> ExactSources();

// A file's images, and the record that gives it back.
struct Exact {
  std::vector<Image> images;
  Bytes record;
  std::shared_ptr<const Bytes> file;  // which an animation borrows
};
Exact ReadExactly(ByteSpan file);

}  // namespace splaypix::fixtures
