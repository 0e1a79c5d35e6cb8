#pragma once

#include <chrono>
#include <opencv2/core/mat.hpp>
#include <optional>
#include <string>
#include <vector>

#include "overlays.h"
#include "picture.h"
#include "shading.h"
#include "viewport.h"

namespace splaypix::view {

// X11's codes, which cv::waitKeyEx() gives. Other keys are their characters.
enum Key : int {
  kBackspace = 8,
  kEscape = 27,
  kLeft = 0xFF51,
  kUp,
  kRight,
  kDown,
  kPageUp,
  kPageDown
};

struct Settings {
  cv::Size size{1100, 760};
  Plane plane = Plane::kAll;
  std::optional<uint32_t> band;  // takes the place of the plane in a band image
  Overlay overlay = Overlay::kNone;
  std::optional<double> zoom;    // else the image is fitted
  std::optional<Window> window;  // else all that the type allows, or of bands the range in use
  uint64_t max_pixels = 0;
};

// All that the viewer does, apart from having a window.
class Viewer {
 public:
  // There is at least one file.
  Viewer(std::vector<std::string> files, const Settings& settings);

  void Resize(cv::Size size);
  void Press(int key);
  // Places are in canvas pixels.
  void MoveCursor(cv::Point to, bool dragging);
  void ZoomAtCursor(double factor);

  // How long the present frame stays, or nothing unless an animation is playing.
  std::optional<std::chrono::milliseconds> Delay() const;
  // Goes on to the next frame, or stops after the last play.
  void Advance();

  cv::Mat Render();

  cv::Size size() const { return settings_.size; }
  // The file, and what is shown of it.
  std::string Title() const;
  // Why the present file cannot be shown, with its name. Empty if it can.
  const std::string& failure() const { return failure_; }

 private:
  void Open(size_t file, size_t image);
  void ShowFrame(size_t frame);
  void Step(bool forward);
  void ShowBand(std::optional<uint32_t> band);
  void StepPlane(bool forward);
  void Reshade();
  void SetWindow(Window window);
  void PressOnPicture(int key);
  std::string DescribeCursor() const;

  std::vector<std::string> files_;
  Settings settings_;
  size_t file_ = 0, image_ = 0;
  std::optional<Picture> picture_;
  std::string failure_;
  Window window_;
  Viewport viewport_;
  std::optional<cv::Point> cursor_;
  bool shows_keys_ = false, playing_ = false;
  uint32_t plays_ = 0;  // that are finished
};

// The keys, a line each.
const std::vector<std::string>& KeyHelp();

// With control characters as '?', so that a file's name cannot command the terminal.
std::string Printable(std::string text);

}  // namespace splaypix::view
