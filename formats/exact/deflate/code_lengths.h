// Predicts a dynamic block's header from its tokens: "Code lengths" in docs/spec/exact.md.
// Huffman's algorithm leaves ties open. They are broken here so as to give the lengths that zlib
// gives, and the header of another deflater is then mostly near.
#pragma once

#include <span>

#include "formats/exact/deflate/block.h"

namespace splaypix::core::deflate {

// A length of at most `longest` for each symbol up to the last that has a code.
Bytes HuffmanLengths(std::span<const uint64_t> counts, int longest);

// The run with which `header.lengths` would go on at `at`.
LengthRun PredictRun(const CodeHeader& header, size_t at);

// CodeHeader::run_lengths, from the runs.
Bytes PredictRunLengths(std::span<const LengthRun> runs);

// `plain` is the block's own.
CodeHeader PredictHeader(const Block& block, ByteSpan plain);

}  // namespace splaypix::core::deflate
