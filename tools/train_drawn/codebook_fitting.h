// Fits the codebooks of lean streams to the letters of many images.
#pragma once

#include <array>
#include <vector>

#include "codec/drawn/lean/letters/letter_recorder.h"

namespace splaypix::core::drawn::lean {

// A file for Codebooks in which all letters are equally likely, from which training starts.
Bytes UntrainedCodebooks();

// `histograms` are those of all the images, one after another.
Bytes FitCodebooks(std::span<const Histogram> histograms);

}  // namespace splaypix::core::drawn::lean
