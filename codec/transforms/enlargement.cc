#include "codec/transforms/enlargement.h"

#include <algorithm>

#include "codec/base/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/transforms/enlargement.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Byte i of `out` is from[starts[i / 16] + picks[i]]. The count is a multiple of 16.
void PickBytes(const uint8_t* from, const uint32_t* starts, const uint8_t* picks, size_t count,
               uint8_t* out) {
#if HWY_TARGET == HWY_SCALAR
  for (size_t i = 0; i < count; ++i) out[i] = from[starts[i / 16] + picks[i]];
#else
  const hn::Full128<uint8_t> tag;
  for (size_t i = 0; i < count; i += 16) {
    const auto source = hn::LoadU(tag, from + starts[i / 16]);
    hn::StoreU(hn::TableLookupBytes(source, hn::LoadU(tag, picks + i)), tag, out + i);
  }
#endif
}

}  // namespace splaypix::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splaypix::core {
namespace {

constexpr size_t kChunk = 16;

// Enlarges rows by byte shuffles: any 16 bytes of a wide row come from within 16 of the narrow one.
class RowWidener {
 public:
  RowWidener(const RepeatPattern& columns, ConstPixelView block)
      : starts_((block.row_bytes() + kChunk - 1) / kChunk),
        picks_(starts_.size() * kChunk),
        narrow_(picks_.size() + kChunk),
        wide_(picks_.size()) {
    const auto pixel_bytes = static_cast<uint32_t>(block.format.pixel_bytes());
    std::vector<uint32_t> sources;
    for (uint32_t x = 0, kept = 0; x < block.width; ++x) {
      kept += columns.Repeats(x) ? 0 : 1;
      for (uint32_t i = 0; i < pixel_bytes; ++i) sources.push_back((kept - 1) * pixel_bytes + i);
    }
    sources.resize(picks_.size(), sources.back());
    for (size_t chunk = 0; chunk < starts_.size(); ++chunk) {
      const uint32_t* const first = &sources[chunk * kChunk];
      starts_[chunk] = *std::min_element(first, first + kChunk);
      for (size_t i = 0; i < kChunk; ++i) {
        SPLAYPIX_ASSERT(first[i] - starts_[chunk] < kChunk);
        picks_[chunk * kChunk + i] = first[i] - starts_[chunk];
      }
    }
  }

  // Valid until the next call.
  const uint8_t* Widen(ByteSpan row) {
    std::memcpy(narrow_.data(), row.data(), row.size());
    pick_(narrow_.data(), starts_.data(), picks_.data(), picks_.size(), wide_.data());
    return wide_.data();
  }

 private:
  decltype(&HWY_STATIC_DISPATCH(PickBytes)) pick_ = SPLAYPIX_DISPATCH(PickBytes);
  std::vector<uint32_t> starts_;
  Bytes picks_, narrow_, wide_;
};

RepeatPattern ReadPattern(ByteReader& in, uint32_t lines) {
  RepeatPattern pattern;
  pattern.period.resize(in.Varint(lines - 1) + 1);
  const ByteSpan bits = in.Take((pattern.period.size() + 7) / 8);
  for (size_t i = 0; i < pattern.period.size(); ++i) pattern.period[i] = bits[i / 8] >> i % 8 & 1;
  return pattern;
}

void WritePattern(const RepeatPattern& pattern, Bytes& out) {
  AppendVarint(out, pattern.period.size() - 1);
  for (size_t i = 0; i < pattern.period.size(); ++i) {
    if (i % 8 == 0) out.push_back(0);
    out.back() |= pattern.period[i] << i % 8;
  }
}

}  // namespace

uint32_t RepeatPattern::KeptOf(uint32_t lines) const {
  uint32_t kept = 0;
  for (uint32_t line = 0; line < lines; ++line) kept += Repeats(line) ? 0 : 1;
  return kept;
}

Enlargement Enlargement::Read(ByteReader& in, uint32_t width, uint32_t height) {
  return {.columns = ReadPattern(in, width), .rows = ReadPattern(in, height)};
}

void Enlargement::Write(Bytes& out) const {
  WritePattern(columns, out);
  WritePattern(rows, out);
}

PixelBuffer Enlargement::MakeInner(ConstPixelView block) const {
  return {columns.KeptOf(block.width), rows.KeptOf(block.height), block.format};
}

void Enlargement::Apply(ConstPixelView block, PixelView inner) const {
  const size_t pixel_bytes = block.format.pixel_bytes();
  std::vector<size_t> kept_bytes;
  for (size_t i = 0; i < block.row_bytes(); ++i) {
    if (!columns.Repeats(static_cast<uint32_t>(i / pixel_bytes))) kept_bytes.push_back(i);
  }
  for (uint32_t y = 0, kept = 0; y < block.height; ++y) {
    if (rows.Repeats(y)) continue;
    std::transform(kept_bytes.begin(), kept_bytes.end(), inner.Row(kept++),
                   [row = block.Row(y)](size_t i) { return row[i]; });
  }
}

void Enlargement::Undo(ConstPixelView inner, PixelView block) const {
  RowWidener widener(columns, block);
  const uint8_t* row = widener.Widen({inner.Row(0), inner.row_bytes()});
  for (uint32_t y = 0, kept = 0; y < block.height; ++y) {
    if (y > 0 && !rows.Repeats(y)) row = widener.Widen({inner.Row(++kept), inner.row_bytes()});
    std::memcpy(block.Row(y), row, block.row_bytes());
  }
}

}  // namespace splaypix::core
#endif
