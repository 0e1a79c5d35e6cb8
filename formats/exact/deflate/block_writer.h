// The inverse of the parser: blocks and their plain text to a deflate stream.
#pragma once

#include <cstdint>

#include "codec/base/bytes.h"
#include "formats/exact/deflate/block.h"

namespace splaypix::core::deflate {

class BlockWriter {
 public:
  // Appends to `out`.
  explicit BlockWriter(Bytes& out) : out_(out) {}

  // `plain` is the block's own. Codes that do not fit the tokens give a wrong stream, and no worse.
  void Write(const Block& block, ByteSpan plain);

  // Fills up the last byte with the low bits of `padding`.
  void Pad(uint8_t padding);

 private:
  void Put(uint32_t value, uint32_t bits);
  void WriteHeader(const CodeHeader& header);
  void WriteTokens(const CodeHeader& code, const Block& block, ByteSpan plain);

  Bytes& out_;
  uint64_t pending_ = 0;
  uint32_t pending_bits_ = 0;  // below 8 between calls
};

}  // namespace splaypix::core::deflate
