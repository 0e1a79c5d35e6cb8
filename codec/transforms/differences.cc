#include "codec/transforms/differences.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <vector>

#include "codec/base/dispatch.h"
#include "codec/base/tiles.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/transforms/differences.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// A row of samples with zeros before it, and room for one more vector after it.
template <typename Sample>
class PaddedRow {
 public:
  PaddedRow(size_t count, size_t lag) : lead_(lag + 2 * kMostLanes), all_(2 * lead_ + count) {}
  Sample* data() { return all_.data() + lead_; }

 private:
  static constexpr size_t kMostLanes = 64;
  size_t lead_;
  std::vector<Sample> all_;
};

// Adds to each sample the sum at `lag` before it. Summing pairs first doubles the lag, which is
// done until a whole vector depends only on earlier ones.
template <typename Sample>
void SumAlongRow(Sample* row, size_t count, size_t lag) {
  const hn::ScalableTag<Sample> tag;
  const size_t lanes = hn::Lanes(tag);
  const auto add_earlier = [&](Sample* at) HWY_ATTR {
    hn::StoreU(hn::LoadU(tag, at) + hn::LoadU(tag, at - lag), tag, at);
  };
  const size_t vectors = (count + lanes - 1) / lanes;
  for (; lag < lanes; lag *= 2) {
    for (size_t vector = vectors; vector-- > 0;) add_earlier(row + vector * lanes);
  }
  for (size_t vector = 0; vector < vectors; ++vector) add_earlier(row + vector * lanes);
}

template <typename Sample>
void UndoRows(PixelView pixels, Lags lags, uint32_t mask, const uint8_t* origins) {
  const hn::ScalableTag<Sample> tag;
  const size_t channels = pixels.format.channels;
  const size_t count = pixels.width * channels, lag = lags.left * channels;
  // The caller's rows need be neither aligned nor padded.
  PaddedRow<Sample> padded_row(count, lag), padded_above(count, 0);
  Sample* const row = padded_row.data();
  Sample* const above = padded_above.data();
  const auto all_bits = hn::Set(tag, static_cast<Sample>(mask));
  const auto middle = hn::Set(tag, static_cast<Sample>(mask / 2 + 1));
  for (uint32_t y = 0; y < pixels.height; ++y) {
    std::memcpy(row, pixels.Row(y), pixels.row_bytes());
    std::memcpy(above, lags.RowAbove(pixels, y, origins), pixels.row_bytes());
    for (size_t i = 0; i < count; i += hn::Lanes(tag)) {
      hn::StoreU(hn::LoadU(tag, row + i) - middle, tag, row + i);
    }
    for (size_t i = channels; i < std::min(lag, count); ++i) row[i] += row[i - channels];
    if (lag > 0) SumAlongRow(row, count, lag);
    for (size_t i = 0; i < count; i += hn::Lanes(tag)) {
      hn::StoreU((hn::LoadU(tag, row + i) + hn::LoadU(tag, above + i)) & all_bits, tag, row + i);
    }
    std::memcpy(pixels.Row(y), row, pixels.row_bytes());
  }
}

}  // namespace

void UndoDifferences(PixelView pixels, Lags lags, uint32_t mask, const uint8_t* origins) {
  if (pixels.format.deep()) return UndoRows<uint16_t>(pixels, lags, mask, origins);
  UndoRows<uint8_t>(pixels, lags, mask, origins);
}

}  // namespace splaypix::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splaypix::core {
namespace {

template <typename Sample>
void ApplyRows(ConstPixelView block, Lags lags, const uint8_t* origins, PixelView inner) {
  const size_t channels = block.format.channels;
  const size_t count = block.width * channels, lag = lags.left * channels;
  const uint32_t mask = inner.format.maxval, middle = mask / 2 + 1;
  std::vector<Sample> row(count), above(count), changes(count);
  for (uint32_t y = 0; y < block.height; ++y) {
    std::memcpy(row.data(), block.Row(y), block.row_bytes());
    std::memcpy(above.data(), lags.RowAbove(block, y, origins), block.row_bytes());
    std::transform(row.begin(), row.end(), above.begin(), changes.begin(), std::minus<Sample>());
    // `above` now serves for what lies to the left.
    std::fill(above.begin(), above.end(), 0);
    if (lag > 0) std::copy(changes.begin(), changes.end() - channels, above.begin() + channels);
    if (lag > 0 && lag < count)
      std::copy(changes.begin(), changes.end() - lag, above.begin() + lag);
    std::transform(changes.begin(), changes.end(), above.begin(), row.begin(),
                   [=](Sample own, Sample left) { return (own - left + middle) & mask; });
    std::memcpy(inner.Row(y), row.data(), block.row_bytes());
  }
}

}  // namespace

Differences::Differences(ConstPixelView block, Lags lags) : format_(block.format), lags_(lags) {
  for (int c = 0; c < format_.channels; ++c) origin_[c] = block.Sample(0, 0, c);
}

Differences Differences::Read(ByteReader& in, SampleFormat format) {
  Differences differences(format);
  differences.lags_.left = static_cast<uint32_t>(in.Varint(kBlockSide));
  differences.lags_.up = static_cast<uint32_t>(in.Varint(kBlockSide));
  for (int c = 0; c < format.channels; ++c) differences.origin_[c] = in.Varint(format.maxval);
  return differences;
}

void Differences::Write(Bytes& out) const {
  AppendVarint(out, lags_.left);
  AppendVarint(out, lags_.up);
  for (int c = 0; c < format_.channels; ++c) AppendVarint(out, origin_[c]);
}

SampleFormat Differences::InnerFormat() const {
  return {format_.channels, UINT32_MAX >> std::countl_zero(format_.maxval)};
}

Bytes Differences::RowOfOrigins(uint32_t width) const {
  Bytes origins(width * format_.pixel_bytes());
  const PixelView row{origins.data(), origins.size(), width, 1, format_};
  for (uint32_t x = 0; x < width; ++x) {
    for (int c = 0; c < format_.channels; ++c) row.SetSample(x, 0, c, origin_[c]);
  }
  return origins;
}

void Differences::Apply(ConstPixelView block, PixelView inner) const {
  const Bytes origins = RowOfOrigins(block.width);
  if (format_.deep()) return ApplyRows<uint16_t>(block, lags_, origins.data(), inner);
  ApplyRows<uint8_t>(block, lags_, origins.data(), inner);
}

void Differences::UndoInPlace(PixelView pixels) const {
  const Bytes origins = RowOfOrigins(pixels.width);
  SPLAYPIX_DISPATCH(UndoDifferences)(pixels, lags_, InnerFormat().maxval, origins.data());
}

}  // namespace splaypix::core
#endif
