#include "shading.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>

namespace splaypix::view {
namespace {

enum Channel { kBlue, kGreen, kRed, kAlpha };

cv::Mat Extract(const Picture& picture, Channel channel) {
  const cv::Mat& pixels = picture.pixels;
  if (channel == kAlpha && pixels.channels() < 4) {
    return {pixels.size(), pixels.depth(), cv::Scalar(picture.full_scale())};
  }
  cv::Mat plane;
  cv::extractChannel(pixels, plane, std::min<int>(channel, pixels.channels() - 1));
  return plane;
}

cv::Mat ToBytes(const cv::Mat& samples, double gain, double offset = 0) {
  if (samples.depth() == CV_8U && gain == 1 && offset == 0) return samples;
  cv::Mat bytes;
  samples.convertTo(bytes, CV_8U, gain, offset);
  return bytes;
}

// No difference is mid-grey.
cv::Mat Difference(const cv::Mat& from, const cv::Mat& less, double gain) {
  cv::Mat bytes;
  cv::addWeighted(from, gain, less, -gain, 128, bytes, CV_8U);
  return bytes;
}

// Of the values strictly inside `bounds`. Its ends are the wrong way round if there are none.
Window RangeInside(const cv::Mat& values, Window bounds) {
  Window range{bounds.high, bounds.low};
  for (const double value : cv::Mat_<double>(values.reshape(1))) {
    if (value > bounds.low && value < bounds.high)
      range = {std::min(range.low, value), std::max(range.high, value)};
  }
  return range;
}

cv::Mat ShadeBands(const cv::Mat& values, Window window) {
  // In halves, since the width of the window may be beyond a double.
  const double gain = 255 / (window.high / 2 - window.low / 2);
  const int channels = values.channels();
  cv::Mat shown(values.size(), CV_8UC4, cv::Scalar::all(0));
  for (size_t i = 0, end = values.total(); i < end; ++i) {
    const double* const pixel = values.ptr<double>() + i * channels;
    if (std::any_of(pixel, pixel + channels, [](double value) { return std::isnan(value); }))
      continue;
    for (const Channel channel : {kBlue, kGreen, kRed}) {
      const double value = std::clamp(pixel[channel % channels], window.low, window.high);
      shown.data[4 * i + channel] = cv::saturate_cast<uchar>((value / 2 - window.low / 2) * gain);
    }
    shown.data[4 * i + kAlpha] = 255;
  }
  return shown;
}

}  // namespace

Window WholeRange(const Picture& picture) {
  if (!picture.bands) return {0, static_cast<double>(picture.maxval())};
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const Window range = RangeInside(picture.pixels, {-kInfinity, kInfinity});
  if (range.low < range.high) return range;
  const double only = range.low == range.high && range.low != 0 ? range.low : 1;
  return {std::min(only, 0.0), std::max(only, 0.0)};
}

Window UsedRange(const Picture& picture) {
  if (picture.bands) {
    const Window whole = WholeRange(picture), inner = RangeInside(picture.pixels, whole);
    const double width = inner.high - inner.low;
    if (!(width > 0)) return whole;
    return {inner.low - whole.low > width ? inner.low : whole.low,
            whole.high - inner.high > width ? inner.high : whole.high};
  }
  double low = picture.full_scale(), high = 0;
  for (const Channel channel : {kBlue, kGreen, kRed}) {
    double least = 0, most = 0;
    cv::minMaxIdx(Extract(picture, channel), &least, &most);
    low = std::min(low, least);
    high = std::max(high, most);
  }
  if (low == high) return WholeRange(picture);
  return {static_cast<double>(picture.StoredValue(cvRound(low))),
          static_cast<double>(picture.StoredValue(cvRound(high)))};
}

cv::Mat Shade(const Picture& picture, Plane plane, Window window) {
  if (picture.bands) return ShadeBands(picture.pixels, window);
  const double per_stored = 255 / (window.high - window.low);
  const double gain = per_stored * picture.maxval() / picture.full_scale();
  const double offset = -window.low * per_stored;
  const auto alpha = [&] {
    return ToBytes(Extract(picture, kAlpha), 255.0 / picture.full_scale());
  };
  switch (plane) {
    case Plane::kRed:
      return ToBytes(Extract(picture, kRed), gain, offset);
    case Plane::kGreen:
      return ToBytes(Extract(picture, kGreen), gain, offset);
    case Plane::kBlue:
      return ToBytes(Extract(picture, kBlue), gain, offset);
    case Plane::kU:
      return Difference(Extract(picture, kRed), Extract(picture, kGreen), gain);
    case Plane::kV: {
      cv::Mat mean;
      cv::addWeighted(Extract(picture, kRed), 0.5, Extract(picture, kGreen), 0.5, 0, mean);
      return Difference(Extract(picture, kBlue), mean, gain);
    }
    case Plane::kAlpha:
      return alpha();
    case Plane::kAll:
      break;
  }
  if (picture.pixels.channels() < 4) return ToBytes(picture.pixels, gain, offset);
  cv::Mat straight, premultiplied;
  picture.pixels.convertTo(straight, CV_8U, gain, offset);
  cv::insertChannel(alpha(), straight, kAlpha);
  cv::cvtColor(straight, premultiplied, cv::COLOR_RGBA2mRGBA);
  return premultiplied;
}

}  // namespace splaypix::view
