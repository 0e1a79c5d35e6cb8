// Deflate, for metadata.
#pragma once

#include <cstdint>
#include <optional>

#include "codec/base/bytes.h"

namespace splaypix::core {

enum class DeflateWrapper { kNone, kZlib };

// No deflate stream expands by more than this.
inline constexpr uint64_t kMaxDeflateRatio = 1032;

Bytes Deflate(ByteSpan bytes, DeflateWrapper wrapper);

// Gives nothing where the stream is damaged or holds more than `capacity` bytes.
std::optional<Bytes> Inflate(ByteSpan stream, DeflateWrapper wrapper, size_t capacity);

}  // namespace splaypix::core
