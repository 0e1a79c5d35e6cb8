#include "window.h"

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <opencv2/highgui.hpp>
#include <stdexcept>
#include <string_view>
#include <utility>

namespace splaypix::view {
namespace {

constexpr const char* kWindow = "spzview";
constexpr int kPollMilliseconds = 15;
constexpr double kWheelStep = 1.25;

void OpenWindow(cv::Size size) {
  const auto is_set = [](const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr && *value != '\0';
  };
  if (!is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY") && !is_set("QT_QPA_PLATFORM")) {
    throw std::runtime_error("there is no display; --snapshot OUT.png renders without one");
  }
  // Qt, under highgui, aborts when it cannot reach the display.
  const auto earlier = std::signal(SIGABRT, [](int) {
    constexpr std::string_view kMessage =
        "spzview: cannot open the display; --snapshot OUT.png renders without one\n";
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, kMessage.data(), kMessage.size());
    _Exit(1);
  });
  cv::namedWindow(kWindow, int{cv::WINDOW_FREERATIO} | int{cv::WINDOW_GUI_NORMAL});
  std::signal(SIGABRT, earlier);
  cv::resizeWindow(kWindow, size);
}

// Moves an animation on when its frame has had its time. Where drawing lags, it plays more slowly.
class Pacer {
 public:
  int MillisecondsToWait(const Viewer& viewer) const {
    const auto delay = viewer.Delay();
    if (!delay) return kPollMilliseconds;
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(shown_ + *delay - Clock::now());
    return static_cast<int>(std::clamp<int64_t>(left.count(), 1, kPollMilliseconds));
  }

  // Returns whether the view has changed.
  bool Tick(Viewer& viewer) {
    const auto delay = viewer.Delay();
    const Clock::time_point now = Clock::now();
    if (!delay) shown_ = now;
    if (!delay || now < shown_ + *delay) return false;
    shown_ = now > shown_ + 2 * *delay ? now : shown_ + *delay;
    viewer.Advance();
    return true;
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point shown_ = Clock::now();
};

struct Session {
  Viewer& viewer;
  bool stale = true;
  bool magnified_by_qt = false;
};

// Qt's highgui answers the wheel by magnifying the whole canvas, status lines and all, right after
// telling us of it. Saving its view before and loading it afterwards is the one way to undo that.
bool SaveQtView() {
  try {
    cv::saveWindowParameters(kWindow);
    return true;
  } catch (const cv::Exception&) {
    return false;  // highgui is not on Qt
  }
}

void OnMouse(int event, int x, int y, int flags, void* user) {
  Session& session = *static_cast<Session*>(user);
  session.stale = true;
  if (event != cv::EVENT_MOUSEWHEEL) {
    const bool dragging = event == cv::EVENT_MOUSEMOVE && (flags & cv::EVENT_FLAG_LBUTTON) != 0;
    session.viewer.MoveCursor({x, y}, dragging);
    return;
  }
  session.viewer.ZoomAtCursor(cv::getMouseWheelDelta(flags) > 0 ? kWheelStep : 1 / kWheelStep);
  session.magnified_by_qt = session.magnified_by_qt || SaveQtView();
}

}  // namespace

void RunWindow(Viewer& viewer) {
  OpenWindow(viewer.size());
  Session session{viewer};
  cv::setMouseCallback(kWindow, OnMouse, &session);
  Pacer pacer;
  for (cv::Size size = viewer.size();;) {
    if (std::exchange(session.magnified_by_qt, false)) cv::loadWindowParameters(kWindow);
    if (std::exchange(session.stale, false)) {
      cv::imshow(kWindow, viewer.Render());
      cv::setWindowTitle(kWindow, viewer.Title() + " - spzview");
    }
    const int key = cv::waitKeyEx(pacer.MillisecondsToWait(viewer));
    if (key == 'q' || key == kEscape || cv::getWindowProperty(kWindow, cv::WND_PROP_VISIBLE) == 0) {
      break;
    }
    const cv::Size now = cv::getWindowImageRect(kWindow).size();
    if (key >= 0) viewer.Press(key & 0xFFFF);
    if (now != size) viewer.Resize(now);
    session.stale = pacer.Tick(viewer) || session.stale || key >= 0 || now != size;
    size = now;
  }
  cv::destroyAllWindows();
}

}  // namespace splaypix::view
