#pragma once

#include <cstdint>

namespace splaypix::core {

// A block's first byte; see docs/spec/block.md, "Methods". Those from kNear on wrap inner blocks,
// whose methods are plain or higher than their own. 5 is left for a wrapper that must come first.
enum class Method : uint8_t {
  kRaw,
  kDrawn,
  kPhoto,
  kMixed,
  kNear,
  kInsets = 6,
  kEnlarged,
  kJfif,
  kDifferences,
  // Only for a block of the container; see codec/bands/.
  kBands,
  kStacked
};

constexpr bool IsPlain(Method method) { return method < Method::kNear; }
constexpr uint8_t ByteOf(Method method) { return static_cast<uint8_t>(method); }

inline constexpr uint32_t kMostInsets = 16;

}  // namespace splaypix::core
