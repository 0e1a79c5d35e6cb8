#include "codec/bands/sheet.h"

#include <algorithm>
#include <cstring>

#include "codec/block/block_codec.h"

namespace splaypix::core::bands {
namespace {

// The first byte. Its low bits are the channels less one.
constexpr unsigned kChannelMask = 3, kWraps = 4, kHasCarries = 8, kHasMarks = 16, kKnownFlags = 31;

// The residual that is taken to lie before the first, and the sample that stands for no carry.
constexpr uint32_t kMiddle = 32768;

// The residual with these low 16 bits that is nearest to `neighbour`.
uint32_t Nearest(uint32_t low, uint32_t neighbour) {
  return neighbour + static_cast<uint32_t>(static_cast<int16_t>(low - neighbour));
}

template <typename Sample>
uint32_t Load(const uint8_t* start, size_t place) {
  Sample sample;
  std::memcpy(&sample, start + place * sizeof sample, sizeof sample);
  return sample;
}

template <typename Sample, typename Value>
void Gather(const uint8_t* start, size_t channels, size_t width, Value* row) {
  if (channels == 1) {  // which vectorises
    for (size_t x = 0; x < width; ++x) row[x] = static_cast<Value>(Load<Sample>(start, x));
  } else {
    for (size_t x = 0; x < width; ++x)
      row[x] = static_cast<Value>(Load<Sample>(start, x * channels));
  }
}

template <typename Sample, typename Value>
void Scatter(const Value* row, uint32_t offset, size_t channels, size_t width, uint8_t* start) {
  for (size_t x = 0; x < width; ++x) {
    const auto sample = static_cast<Sample>(row[x] - offset);
    std::memcpy(start + x * channels * sizeof sample, &sample, sizeof sample);
  }
}

// The layers all stand for the same area.
void AddLayers(const BlockTrace& inner, bool with_kinds, BlockTrace& block) {
  for (size_t tile = inner.tile_bits.size(); tile-- > 0;) {
    const Rect bounds = inner.tiles.Bounds(tile);
    const size_t own = block.tiles.TileAt(bounds.x, bounds.y % block.tiles.height);
    block.tile_bits[own] += inner.tile_bits[tile];
    if (with_kinds) block.tiles.kinds[own] = inner.tiles.kinds[tile];
  }
}

}  // namespace

PixelView Sheet::Allocate(Part part) {
  const uint32_t maxval = part == kResiduals ? maxval_ : part == kCarries ? 65535 : 255;
  const SampleFormat format{static_cast<int>(shape_.channels), maxval};
  return images_[part].emplace(shape_.width, shape_.height * shape_.layers, format).view();
}

uint8_t* Sheet::Start(Part part, uint32_t band, uint32_t y) const {
  const PixelView image = images_[part]->view();  // NOLINT(bugprone-unchecked-optional-access)
  return image.Row(band / shape_.channels * shape_.height + y) +
         band % shape_.channels * image.format.sample_bytes();
}

void Sheet::StoreCarries(uint32_t band, const uint32_t* residuals, uint32_t offset) {
  const size_t width = shape_.width;
  std::vector<uint32_t> carries(width);
  for (uint32_t y = 0; y < shape_.height; ++y) {
    const uint32_t* const row = residuals + y * width;
    uint32_t any = 0;
    for (size_t x = 0; x < width; ++x) {
      const uint32_t neighbour = y > 0 ? (row - width)[x] : x > 0 ? row[x - 1] : offset + kMiddle;
      any |= carries[x] = (row[x] - Nearest(row[x], neighbour)) >> 16;
    }
    if (any == 0) continue;
    if (!images_[kCarries]) {
      const PixelView image = Allocate(kCarries);
      for (size_t at = 0; at < image.stride * image.height; ++at)
        image.data[at] = kMiddle >> at % 2 * 8 & 255;
    }
    Scatter<uint16_t>(carries.data(), kMiddle, shape_.channels, width, Start(kCarries, band, y));
  }
}

Sheet Sheet::Of(SheetShape shape, std::span<const uint32_t> residuals, std::span<const Bytes> marks,
                std::span<uint32_t> offsets) {
  Sheet sheet;
  sheet.shape_ = shape;
  const size_t width = shape.width, pixels = width * shape.height;
  for (uint32_t band = 0; band < shape.bands(); ++band) {
    const std::span<const uint32_t> plane = residuals.subspan(band * pixels, pixels);
    int32_t low = INT32_MAX, high = INT32_MIN;
    for (const uint32_t residual : plane) {
      low = std::min(low, static_cast<int32_t>(residual));
      high = std::max(high, static_cast<int32_t>(residual));
    }
    // Bytes stay as they are, since the coders know much about the colours of ordinary images.
    offsets[band] = low >= 0 && high <= 255 ? 0 : low;
    const uint32_t range = high - offsets[band];
    sheet.maxval_ = std::max(sheet.maxval_, std::min(range, 65535U));
    sheet.wraps_ = sheet.wraps_ || range > 65535;
    offsets[band] += (plane[0] - offsets[band]) & ~65535U;  // so that the first needs no carry
  }
  const bool deep = sheet.Allocate(kResiduals).format.deep();
  if (std::any_of(marks.begin(), marks.end(), [](const Bytes& plane) { return !plane.empty(); })) {
    const PixelView image = sheet.Allocate(kMarks);
    std::memset(image.data, 0, image.stride * image.height);
  }
  for (uint32_t band = 0; band < shape.bands(); ++band) {
    const uint32_t* const plane = &residuals[band * pixels];
    (deep ? Scatter<uint16_t, uint32_t>
          : Scatter<uint8_t, uint32_t>)(plane, offsets[band], shape.channels, pixels,
                                        sheet.Start(kResiduals, band, 0));
    if (sheet.wraps_) sheet.StoreCarries(band, plane, offsets[band]);
    if (marks[band].empty()) continue;
    Scatter<uint8_t>(marks[band].data(), 0, shape.channels, pixels, sheet.Start(kMarks, band, 0));
  }
  return sheet;
}

Bytes Sheet::Encode(const Request& request, Workers& workers) const {
  Bytes out{static_cast<uint8_t>((shape_.channels - 1) | (wraps_ ? kWraps : 0) |
                                 (images_[kCarries] ? kHasCarries : 0) |
                                 (images_[kMarks] ? kHasMarks : 0))};
  AppendVarint(out, shape_.layers - 1);
  AppendVarint(out, maxval_ - 1);
  for (const std::optional<PixelBuffer>& image : images_) {
    if (image) AppendString(out, EncodeBlock(image->view(), {}, request, workers));
  }
  return out;
}

Sheet Sheet::Read(ByteReader& in, uint32_t width, uint32_t height, uint32_t most_bands) {
  const unsigned flags = in.Byte();
  if (flags > kKnownFlags) throw Error(Fault::kUnsupported, "unknown kind of sheet");
  Sheet sheet;
  sheet.shape_ = {width, height, (flags & kChannelMask) + 1,
                  static_cast<uint32_t>(in.Varint(kBlockSide / height - 1)) + 1};
  if (sheet.bands() > most_bands) ThrowDamaged("the sheets have more bands than the image");
  sheet.maxval_ = static_cast<uint32_t>(in.Varint(65534)) + 1;
  sheet.wraps_ = (flags & kWraps) != 0;
  if (sheet.wraps_ ? sheet.maxval_ != 65535 : (flags & kHasCarries) != 0) {
    ThrowDamaged("a sheet that does not wrap is described as if it did");
  }
  sheet.coded_[kResiduals] = in.Take(in.Varint());
  if ((flags & kHasCarries) != 0) sheet.coded_[kCarries] = in.Take(in.Varint());
  if ((flags & kHasMarks) != 0) sheet.coded_[kMarks] = in.Take(in.Varint());
  return sheet;
}

void Sheet::Decode(Workers& workers, BlockTrace* trace) {
  for (const Part part : {kResiduals, kCarries, kMarks}) {
    const std::optional<ByteSpan>& coded = coded_[part];
    if (!coded) continue;
    BlockTrace inner;
    DecodeBlock(*coded, {}, Allocate(part), workers, trace != nullptr ? &inner : nullptr);
    if (trace != nullptr) AddLayers(inner, part == kResiduals, *trace);
  }
}

void Sheet::LoadResiduals(uint32_t band, uint32_t y, uint32_t* row) const {
  const uint8_t* const start = Start(kResiduals, band, y);
  const size_t channels = shape_.channels, width = shape_.width;
  if (maxval_ <= 255) return Gather<uint8_t>(start, channels, width, row);
  if (!wraps_) return Gather<uint16_t>(start, channels, width, row);
  const uint8_t* const carries = images_[kCarries] ? Start(kCarries, band, y) : nullptr;
  for (size_t x = 0; x < width; ++x) {
    const uint32_t neighbour = y > 0 ? row[x] : x > 0 ? row[x - 1] : kMiddle;
    const uint32_t carry = carries != nullptr ? Load<uint16_t>(carries, x * channels) - kMiddle : 0;
    row[x] = Nearest(Load<uint16_t>(start, x * channels), neighbour) + (carry << 16);
  }
}

const uint8_t* Sheet::LoadMarks(uint32_t band, uint32_t y, uint8_t* row) const {
  if (!images_[kMarks]) return nullptr;
  Gather<uint8_t>(Start(kMarks, band, y), shape_.channels, shape_.width, row);
  return row;
}

}  // namespace splaypix::core::bands
