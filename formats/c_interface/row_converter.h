#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "formats/c_interface/caller_rows.h"
#include "formats/container/image.h"

namespace splaypix::core {

// Turns rows of stored samples into grey, RGB or RGBA at the full range of 8 or 16 bits.
class RowConverter {
 public:
  // Throws where colour would have to become grey.
  RowConverter(const ImageInfo& stored, PixelLayout wanted);

  // Whether converting would only copy.
  bool is_identity() const { return is_identity_; }

  // No sample may be above the stored maxval.
  void Convert(const uint8_t* from, uint8_t* to, size_t pixels) const {
    (this->*convert_)(from, to, pixels);
  }

 private:
  using Colour = std::array<uint16_t, 4>;
  using Kernel = void (RowConverter::*)(const uint8_t*, uint8_t*, size_t) const;

  template <typename From, typename To>
  Kernel ChooseKernel(int from_channels, int to_channels) const;
  template <typename From, typename To, int kFromChannels, int kToChannels>
  void ConvertAs(const uint8_t* from, uint8_t* to, size_t pixels) const;
  void AddAlpha(const uint8_t* from, uint8_t* to, size_t pixels) const;

  bool is_identity_, blue_first_;
  std::vector<uint16_t> scaled_;  // by stored sample
  std::vector<Colour> palette_;   // by index, up to 255; empty unless the image is indexed
  std::optional<std::array<uint16_t, 3>> transparent_;
  Kernel convert_;
};

}  // namespace splaypix::core
