#include "formats/exact/pieces/raw_rows.h"

#include <algorithm>
#include <vector>

#include "formats/other_formats/tiff/rows.h"

namespace splaypix::core {
namespace {

// The numbers that stand for some pixels of a row, from `left` on.
void PackFields(ConstPixelView pixels, size_t left, size_t y, const RowLayout& layout,
                std::span<uint64_t> numbers) {
  std::ranges::fill(numbers, 0);
  const uint32_t maxval = pixels.format.maxval;
  for (int channel = 0; channel < pixels.format.channels; ++channel) {
    const RowLayout::Field field = layout.fields[channel];
    for (size_t i = 0; i < numbers.size(); ++i) {
      uint32_t sample = pixels.Sample(left + i, y, channel);
      if (field.maxval != maxval) sample = (sample * field.maxval + maxval / 2) / maxval;
      numbers[i] |= uint64_t{sample} << field.shift;
    }
  }
  for (uint64_t& number : numbers) number ^= layout.flip;
}

// `out` is all zeros.
void StoreNumbers(std::span<const uint64_t> numbers, const RowLayout& layout, uint8_t* out) {
  if (layout.bits % 8 == 0) {
    const size_t bytes = layout.bits / 8;
    for (size_t byte = 0; byte < bytes; ++byte) {
      const size_t shift = 8 * (layout.little_endian ? byte : bytes - 1 - byte);
      for (size_t i = 0; i < numbers.size(); ++i) out[i * bytes + byte] = numbers[i] >> shift;
    }
    return;
  }
  size_t at = 0;
  for (const uint64_t number : numbers) {
    for (uint32_t bit = layout.bits; bit-- > 0; ++at) {
      out[at / 8] |= (number >> bit & 1) << (7 - at % 8);
    }
  }
}

}  // namespace

void AppendRawRows(ConstPixelView pixels, const RowLayout& layout, Bytes& out) {
  constexpr size_t kBatch = 1024;  // pixels; a multiple of 8, so that each starts on a whole byte
  if (layout.area) pixels = pixels.Crop(*layout.area);
  const size_t row_bytes = RawRowBytes(layout, pixels.width), start = out.size();
  out.resize(start + row_bytes * pixels.height);
  std::vector<uint64_t> numbers;
  for (size_t row = 0; row < pixels.height; ++row) {
    const size_t y = layout.bottom_up ? pixels.height - 1 - row : row;
    for (size_t done = 0; done < pixels.width; done += kBatch) {
      numbers.resize(std::min(kBatch, pixels.width - done));
      const size_t left = layout.right_to_left ? pixels.width - done - numbers.size() : done;
      PackFields(pixels, left, y, layout, numbers);
      if (layout.right_to_left) std::ranges::reverse(numbers);
      StoreNumbers(numbers, layout, &out[start + row * row_bytes + done / 8 * layout.bits]);
    }
  }
}

void AppendTiffRows(const Image& image, const TiffRows& rows, Bytes& out) {
  const size_t start = out.size();
  out.resize(start + rows.row_bytes() * rows.area.height);
  tiff::PackRows(image, rows, out.data() + start);
  if (rows.reversed_bits) tiff::ReverseBits(std::span(out).subspan(start));
}

}  // namespace splaypix::core
