#include "formats/png/deflate.h"

#define ZLIB_CONST
#include <isa-l/igzip_lib.h>
#include <zlib.h>

#include <algorithm>
#include <memory>
#include <new>

namespace splaypix::core {
namespace {

// Runs a stream of either library, whose fields have the same names, over all of `data`. `step`
// compresses with a sync flush and says whether that flush is complete.
template <typename Stream, typename Step>
Bytes Pump(Stream& stream, ByteSpan data, const Step& step) {
  constexpr size_t kSlice = size_t{1} << 24;  // both libraries count in 32 bits
  Bytes out;
  size_t size = 0;
  for (size_t at = 0; at < data.size(); at += kSlice) {
    stream.next_in = const_cast<uint8_t*>(data.data() + at);
    stream.avail_in = std::min(kSlice, data.size() - at);
    for (bool flushed = false; !flushed; size = out.size() - stream.avail_out) {
      stream.avail_out = stream.avail_in + stream.avail_in / 8 + 1024;
      out.resize(size + stream.avail_out);
      stream.next_out = out.data() + size;
      flushed = step();
    }
  }
  out.resize(size);
  return out;
}

Bytes DeflateFast(ByteSpan data) {
  struct State {
    isal_zstream stream;
    uint8_t scratch[ISAL_DEF_LVL2_DEFAULT];
  };
  const auto state = std::make_unique_for_overwrite<State>();
  isal_zstream& stream = state->stream;
  isal_deflate_init(&stream);
  stream.level = 2;
  stream.level_buf = state->scratch;
  stream.level_buf_size = sizeof(state->scratch);
  stream.flush = SYNC_FLUSH;
  return Pump(stream, data, [&] {
    if (isal_deflate(&stream) != COMP_OK) throw Error(Fault::kIo, "deflating failed");
    return stream.avail_in == 0 && stream.avail_out > 0;
  });
}

Bytes DeflateSmall(ByteSpan data) {
  z_stream stream{};
  if (deflateInit2(&stream, Z_BEST_COMPRESSION, Z_DEFLATED, -MAX_WBITS, 8, Z_FILTERED) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, deflateEnd);
  return Pump(stream, data, [&] {
    if (deflate(&stream, Z_SYNC_FLUSH) == Z_STREAM_ERROR) {
      throw Error(Fault::kIo, "deflating failed");
    }
    return stream.avail_out > 0;
  });
}

}  // namespace

Bytes DeflatePiece(ByteSpan data, PngEffort effort) {
  return effort == PngEffort::kFast ? DeflateFast(data) : DeflateSmall(data);
}

}  // namespace splaypix::core
