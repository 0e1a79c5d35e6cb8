#include "codec/frames/reference.h"

#include <algorithm>
#include <cstdlib>

namespace splaypix::core::frames {
namespace {

constexpr int kMatchBits = 12;  // room for the colours of 16 palettes

// Every invisible colour is the same one.
uint32_t Pack(Rgba colour) {
  return colour.a == 0 ? 0 : colour.r | colour.g << 8 | colour.b << 16 | uint32_t{colour.a} << 24;
}

int Distance(uint32_t a, uint32_t b) {
  const auto gap = [&](int shift) {
    return std::abs(static_cast<int>(a >> shift & 255) - static_cast<int>(b >> shift & 255));
  };
  return gap(0) + 2 * gap(8) + gap(16) + 5 * gap(24);
}

}  // namespace

Reference::Reference(uint32_t width, uint32_t height, SampleFormat format, bool indexed)
    : width_(width),
      height_(height),
      format_(format),
      indexed_(indexed),
      samples_(format.pixel_bytes() * width * height),
      colours_(indexed ? samples_.size() : 0),
      past_(colours_.size()),
      matches_(indexed ? 1 << kMatchBits : 0) {}

void Reference::SetPalette(PaletteSpan palette) {
  if (generation_ > 0 && palette.size() == palette_size_ &&
      std::equal(palette.begin(), palette.end(), palette_.begin())) {
    return;
  }
  palette_size_ = palette.size();
  palette_.fill({});
  std::copy(palette.begin(), palette.end(), palette_.begin());
  std::transform(palette_.begin(), palette_.end(), packed_palette_.begin(), Pack);
  ++generation_;
}

uint8_t Reference::Nearest(uint32_t colour) {
  Match& match = matches_[colour * 0x9E3779B1U >> (32 - kMatchBits)];
  if (match.generation == generation_ && match.colour == colour) return match.index;
  const int entries = static_cast<int>(std::min<size_t>(palette_size_, format_.maxval + 1));
  int least = INT32_MAX;
  for (int i = 0; i < entries; ++i) {
    least = std::min(least, Distance(colour, packed_palette_[i]) << 8 | i);
  }
  match = {colour, generation_, static_cast<uint8_t>(entries == 0 ? 0 : least)};
  return match.index;
}

void Reference::Fetch(int64_t x, int64_t y, PixelView out) {
  const int64_t left = std::max<int64_t>(x, 0), right = std::min<int64_t>(x + out.width, width_);
  for (uint32_t row = 0; row < out.height; ++row) {
    const bool meets = y + row >= 0 && y + row < height_ && left < right;
    if (!meets || right - left < out.width) std::memset(out.Row(row), 0, out.row_bytes());
    if (!meets) continue;
    const auto at = static_cast<size_t>((y + row) * width_ + left);
    const auto count = static_cast<size_t>(right - left);
    uint8_t* to = out.Pixel(static_cast<size_t>(left - x), row);
    std::memcpy(to, &samples_[at * format_.pixel_bytes()], count * format_.pixel_bytes());
    if (!indexed_) continue;
    const uint32_t* colours = &colours_[at];
    for (size_t i = 0; i < count; ++i) {
      if (packed_palette_[to[i]] != colours[i]) to[i] = Nearest(colours[i]);
    }
  }
}

void Reference::StoreIndices(size_t at, const uint8_t* indices, size_t count, int hole) {
  uint8_t* samples = &samples_[at];
  uint32_t* colours = &colours_[at];
  Past* past = &past_[at];
  for (size_t i = 0; i < count; ++i) past[i].changes = static_cast<uint8_t>(past[i].changes << 1);
  for (size_t i = 0; i < count; ++i) {
    const uint8_t index = indices[i];
    if (index == hole) continue;
    if (index != samples[i]) past[i] = {samples[i], static_cast<uint8_t>(past[i].changes | 1)};
    samples[i] = index;
    colours[i] = packed_palette_[index];
  }
}

void Reference::Store(Rect place, ConstPixelView pixels, const std::optional<Hole>& hole) {
  if (place.x >= width_ || place.y >= height_) return;
  const size_t count = std::min(place.width, width_ - place.x), size = format_.pixel_bytes();
  for (uint32_t row = 0; row < std::min(place.height, height_ - place.y); ++row) {
    const size_t at = (size_t{place.y} + row) * width_ + place.x;
    const uint8_t* from = pixels.Row(row);
    if (indexed_) {
      StoreIndices(at, from, count, hole ? (*hole)[0] : -1);
    } else if (!hole) {
      std::memcpy(&samples_[at * size], from, count * size);
    } else {
      for (size_t i = 0; i < count; ++i, from += size) {
        if (!std::equal(from, from + size, hole->begin())) {
          std::memcpy(&samples_[(at + i) * size], from, size);
        }
      }
    }
  }
}

void Reference::StoreColours(ConstPixelView rgba) {
  const PixelView own{samples_.data(), width_ * format_.pixel_bytes(), width_, height_, format_};
  for (uint32_t y = 0; y < height_; ++y) {
    for (uint32_t x = 0; x < width_; ++x) {
      if (indexed_) {
        const uint8_t* from = rgba.Pixel(x, y);
        colours_[size_t{y} * width_ + x] = Pack({from[0], from[1], from[2], from[3]});
        own.SetSample(x, y, 0, 0);
        continue;
      }
      for (int c = 0; c < format_.channels; ++c) {
        own.SetSample(x, y, c, rgba.Sample(x, y, c < format_.colours() ? c : 3));
      }
    }
  }
}

void Reference::ForgetPast() {
  for (size_t i = 0; i < past_.size(); ++i) past_[i] = {samples_[i], 0};
}

}  // namespace splaypix::core::frames
