// The library's encoder against the reference decoder.
#pragma once

#include <string>
#include <vector>

#include "codec/base/level.h"
#include "formats/container/image.h"
#include "tests/reference/decoder.h"

namespace splaypix::core {

Bytes Encode(const Image& image, Level level, uint32_t near = 0);

const reference::Trained& TrainedData();

// By the reference decoder: all the images of a file, or its first.
std::vector<reference::Decoded> DecodeAll(const Bytes& file);
reference::Decoded Decode(const Bytes& file);

// `route` is a part of the way that the decoder must have taken.
void ExpectAgreement(const Image& image, Level level, const std::string& route, int near = 0);

}  // namespace splaypix::core
