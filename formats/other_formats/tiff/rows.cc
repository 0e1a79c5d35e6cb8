#include "formats/other_formats/tiff/rows.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <vector>

namespace splaypix::core::tiff {
namespace {

// Numbers pass between the two sides in batches. A multiple of 8, so each starts on a whole byte.
constexpr size_t kBatch = 512;
using Numbers = std::span<uint64_t>;

// Adobe's floats of 24 bits have 7 bits of exponent, with a bias of 63, and 16 of fraction.
uint32_t WidenFloat24(uint32_t narrow) {
  const uint32_t sign = narrow >> 23 << 31, exponent = narrow >> 16 & 127;
  const uint32_t fraction = narrow & 0xFFFF;
  if (exponent != 0) return sign | (exponent == 127 ? 255 : exponent + 64) << 23 | fraction << 7;
  if (fraction == 0) return sign;
  const int shift = std::countl_zero(fraction) - 15;
  return sign | (65 - shift) << 23 | (fraction << shift & 0xFFFF) << 7;
}

uint32_t NarrowFloat24(uint32_t wide) {
  const uint32_t exponent = wide >> 23 & 255, fraction = wide >> 7 & 0xFFFF;
  uint32_t narrow = wide >> 31 << 23;
  if (exponent > 64) narrow |= std::min(exponent - 64, 127U) << 16 | fraction;
  if (exponent > 48 && exponent <= 64) narrow |= (0x10000 | fraction) >> (65 - exponent);
  if (WidenFloat24(narrow) != wide) ThrowDamaged("a sample does not fit a float of 24 bits");
  return narrow;
}

// libtiff gives these widths the file's byte order, and takes any other as a stream of bits.
bool IsWord(int bits) { return bits == 8 || bits == 16 || bits == 24 || bits == 32 || bits == 64; }

void ReadNumbers(const uint8_t* in, const TiffRows& rows, Numbers numbers) {
  const int bits = rows.bits;
  if (IsWord(bits) && !rows.big_endian) {
    for (uint64_t& number : numbers) {
      number = 0;
      for (int shift = 0; shift < bits; shift += 8) number |= uint64_t{*in++} << shift;
    }
    return;
  }
  uint64_t held = 0;
  int count = 0;
  const auto take = [&](int wanted) {
    for (; count < wanted; count += 8) held = held << 8 | *in++;
    count -= wanted;
    return held >> count & ((uint64_t{1} << wanted) - 1);
  };
  for (uint64_t& number : numbers) {
    number = bits > 32 ? take(bits - 32) << 32 : 0;
    number |= take(std::min(bits, 32));
  }
}

void WriteNumbers(Numbers numbers, const TiffRows& rows, uint8_t* out) {
  const int bits = rows.bits;
  if (IsWord(bits) && !rows.big_endian) {
    for (const uint64_t number : numbers) {
      for (int shift = 0; shift < bits; shift += 8) *out++ = number >> shift;
    }
    return;
  }
  uint64_t held = 0;
  int count = 0;
  const auto put = [&](uint64_t number, int size) {
    held = held << size | (number & ((uint64_t{1} << size) - 1));
    for (count += size; count >= 8; count -= 8) *out++ = held >> (count - 8);
  };
  for (const uint64_t number : numbers) {
    if (bits > 32) put(number >> 32, bits - 32);
    put(number, std::min(bits, 32));
  }
  if (count > 0) *out = held << (8 - count);
}

// Walks the samples that a stored row has of an image's row, batch by batch.
class RowWalk {
 public:
  RowWalk(const ImageInfo& info, const TiffRows& rows)
      : format_(BandFormatOf(info)),
        rows_(rows),
        size_(format_.sample_bytes()),
        flip_(rows.inverted && rows.first_band == 0 ? ~uint64_t{0} >> (64 - rows.bits) : 0) {}

  size_t samples() const { return size_t{rows_.area.width} * rows_.bands; }
  size_t start() const { return rows_.area.x * format_.pixel_bytes() + rows_.first_band * size_; }

  // Whether the stored row is the image's own bytes, but perhaps for their order.
  bool is_plain() const {
    return rows_.bands == format_.bands && static_cast<size_t>(rows_.bits) == 8 * size_ &&
           flip_ == 0;
  }

