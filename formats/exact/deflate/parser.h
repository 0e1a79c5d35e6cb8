// Takes a deflate stream apart into the choices of its deflater. Inflaters do not tell those.
#pragma once

#include <cstdint>

#include "codec/base/bytes.h"
#include "formats/exact/deflate/block.h"

namespace splaypix::core::deflate {

// Throws Fault::kDamaged where the stream is not valid, and Fault::kUnsupported where a Block
// cannot describe it.
class Parser {
 public:
  // No block will reach past `plain_size` bytes of plain text, nor a match before their start.
  Parser(ByteSpan stream, size_t plain_size) : stream_(stream), plain_size_(plain_size) {}

  void Next(Block& block);

  // Takes the bits up to the next whole byte, as after the final block.
  uint8_t TakePadding();

  // The bytes of the stream that have been taken.
  size_t offset() const { return (bit_ + 7) / 8; }

 private:
  uint32_t Take(uint32_t bits);
  void ReadHeader(CodeHeader& header);
  void ReadTokens(const CodeHeader& code, Block& block);

  ByteSpan stream_;
  uint64_t bit_ = 0;
  size_t plain_size_, position_ = 0;
};

}  // namespace splaypix::core::deflate
