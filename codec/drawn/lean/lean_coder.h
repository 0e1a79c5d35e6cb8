// The lean stream: drawn tiles of pixels up to four bytes wide, at the levels below max.
//
// It has the operations and the predictor of a full stream, arranged for speed. patches/ works on
// one tile at a time and has no canvas, pixels/ has the models of single pixels, and letters/ two
// entropy stages. The tiles may be split into slices, which share nothing and so can have a thread
// each.
//
// Specification: docs/spec/lean-coder.md.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "codec/base/workers.h"
#include "codec/drawn/header.h"
#include "codec/drawn/lean/letters/letter_recorder.h"
#include "codec/drawn/lean/patches/tile_window.h"
#include "codec/drawn/patches/patch_chooser.h"

namespace splaypix::core::drawn::lean {

// The flags below the size of a slice's raw bits.
inline constexpr int kStreamedFlag = 1, kMoreSlicesFlag = 2, kSliceFlagBits = 2;
inline constexpr size_t kMostSlices = 8;

// What both directions are told about a block.
struct Job {
  const TileMap& tiles;
  const Header& header;
  const Codebooks& codebooks;
  Workers& workers;
  std::vector<uint32_t>* tile_bits;  // has an entry for each tile, or is null
};

struct Recipe {
  Effort effort;
  bool hurried = false;  // prefers streamed letters and slices to the last few percent of size
  // For the trainers: told of each slice's letters, and given the number in each tile.
  std::function<void(const LetterRecorder&)> observer = {};
  std::vector<uint32_t>* tile_letters = nullptr;
};

// `image` holds the block. The bytes follow the header's.
Bytes Encode(ConstPixelView block, const Canvas<uint32_t>& image, const Job& job,
             const Recipe& recipe);
void Decode(ByteSpan data, PixelView block, const Job& job);

}  // namespace splaypix::core::drawn::lean
