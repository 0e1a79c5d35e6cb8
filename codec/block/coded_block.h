// A block as the encoder has coded it: a plain block, or a transform's header and its inner blocks.
// It stays a tree until it is written, so that the slow levels need work only on the leaves of the
// choice that won.
#pragma once

#include <optional>
#include <vector>

#include "codec/block/plain_block.h"

namespace splaypix::core {

class CodedBlock {
 public:
  explicit CodedBlock(PlainBlock plain) : plain_(std::move(plain)) {}
  // `header` starts with the method. `images` are what the inner blocks borrow.
  CodedBlock(Bytes header, std::vector<CodedBlock> inner, std::vector<PixelBuffer> images)
      : header_(std::move(header)), inner_(std::move(inner)), images_(std::move(images)) {}

  // As PlainBlock::Refine().
  void Refine(const Request& request, Workers& workers);

  size_t size() const;
  void Write(Bytes& out) const;

 private:
  void CollectLeaves(std::vector<PlainBlock*>& leaves);

  std::optional<PlainBlock> plain_;
  Bytes header_;
  std::vector<CodedBlock> inner_;
  std::vector<PixelBuffer> images_;
};

}  // namespace splaypix::core
