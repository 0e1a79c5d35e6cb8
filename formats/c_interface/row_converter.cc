#include "formats/c_interface/row_converter.h"

#include <cstring>
#include <limits>

#include "formats/container/metadata.h"

namespace splaypix::core {

template <typename From, typename To, int kFromChannels, int kToChannels>
void RowConverter::ConvertAs(const uint8_t* from, uint8_t* to, size_t pixels) const {
  constexpr uint16_t kOpaque = std::numeric_limits<To>::max();
  constexpr int kGreen = kFromChannels >= 3 ? 1 : 0, kBlue = 2 * kGreen;
  // Local copies, because a store through `to` could change any member as far as a compiler knows.
  const uint16_t* scaled = scaled_.data();
  const Colour* palette = palette_.empty() ? nullptr : palette_.data();
  const bool keyed = transparent_.has_value(), blue_first = blue_first_;
  const auto key = transparent_.value_or(std::array<uint16_t, 3>{});

  for (size_t i = 0; i < pixels; ++i) {
    From in[kFromChannels];
    std::memcpy(in, from + i * sizeof in, sizeof in);
    Colour colour = {scaled[in[0]], scaled[in[kGreen]], scaled[in[kBlue]], kOpaque};
    if constexpr (kFromChannels % 2 == 0) {
      colour[3] = scaled[in[kFromChannels - 1]];
    } else if (kFromChannels == 1 && palette != nullptr) {
      colour = palette[in[0]];
    } else if (keyed && in[0] == key[0] && in[kGreen] == key[1] && in[kBlue] == key[2]) {
      colour[3] = 0;
    }
    const auto put = [&](size_t channel, uint16_t value) {
      const auto sample = static_cast<To>(value);
      if (channel >= kToChannels) return;
      std::memcpy(to + (i * kToChannels + channel) * sizeof sample, &sample, sizeof sample);
    };
    put(0, blue_first ? colour[2] : colour[0]);
    put(1, colour[1]);
    put(2, blue_first ? colour[0] : colour[2]);
    put(3, colour[3]);
  }
}

// What most programs ask of most files. All but the last pixel can be read as four bytes.
void RowConverter::AddAlpha(const uint8_t* from, uint8_t* to, size_t pixels) const {
  if (pixels == 0) return;
  for (size_t i = 0; i + 1 < pixels; ++i) {
    uint32_t pixel = 0;
    std::memcpy(&pixel, from + 3 * i, sizeof pixel);
    pixel |= 0xFF000000;
    std::memcpy(to + 4 * i, &pixel, sizeof pixel);
  }
  ConvertAs<uint8_t, uint8_t, 3, 4>(from + 3 * (pixels - 1), to + 4 * (pixels - 1), 1);
}

template <typename From, typename To>
RowConverter::Kernel RowConverter::ChooseKernel(int from_channels, int to_channels) const {
  using R = RowConverter;
  if (to_channels == 1) {
    return from_channels == 1 ? &R::ConvertAs<From, To, 1, 1> : &R::ConvertAs<From, To, 2, 1>;
  }
  constexpr Kernel kKernels[4][2] = {
      {&R::ConvertAs<From, To, 1, 3>, &R::ConvertAs<From, To, 1, 4>},
      {&R::ConvertAs<From, To, 2, 3>, &R::ConvertAs<From, To, 2, 4>},
      {&R::ConvertAs<From, To, 3, 3>, &R::ConvertAs<From, To, 3, 4>},
      {&R::ConvertAs<From, To, 4, 3>, &R::ConvertAs<From, To, 4, 4>}};
  return kKernels[from_channels - 1][to_channels - 3];
}

RowConverter::RowConverter(const ImageInfo& stored, PixelLayout wanted)
    : is_identity_(stored.format == wanted.format && !stored.indexed && !wanted.blue_first),
      blue_first_(wanted.blue_first),
      transparent_(TransparentColour(stored)) {
  const SampleFormat from = stored.format, to = wanted.format;
  Require(to.channels > 1 || (from.channels <= 2 && !stored.indexed),
          "a colour image cannot be decoded as grey");
  const auto scale = [&](uint32_t sample, uint32_t maxval) {
    return static_cast<uint16_t>((sample * to.maxval + maxval / 2) / maxval);
  };
  scaled_.resize(from.maxval + 1);
  for (uint32_t sample = 0; sample <= from.maxval; ++sample) {
    scaled_[sample] = scale(sample, from.maxval);
  }
  if (stored.indexed) {
    std::vector<Rgba> colours = Palette(stored);
    colours.resize(256);  // An index past the palette's end shows as opaque black.
    for (const Rgba c : colours) {
      palette_.push_back({scale(c.r, 255), scale(c.g, 255), scale(c.b, 255), scale(c.a, 255)});
    }
  }
  if (from == SampleFormat{3, 255} && to == SampleFormat{4, 255} && !blue_first_ && !transparent_) {
    convert_ = &RowConverter::AddAlpha;
  } else if (from.deep()) {
    convert_ = to.deep() ? ChooseKernel<uint16_t, uint16_t>(from.channels, to.channels)
                         : ChooseKernel<uint16_t, uint8_t>(from.channels, to.channels);
  } else {
    convert_ = to.deep() ? ChooseKernel<uint8_t, uint16_t>(from.channels, to.channels)
                         : ChooseKernel<uint8_t, uint8_t>(from.channels, to.channels);
  }
}

}  // namespace splaypix::core
