#include "bands.h"

#include <bit>
#include <cstring>
#include <splaypix/opencv.hpp>

namespace splaypix::view {

Bands::Bands(const Reader& reader, size_t image)
    : info_(reader.info(image)), samples_(reader.Decode(SPLAYPIX_STORED, {}, image)) {}

bool Bands::HasSign(uint32_t band) const {
  const bool chroma = info_.colour_model == SPLAYPIX_MODEL_LAB && (band == 1 || band == 2);
  return info_.sample_type == SPLAYPIX_SIGNED || (info_.sample_type == SPLAYPIX_UNSIGNED && chroma);
}

uint64_t Bands::BitsAt(size_t pixel, uint32_t band) const {
  uint64_t bits = 0;
  std::memcpy(&bits, &samples_[(pixel * info_.channels + band) * info_.sample_size],
              info_.sample_size);
  const uint32_t unused = 64 - info_.sample_bits;
  return HasSign(band) ? static_cast<int64_t>(bits << unused) >> unused : bits;
}

double Bands::ValueAt(size_t pixel, uint32_t band) const {
  const uint64_t bits = BitsAt(pixel, band);
  if (HasSign(band)) return static_cast<double>(static_cast<int64_t>(bits));
  if (info_.sample_type == SPLAYPIX_UNSIGNED) return static_cast<double>(bits);
  if (info_.sample_bits == 16)
    return static_cast<float>(cv::float16_t::fromBits(static_cast<ushort>(bits)));
  return info_.sample_bits == 32 ? std::bit_cast<float>(static_cast<uint32_t>(bits))
                                 : std::bit_cast<double>(bits);
}

cv::Mat Bands::Plane(uint32_t band) const {
  cv::Mat plane(static_cast<int>(info_.height), static_cast<int>(info_.width), CV_64F);
  auto* const values = plane.ptr<double>();
  for (size_t pixel = 0, end = plane.total(); pixel < end; ++pixel)
    values[pixel] = ValueAt(pixel, band);
  return opencv::detail::Upright(plane, info_.orientation);
}

std::string Bands::DescribeSample(cv::Point stored, uint32_t band) const {
  const size_t pixel = size_t{info_.width} * stored.y + stored.x;
  if (HasSign(band)) return std::to_string(static_cast<int64_t>(BitsAt(pixel, band)));
  if (info_.sample_type == SPLAYPIX_UNSIGNED) return std::to_string(BitsAt(pixel, band));
  const int digits = info_.sample_bits == 16 ? 5 : info_.sample_bits == 32 ? 9 : 17;
  return cv::format("%.*g", digits, ValueAt(pixel, band));
}

std::string Bands::Describe() const {
  constexpr const char* kTypes[] = {"unsigned", "signed", "float"};
  const splaypix_colour_model model = info_.colour_model;
  const char* meaning = model == SPLAYPIX_MODEL_RGB    ? " (RGB)"
                        : model == SPLAYPIX_MODEL_CMYK ? " (CMYK)"
                        : model == SPLAYPIX_MODEL_LAB  ? " (Lab)"
                                                       : "";
  return cv::format("%u-bit %s, %u band%s%s", info_.sample_bits, kTypes[info_.sample_type],
                    info_.channels, info_.channels == 1 ? "" : "s", meaning);
}

}  // namespace splaypix::view
