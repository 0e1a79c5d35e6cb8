// The run-length packets of TGA and BMP: "Packets" in docs/spec/exact.md.
//
// The pixels say what each packet holds. Only its kind and its end are coded, and those follow
// almost wholly from which neighbours are equal.
#pragma once

#include "codec/base/bytes.h"
#include "formats/container/writer.h"
#include "formats/other_formats/common/pixel_place.h"

namespace splaypix::core {

struct PacketFormat {
  PixelStorage storage;
  size_t pixel_bytes, width;
};

// `rows` are the pixels that the packets `stored` unpack to.
Bytes DescribePackets(const PacketFormat& format, ByteSpan rows, ByteSpan stored);

void WritePackets(const PacketFormat& format, ByteSpan rows, ByteSpan coded, const ByteSink& sink);

}  // namespace splaypix::core
