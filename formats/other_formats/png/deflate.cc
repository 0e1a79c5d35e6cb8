#include "formats/other_formats/png/deflate.h"

#define ZLIB_CONST
#include <libdeflate.h>
#include <zlib.h>
#ifdef SPLAYPIX_HAS_ISAL
#include <isa-l/igzip_lib.h>
#endif

#include <algorithm>
#include <array>
#include <memory>
#include <new>

#include "formats/other_formats/common/byte_order.h"

namespace splaypix::core {
namespace {

void Require(bool succeeded) {
  if (!succeeded) throw Error(Fault::kIo, "deflating the image data failed");
}

#ifdef SPLAYPIX_HAS_ISAL
// ISA-L returns with the upper halves of the vector registers in use, and until they are cleared
// some processors run SSE code at half speed.
void ClearUpperHalves() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx")) asm volatile("vzeroupper");
#endif
}

void DeflateWithIsal(ByteSpan data, Bytes& out) {
  struct State {
    isal_zstream stream;
    uint8_t scratch[ISAL_DEF_LVL2_DEFAULT];
    std::array<uint8_t, 128 << 10> output;
  };
  const auto state = std::make_unique_for_overwrite<State>();
  isal_zstream& stream = state->stream;
  isal_deflate_init(&stream);
  stream.level = 2;
  stream.level_buf = state->scratch;
  stream.level_buf_size = sizeof(state->scratch);
  stream.flush = SYNC_FLUSH;
  stream.next_in = const_cast<uint8_t*>(data.data());
  stream.avail_in = data.size();
  do {
    stream.next_out = state->output.data();
    stream.avail_out = state->output.size();
    Require(isal_deflate(&stream) == COMP_OK);
    ClearUpperHalves();
    out.insert(out.end(), state->output.data(), stream.next_out);
  } while (stream.avail_in > 0 || stream.avail_out == 0);
}
#endif

// Positions in a deflate stream, in bits.
struct BlockBounds {
  size_t start = 0, end = 0;
};

// Only inflating tells where blocks begin, and zlib can stop at each.
BlockBounds FindFinalBlock(ByteSpan deflated) {
  z_stream stream{};
  if (inflateInit2(&stream, -MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  stream.next_in = deflated.data();
  stream.avail_in = deflated.size();
  Bytes discarded(64 << 10);
  constexpr int kUnusedBits = 63, kInFinalBlock = 64, kAtBlockEnd = 128;
  for (BlockBounds block;;) {
    stream.next_out = discarded.data();
    stream.avail_out = discarded.size();
    Require(inflate(&stream, Z_BLOCK) == Z_OK);
    if ((stream.data_type & kAtBlockEnd) == 0) continue;
    block = {block.end, 8 * stream.total_in - (stream.data_type & kUnusedBits)};
    if ((stream.data_type & kInFinalBlock) != 0) return block;
  }
}

// libdeflate makes whole streams only. So its last block's mark as final is cleared, and an empty
// stored block follows, which reaches a byte boundary.
void DeflateWithLibdeflate(ByteSpan data, int level, Bytes& out) {
  const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor(
      libdeflate_alloc_compressor(level), libdeflate_free_compressor);
  if (!compressor) throw std::bad_alloc();
  Bytes piece(libdeflate_deflate_compress_bound(compressor.get(), data.size()));
  piece.resize(libdeflate_deflate_compress(compressor.get(), data.data(), data.size(), piece.data(),
                                           piece.size()));
  const BlockBounds last = FindFinalBlock(piece);
  piece[last.start / 8] &= ~(1U << last.start % 8);
  constexpr size_t kStoredHeaderBits = 3;  // all 0
  piece.resize((last.end + kStoredHeaderBits + 7) / 8);
  piece[last.end / 8] &= (1U << last.end % 8) - 1;
  AppendBigEndian(piece, 0x0000FFFF);  // the length, and its complement
  Append(out, piece);
}

void DeflateFast(ByteSpan data, Bytes& out) {
#ifdef SPLAYPIX_HAS_ISAL
  DeflateWithIsal(data, out);
#else
  DeflateWithLibdeflate(data, 1, out);
#endif
}

void DeflateSmall(ByteSpan data, Bytes& out) {
  DeflateWithLibdeflate(data, 10, out);  // the first level that parses near-optimally
}

}  // namespace

Bytes DeflatePiece(ByteSpan data, PngEffort effort) {
  constexpr size_t kSlice = size_t{1} << 24;  // ISA-L and zlib count in 32 bits
  Bytes out;
  for (size_t at = 0; at < data.size(); at += kSlice) {
    const ByteSpan slice = data.subspan(at, std::min(kSlice, data.size() - at));
    (effort == PngEffort::kFast ? DeflateFast : DeflateSmall)(slice, out);
  }
  return out;
}

}  // namespace splaypix::core
