// The samples of a band image, of any type, as numbers to show.
#pragma once

#include <cstdint>
#include <opencv2/core/mat.hpp>
#include <splaypix/splaypix.hpp>
#include <string>
#include <vector>

namespace splaypix::view {

class Bands {
 public:
  Bands(const Reader& reader, size_t image);

  // Upright, as CV_64F. Bands are numbered from 0.
  cv::Mat Plane(uint32_t band) const;
  // With all its digits. `stored` is a place in the image before it is turned.
  std::string DescribeSample(cv::Point stored, uint32_t band) const;
  // Such as "32-bit float, 7 bands".
  std::string Describe() const;

 private:
  // With the sign of an integer copied into all higher bits.
  uint64_t BitsAt(size_t pixel, uint32_t band) const;
  bool HasSign(uint32_t band) const;
  double ValueAt(size_t pixel, uint32_t band) const;

  Info info_;
  std::vector<uint8_t> samples_;
};

}  // namespace splaypix::view