  void Copy(const uint8_t* from, uint8_t* to) const {
    const size_t bytes = samples() * size_, last = size_ - 1;
    if (!rows_.big_endian || last == 0) return void(std::memcpy(to, from, bytes));
    for (size_t i = 0; i < bytes; ++i) to[i] = from[i ^ last];
  }

  // `numbers` are the stored row's from `first` on, and `row` is the image's, from start() on.
  void Scatter(Numbers numbers, size_t first, uint8_t* row) const {
    const int spare = 64 - rows_.bits;
    if (is_float24()) {
      for (uint64_t& number : numbers) number = WidenFloat24(number);
    } else if (format_.type == SampleType::kSigned) {
      for (uint64_t& number : numbers) number = static_cast<int64_t>(number << spare) >> spare;
    }
    Walk(numbers, first, [row](uint64_t& number, uint64_t flip, size_t at, auto size) {
      number ^= flip;
      std::memcpy(row + at, &number, size);
    });
  }

  void Gather(const uint8_t* row, size_t first, Numbers numbers) const {
    Walk(numbers, first, [row](uint64_t& number, uint64_t flip, size_t at, auto size) {
      uint64_t sample = 0;
      std::memcpy(&sample, row + at, size);
      number = sample ^ flip;
    });
    if (!is_float24()) return;
    for (uint64_t& number : numbers) number = NarrowFloat24(number);
  }

 private:
  bool is_float24() const { return format_.type == SampleType::kFloat && rows_.bits == 24; }

  template <typename Move>
  void Walk(Numbers numbers, size_t first, Move move) const {
    const auto walk = [&, flip = flip_, bands = rows_.bands, step = format_.bands](auto size) {
      size_t pixel = first / bands * step, band = first % bands;
      for (uint64_t& number : numbers) {
        move(number, band == 0 ? flip : 0, (pixel + band) * size, size);
        if (++band == bands) band = 0, pixel += step;
      }
    };
    if (size_ == 1) walk(std::integral_constant<size_t, 1>());
    if (size_ == 2) walk(std::integral_constant<size_t, 2>());
    if (size_ == 4) walk(std::integral_constant<size_t, 4>());
    if (size_ == 8) walk(std::integral_constant<size_t, 8>());
  }

  BandFormat format_;
  const TiffRows& rows_;
  size_t size_;
  uint64_t flip_;
};

}  // namespace

void UnpackRows(const uint8_t* stored, const TiffRows& rows, Image& image) {
  const RowWalk walk(image.info, rows);
  std::vector<uint64_t> batch;
  for (size_t y = 0; y < rows.area.height; ++y, stored += rows.row_bytes()) {
    uint8_t* row = image.view().Row(rows.area.y + y) + walk.start();
    if (walk.is_plain()) {
      walk.Copy(stored, row);
      continue;
    }
    for (size_t done = 0; done < walk.samples(); done += kBatch) {
      batch.resize(std::min(kBatch, walk.samples() - done));
      ReadNumbers(stored + done / 8 * rows.bits, rows, batch);
      walk.Scatter(batch, done, row);
    }
  }
}

void PackRows(const Image& image, const TiffRows& rows, uint8_t* stored) {
  const RowWalk walk(image.info, rows);
  const size_t used = (walk.samples() * rows.bits + 7) / 8;
  std::vector<uint64_t> batch;
  for (size_t y = 0; y < rows.area.height; ++y, stored += rows.row_bytes()) {
    const uint8_t* row = image.view().Row(rows.area.y + y) + walk.start();
    std::fill(stored + used, stored + rows.row_bytes(), 0);
    if (walk.is_plain()) {
      walk.Copy(row, stored);
      continue;
    }
    for (size_t done = 0; done < walk.samples(); done += kBatch) {
      batch.resize(std::min(kBatch, walk.samples() - done));
      walk.Gather(row, done, batch);
      WriteNumbers(batch, rows, stored + done / 8 * rows.bits);
    }
  }
}

void ReverseBits(std::span<uint8_t> bytes) {
  for (uint8_t& byte : bytes) {
    byte = byte >> 4 | byte << 4;
    byte = (byte >> 2 & 0x33) | (byte & 0x33) << 2;
    byte = (byte >> 1 & 0x55) | (byte & 0x55) << 1;
  }
}

}  // namespace splaypix::core::tiff
