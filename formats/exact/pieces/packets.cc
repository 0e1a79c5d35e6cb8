#include "formats/exact/pieces/packets.h"

#include <algorithm>
#include <array>
#include <vector>

#include "formats/exact/adaptive.h"

namespace splaypix::core {
namespace {

// The third and fourth are only BMP's.
enum PacketKind : uint8_t { kRun, kLiteral, kRowEnd, kMove, kEnd };

struct Packet {
  PacketKind kind = kEnd;
  size_t count = 0;
  uint8_t right = 0, down = 0;  // of a move
};

// Pixels in the order of the file. Those past the end are zeros.
class Pixels {
 public:
  Pixels(const PacketFormat& format, ByteSpan rows)
      : rows_(rows),
        pixel_bytes_(format.pixel_bytes),
        count_(rows.size() / pixel_bytes_),
        period_(format.storage == PixelStorage::kBmpPackets4 ? 2 : 1) {}

  size_t count() const { return count_; }
  // A run of 4-bit pixels repeats two of them.
  size_t period() const { return period_; }

  ByteSpan operator[](size_t at) const {
    static constexpr std::array<uint8_t, 8> kZeros{};
    return {at < count_ ? &rows_[at * pixel_bytes_] : kZeros.data(), pixel_bytes_};
  }

  size_t Repeats(size_t at) const {
    return std::ranges::equal((*this)[at], (*this)[at + period_]) ? 1 : 0;
  }

 private:
  ByteSpan rows_;
  size_t pixel_bytes_, count_, period_;
};

template <typename Coder>
class PacketModel {
 public:
  PacketModel(Coder& coder, const PacketFormat& format, const Pixels& pixels)
      : coder_(coder),
        pixels_(pixels),
        is_tga_(format.storage == PixelStorage::kTgaPackets),
        width_(format.width),
        pixels_left_(4 * pixels.count() + 1024) {}

  size_t position() const { return at_; }

  Packet Code(Packet packet) {
    const size_t edge = at_ >= row_start_ + width_ ? 1 : 0;
    if (is_tga_) row_start_ = at_ - at_ % width_;
    const size_t context = edge * 4 + pixels_.Repeats(at_) * 2 + pixels_.Repeats(at_ + 1);
    packet.kind = static_cast<PacketKind>(kind_[context].Code(coder_, packet.kind, kEnd));
    if (packet.kind == kRun || packet.kind == kLiteral) {
      packet.count = CodeCount(packet);
      at_ += packet.count;
    } else if (packet.kind == kRowEnd) {
      at_ = row_start_ += width_;
    } else if (packet.kind == kMove) {
      packet.right = move_.Code(coder_, packet.right, 255);
      packet.down = move_.Code(coder_, packet.down, 255);
      at_ += packet.right + packet.down * width_;
      row_start_ += packet.down * width_;
    }
    // Runs may spill over a row's end, but must not take time without bound.
    if (packet.count + 1 > pixels_left_) ThrowDamaged("its packets hold too many pixels");
    pixels_left_ -= packet.count + 1;
    return packet;
  }

 private:
  size_t CodeCount(const Packet& packet) {
    const size_t most = is_tga_ ? 128 : 255, period = pixels_.period();
    size_t count = 1;
    for (; count < most; ++count) {
      const size_t next = at_ + count;
      const size_t stage = count + 1 == most ? 3 : std::min<size_t>(count, 3) - 1;
      const size_t follows = count < period ? 1 : pixels_.Repeats(next - period);
      const size_t context = (next == row_start_ + width_ ? 8 : 0) + follows * 4 +
                             pixels_.Repeats(next) * 2 + pixels_.Repeats(next + 1);
      if (ends_[packet.kind][stage][context].Code(coder_, count == packet.count)) break;
    }
    return count;
  }

  Coder& coder_;
  const Pixels& pixels_;
  bool is_tga_;
  size_t width_, pixels_left_, at_ = 0, row_start_ = 0;
  std::vector<AdaptiveNumber> kind_{8};
  AdaptiveNumber move_;
  std::array<std::array<std::array<AdaptiveBit, 16>, 4>, 2> ends_;
};

// Gives kEnd for the end mark, and where the bytes run out.
Packet TakePacket(const PacketFormat& format, ByteSpan& stored) {
  if (stored.size() < 2) return {};
  const uint8_t first = stored[0], second = stored[1];
  Packet packet;
  size_t size = 2;
  if (format.storage == PixelStorage::kTgaPackets) {
    packet = {first >= 128 ? kRun : kLiteral, first % 128U + 1};
    size = 1 + (packet.kind == kRun ? 1 : packet.count) * format.pixel_bytes;
  } else if (first > 0) {
    packet = {kRun, first};
  } else if (second == 0) {
    packet = {kRowEnd};
  } else if (second == 2 && stored.size() >= 4) {
    packet = {kMove, 0, stored[2], stored[3]};
    size = 4;
  } else if (second > 2) {
    packet = {kLiteral, second};
    size += (second * (format.storage == PixelStorage::kBmpPackets4 ? 4 : 8) + 15) / 16 * 2;
  }
  stored = stored.subspan(std::min(size, stored.size()));
  return packet;
}

void AppendTgaPacket(const Packet& packet, const Pixels& pixels, size_t at, Bytes& out) {
  if (packet.kind > kLiteral) ThrowDamaged("it has a packet that TGA lacks");
  out.push_back((packet.kind == kRun ? 128 : 0) + packet.count - 1);
  for (size_t i = 0; i < (packet.kind == kRun ? 1 : packet.count); ++i) Append(out, pixels[at + i]);
}

void AppendBmpPacket(const Packet& packet, const Pixels& pixels, size_t at, Bytes& out) {
  const auto byte = [&](size_t i) -> uint8_t {
    if (pixels.period() == 1) return pixels[at + i][0];
    return pixels[at + i][0] << 4 | (i + 1 < packet.count ? pixels[at + i + 1][0] % 16 : 0);
  };
  const auto count = static_cast<uint8_t>(packet.count);
  if (packet.kind == kRun) {
    out = {count, byte(0)};
  } else if (packet.kind == kRowEnd) {
    out = {0, 0};
  } else if (packet.kind == kMove) {
    out = {0, 2, packet.right, packet.down};
  } else {
    out = {0, count};
    for (size_t i = 0; i < packet.count; i += pixels.period()) out.push_back(byte(i));
    if (out.size() % 2 == 1) out.push_back(0);
  }
}

}  // namespace

Bytes DescribePackets(const PacketFormat& format, ByteSpan rows, ByteSpan stored) {
  RangeEncoder coder;
  const Pixels pixels(format, rows);
  PacketModel model(coder, format, pixels);
  while (model.Code(TakePacket(format, stored)).kind != kEnd) {
  }
  return coder.Finish();
}

void WritePackets(const PacketFormat& format, ByteSpan rows, ByteSpan coded, const ByteSink& sink) {
  RangeDecoder coder(coded);
  const Pixels pixels(format, rows);
  PacketModel model(coder, format, pixels);
  for (Bytes bytes;; bytes.clear()) {
    const size_t at = model.position();
    const Packet packet = model.Code({});
    if (packet.kind == kEnd) return;
    const bool is_tga = format.storage == PixelStorage::kTgaPackets;
    (is_tga ? AppendTgaPacket : AppendBmpPacket)(packet, pixels, at, bytes);
    sink(bytes);
  }
}

}  // namespace splaypix::core
