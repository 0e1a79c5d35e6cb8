// Turns a slice's recorded letters into what CountedDecoder or StreamedDecoder reads.
#pragma once

#include <span>
#include <vector>

#include "codec/drawn/lean/letters/letter_recorder.h"

namespace splaypix::core::drawn::lean {

// Each of `places`, which rise, is a number of letters, and becomes the bits spent on so many.
Bytes WriteCounted(const Codebooks& codebooks, const LetterRecorder& recorder,
                   std::span<uint64_t> places);

Bytes WriteStreamed(const Codebooks& codebooks, const LetterRecorder& recorder);

}  // namespace splaypix::core::drawn::lean
