// Makes the model of colour_model-inl.h for this processor. `letters` must outlive it.
#pragma once

#include <memory>

#include "codec/drawn/colour_space.h"
#include "codec/drawn/lean/pixels/pixel_model.h"

namespace splaypix::core::drawn::lean {

class CountedDecoder;
class LetterRecorder;
class StreamedDecoder;

// A `thorough` encoder works out the cheapest way to send a colour even in clear cases.
std::unique_ptr<PixelModel> MakeColourModel(LetterRecorder& letters, const ColourSpace& space,
                                            bool thorough);
std::unique_ptr<PixelModel> MakeColourModel(CountedDecoder& letters, const ColourSpace& space);
std::unique_ptr<PixelModel> MakeColourModel(StreamedDecoder& letters, const ColourSpace& space);

}  // namespace splaypix::core::drawn::lean
