// Inflating for WebAssembly, where libdeflate is not to be had: stb_image's, which is a header.
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_ONLY_PNG
#define STBI_NO_STDIO
#define STBI_NO_THREAD_LOCALS
#include <stb_image.h>

#include <algorithm>
#include <array>
#include <climits>

#include "formats/container/deflate.h"

namespace splaypix::core {
namespace {

// stb_image neither tests zlib's Adler-32 nor tells where the stream ended, and other bytes may
// follow it. So the checksum is looked for.
bool HoldsChecksumOf(ByteSpan stream, ByteSpan content) {
  constexpr uint32_t kModulus = 65521;
  uint32_t low = 1, high = 0;
  for (const uint8_t byte : content) {
    low = (low + byte) % kModulus;
    high = (high + low) % kModulus;
  }
  const std::array checksum = {static_cast<uint8_t>(high >> 8), static_cast<uint8_t>(high),
                               static_cast<uint8_t>(low >> 8), static_cast<uint8_t>(low)};
  return std::search(stream.begin(), stream.end(), checksum.begin(), checksum.end()) !=
         stream.end();
}

}  // namespace

std::optional<Bytes> Inflate(ByteSpan stream, DeflateWrapper wrapper, size_t capacity) {
  // stb_image reads ahead, and takes a stream that ends without a trailer for one cut short.
  constexpr size_t kPadding = 8;
  if (stream.size() > INT_MAX - kPadding || capacity > INT_MAX) return std::nullopt;
  Bytes padded(stream.begin(), stream.end()), bytes(capacity);
  padded.resize(stream.size() + kPadding);
  const auto inflate =
      wrapper == DeflateWrapper::kZlib ? stbi_zlib_decode_buffer : stbi_zlib_decode_noheader_buffer;
  const int size =
      inflate(reinterpret_cast<char*>(bytes.data()), static_cast<int>(capacity),
              reinterpret_cast<const char*>(padded.data()), static_cast<int>(padded.size()));
  if (size < 0) return std::nullopt;
  bytes.resize(size);
  if (wrapper == DeflateWrapper::kZlib && !HoldsChecksumOf(stream, bytes)) return std::nullopt;
  return bytes;
}

}  // namespace splaypix::core
