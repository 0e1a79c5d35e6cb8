#include "formats/container/deflate.h"

#include <libdeflate.h>

#include <memory>
#include <new>

#include "codec/base/error.h"

namespace splaypix::core {

Bytes Deflate(ByteSpan bytes, DeflateWrapper wrapper) {
  // Large metadata is mostly an animation's frames, which are deflated already.
  const int level = bytes.size() <= size_t{1} << 20 ? 9 : 5;
  const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor(
      libdeflate_alloc_compressor(level), libdeflate_free_compressor);
  if (!compressor) throw std::bad_alloc();
  const auto compress =
      wrapper == DeflateWrapper::kZlib ? libdeflate_zlib_compress : libdeflate_deflate_compress;
  Bytes stream(libdeflate_zlib_compress_bound(compressor.get(), bytes.size()));
  stream.resize(
      compress(compressor.get(), bytes.data(), bytes.size(), stream.data(), stream.size()));
  if (stream.empty()) throw Error(Fault::kIo, "deflating the metadata failed");
  return stream;
}

std::optional<Bytes> Inflate(ByteSpan stream, DeflateWrapper wrapper, size_t capacity) {
  const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)>
      decompressor(libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!decompressor) throw std::bad_alloc();
  const auto decompress =
      wrapper == DeflateWrapper::kZlib ? libdeflate_zlib_decompress : libdeflate_deflate_decompress;
  Bytes bytes(capacity);
  size_t size = 0;
  if (decompress(decompressor.get(), stream.data(), stream.size(), bytes.data(), capacity, &size) !=
      LIBDEFLATE_SUCCESS) {
    return std::nullopt;
  }
  bytes.resize(size);
  return bytes;
}

}  // namespace splaypix::core
