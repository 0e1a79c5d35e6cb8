#include "viewport.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>
#include <utility>
#include <vector>

namespace splaypix::view {
namespace {

constexpr double kMaxZoom = 128, kMaxFittingZoom = 8;
constexpr int kCheckerSide = 8;

cv::Vec3b OnScreen(const uchar* pixel, int channels, int x, int y) {
  if (channels == 1) return cv::Vec3b::all(pixel[0]);
  const cv::Vec3b colour(pixel);
  if (channels == 3) return colour;
  const int checker = (x / kCheckerSide + y / kCheckerSide) % 2 == 0 ? 204 : 153;
  return colour + cv::Vec3b::all((checker * (255 - pixel[3]) + 127) / 255);
}

}  // namespace

void Viewport::SetImage(cv::Mat image) {
  image_ = std::move(image);
  shrunk_.release();
  KeepInSight();
}

void Viewport::SetCanvasSize(cv::Size size) {
  canvas_ = size;
  KeepInSight();
}

void Viewport::Fit() {
  fitting_ = true;
  KeepInSight();
}

void Viewport::ZoomTo(double zoom, cv::Point2d anchor) {
  const cv::Point2d held = ToImage(anchor);
  fitting_ = false;
  zoom_ = std::clamp(zoom, std::min(FittingZoom(), 1.0) / 4, kMaxZoom);
  origin_ = anchor - held * zoom_;
  KeepInSight();
}

void Viewport::Pan(cv::Point2d by) {
  origin_ += by;
  KeepInSight();
}

double Viewport::FittingZoom() const {
  if (image_.empty()) return 1;
  const double zoom =
      std::min(1.0 * canvas_.width / image_.cols, 1.0 * canvas_.height / image_.rows);
  return zoom < 1 ? zoom : std::min(std::floor(zoom), kMaxFittingZoom);
}

void Viewport::KeepInSight() {
  if (fitting_) zoom_ = FittingZoom();
  const auto place = [&](double origin, int image, int canvas) {
    const double spare = canvas - image * zoom_;
    return std::round(spare >= 0 ? spare / 2 : std::clamp(origin, spare, 0.0));
  };
  origin_ = {place(origin_.x, image_.cols, canvas_.width),
             place(origin_.y, image_.rows, canvas_.height)};
}

void Viewport::Draw(cv::Mat& canvas) {
  if (image_.empty()) return;
  if (zoom_ < 1) {
    const cv::Size size(std::max(1, cvRound(image_.cols * zoom_)),
                        std::max(1, cvRound(image_.rows * zoom_)));
    if (shrunk_.size() != size) cv::resize(image_, shrunk_, size, 0, 0, cv::INTER_AREA);
  }
  const cv::Mat& source = zoom_ < 1 ? shrunk_ : image_;
  // The source's column or row for each of the canvas's, or -1.
  const auto lookup = [&](int count, double origin, int limit) {
    std::vector<int> sources(count);
    for (int i = 0; i < count; ++i) {
      const double at = (i + 0.5 - origin) / std::max(zoom_, 1.0);
      sources[i] = at >= 0 && at < limit ? static_cast<int>(at) : -1;
    }
    return sources;
  };
  const std::vector<int> columns = lookup(canvas.cols, origin_.x, source.cols);
  const std::vector<int> rows = lookup(canvas.rows, origin_.y, source.rows);
  const int channels = source.channels();
  for (int y = 0; y < canvas.rows; ++y) {
    auto* out = canvas.ptr<cv::Vec3b>(y);
    for (int x = 0; rows[y] >= 0 && x < canvas.cols; ++x) {
      if (columns[x] >= 0) out[x] = OnScreen(source.ptr(rows[y], columns[x]), channels, x, y);
    }
  }
}

}  // namespace splaypix::view
