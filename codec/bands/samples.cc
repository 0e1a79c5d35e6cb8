#include "codec/bands/samples.h"

#include <algorithm>
#include <cstring>
#include <utility>
#include <vector>

namespace splaypix::core::bands {
namespace {

// Calls `work` with a zero of the integer type that holds a sample.
template <typename Work>
void WithStorage(const BandFormat& format, uint32_t band, const Work& work) {
  const bool has_sign = format.has_sign(band);
  switch (format.sample_bytes()) {
    case 1:
      return has_sign ? work(int8_t{}) : work(uint8_t{});
    case 2:
      return has_sign ? work(int16_t{}) : work(uint16_t{});
    case 4:
      return has_sign ? work(int32_t{}) : work(uint32_t{});
    default:
      return work(uint64_t{});
  }
}

// Calls visit(x, the offset of its sample). A lone band has a loop of its own, which vectorises.
template <typename Visit>
void ForEachOffset(size_t width, size_t sample_bytes, uint32_t bands, const Visit& visit) {
  if (bands == 1) {
    for (size_t x = 0; x < width; ++x) visit(x, x * sample_bytes);
  } else {
    for (size_t x = 0; x < width; ++x) visit(x, x * sample_bytes * bands);
  }
}

template <typename Storage>
Word Load(const uint8_t* from) {
  Storage sample;
  std::memcpy(&sample, from, sizeof sample);
  return static_cast<Word>(sample);  // NOLINT(bugprone-signed-char-misuse): it is a number.
}

}  // namespace

Word LoadSample(ConstPixelView block, const BandFormat& format, uint32_t band, uint32_t x,
                uint32_t y) {
  Word word = 0;
  WithStorage(format, band, [&](auto zero) {
    word = Load<decltype(zero)>(block.Pixel(x, y) + band * sizeof zero);
  });
  return word;
}

void LoadRow(ConstPixelView block, const BandFormat& format, uint32_t band, uint32_t y, Word* row) {
  WithStorage(format, band, [&](auto zero) {
    const uint8_t* const from = block.Row(y) + band * sizeof zero;
    ForEachOffset(block.width, sizeof zero, format.bands,
                  [=](size_t x, size_t at) { row[x] = Load<decltype(zero)>(from + at); });
  });
}

void StoreRow(const Word* row, const BandFormat& format, uint32_t band, uint32_t y,
              PixelView block) {
  WithStorage(format, band, [&](auto zero) {
    uint8_t* const to = block.Row(y) + band * sizeof zero;
    ForEachOffset(block.width, sizeof zero, format.bands, [=](size_t x, size_t at) {
      const auto sample = static_cast<decltype(zero)>(row[x]);
      std::memcpy(to + at, &sample, sizeof sample);
    });
  });
}

bool ExceedsBits(ConstPixelView block, const BandFormat& format) {
  if (static_cast<size_t>(format.bits) == 8 * format.sample_bytes()) return false;
  const Word lift = format.type == SampleType::kSigned ? Word{1} << (format.bits - 1) : 0;
  Word all = 0;
  WithStorage(format, 0, [&](auto zero) {
    for (uint32_t y = 0; y < block.height; ++y) {
      const uint8_t* const row = block.Row(y);
      const size_t end = block.row_bytes();
      for (size_t at = 0; at < end; at += sizeof zero) all |= Load<decltype(zero)>(row + at) + lift;
    }
  });
  return all >> format.bits != 0;
}

PageBlock::PageBlock(PixelBuffer own_pixels, const BandFormat& format, Codes own_codes)
    : pixels(std::move(own_pixels)), codes(std::move(own_codes)) {
  if (!codes.empty()) return;
  const ConstPixelView block = pixels.view();
  codes = Codes(block.width, block.height, format.bands);
  std::vector<Word> row(block.width);
  for (uint32_t y = 0; y < block.height; ++y) {
    for (uint32_t band = 0; band < format.bands; ++band) {
      LoadRow(block, format, band, y, row.data());
      std::transform(row.begin(), row.end(), codes.Row(band, y),
                     [](Word word) { return static_cast<int32_t>(word); });
    }
  }
}

}  // namespace splaypix::core::bands
