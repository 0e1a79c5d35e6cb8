#pragma once

#include <opencv2/core/mat.hpp>

namespace splaypix::view {

// The part of an image that a canvas shows, and at what size.
class Viewport {
 public:
  // Takes 8-bit grey, BGR or premultiplied BGRA. Zoom and place stay as they are.
  void SetImage(cv::Mat image);
  void SetCanvasSize(cv::Size size);

  // Shows all of the image, also after a change of size. Small ones grow by a whole factor.
  void Fit();
  // The image point under `anchor`, a place on the canvas, stays there.
  void ZoomTo(double zoom, cv::Point2d anchor);
  // Moves the image by canvas pixels.
  void Pan(cv::Point2d by);

  double zoom() const { return zoom_; }
  cv::Point2d middle() const { return {canvas_.width / 2.0, canvas_.height / 2.0}; }
  cv::Point2d ToCanvas(cv::Point2d image_point) const { return origin_ + image_point * zoom_; }
  cv::Point2d ToImage(cv::Point2d canvas_point) const { return (canvas_point - origin_) / zoom_; }

  // Onto a BGR canvas, with a checkerboard under alpha.
  void Draw(cv::Mat& canvas);

 private:
  double FittingZoom() const;
  void KeepInSight();

  cv::Mat image_;
  cv::Mat shrunk_;  // the image averaged down to the zoom, kept while only panning
  cv::Size canvas_{1, 1};
  bool fitting_ = true;
  double zoom_ = 1;
  cv::Point2d origin_;  // the image's top left corner on the canvas, at whole pixels
};

}  // namespace splaypix::view
