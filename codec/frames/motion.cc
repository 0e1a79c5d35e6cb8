#include "codec/frames/motion.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>

#include "codec/entropy/splay_counts.h"
#include "codec/frames/squares.h"

namespace splaypix::core::frames {
namespace {

constexpr int kRecent = 7;  // vectors in the list; the letter after their ranks is a new one
constexpr int kWidths = 16;

template <typename Coder>
void CodeMotion(Coder& coder, Motion& motion) {
  std::vector<SplayCounts<kRecent + 1>> ranks(6, SplayCounts<kRecent + 1>(kRecent + 1, 4));
  SplayCounts<kWidths> widths(kWidths, 16);
  const auto code_part = [&](int part) {
    const auto size = static_cast<uint32_t>(std::abs(part));
    const int width = widths.Code(coder, static_cast<int>(std::bit_width(size)));
    if (width == 0) return 0;
    const uint32_t top = 1U << (width - 1);
    const uint32_t bits = coder.CodeRaw((size & (top - 1)) | (part < 0 ? top : 0), width);
    return (bits & top) != 0 ? -static_cast<int>(bits) : static_cast<int>(bits | top);
  };
  std::array<Point, kRecent> recent{};
  int last = 0;
  for (Point& vector : motion) {
    const auto found = std::find(recent.begin(), recent.end(), vector) - recent.begin();
    const int state = 2 * std::min(last, 2) + (recent[0] == Point{} ? 1 : 0);
    last = ranks[state].Code(coder, static_cast<int>(found));
    if (last == kRecent) {
      vector.x = code_part(vector.x);
      vector.y = code_part(vector.y);
      recent.back() = vector;
    }
    const auto chosen = recent.begin() + std::min(last, kRecent - 1);
    std::rotate(recent.begin(), chosen, chosen + 1);
    vector = recent[0];
  }
}

}  // namespace

Bytes EncodeMotion(Motion motion) {
  RangeEncoder coder;
  CodeMotion(coder, motion);
  return coder.Finish();
}

Motion DecodeMotion(ByteSpan data, Rect place) {
  const auto squares = [](uint32_t side) { return (size_t{side} + kMotionSide - 1) / kMotionSide; };
  Motion motion(squares(place.width) * squares(place.height));
  RangeDecoder coder(data);
  CodeMotion(coder, motion);
  return motion;
}

void ApplyMotion(const Motion& motion, Reference& reference, Rect place, PixelView prediction) {
  if (motion.empty()) return;
  auto next = motion.begin();
  ForEachSquare(place.width, place.height, kMotionSide, [&](const HilbertSquare& square) {
    const Point vector = *next++;
    if (vector == Point{}) return;
    const Rect area = AreaOf(square, place.width, place.height);
    reference.Fetch(int64_t{place.x} + area.x + vector.x, int64_t{place.y} + area.y + vector.y,
                    prediction.Crop(area));
  });
}

}  // namespace splaypix::core::frames
