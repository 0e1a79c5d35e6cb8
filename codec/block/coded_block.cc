#include "codec/block/coded_block.h"

namespace splaypix::core {

void CodedBlock::CollectLeaves(std::vector<PlainBlock*>& leaves) {
  if (plain_) leaves.push_back(&*plain_);
  for (CodedBlock& inner : inner_) inner.CollectLeaves(leaves);
}

void CodedBlock::Refine(const Request& request, Workers& workers) {
  if (plain_) return plain_->Refine(request, workers);
  std::vector<PlainBlock*> leaves;
  CollectLeaves(leaves);
  uint64_t samples = 0, finished = 0;
  for (const PlainBlock* leaf : leaves) samples += leaf->sample_count();
  for (PlainBlock* leaf : leaves) {
    const BlockProgress share = [&](uint32_t done, uint32_t total) {
      const uint64_t own = uint64_t{leaf->sample_count()} * done / std::max(total, 1U);
      request.progress(static_cast<uint32_t>(finished + own), static_cast<uint32_t>(samples));
    };
    leaf->Refine({request.level, request.progress ? share : BlockProgress()}, workers);
    finished += leaf->sample_count();
  }
}

size_t CodedBlock::size() const {
  if (plain_) return plain_->bytes().size();
  Bytes lengths;
  size_t size = header_.size();
  for (const CodedBlock& inner : inner_) {
    const size_t own = inner.size();
    if (&inner != &inner_.back()) AppendVarint(lengths, own);
    size += own;
  }
  return size + lengths.size();
}

void CodedBlock::Write(Bytes& out) const {
  Append(out, plain_ ? plain_->bytes() : header_);
  for (const CodedBlock& inner : inner_) {
    if (&inner != &inner_.back()) AppendVarint(out, inner.size());
    inner.Write(out);
  }
}

}  // namespace splaypix::core
