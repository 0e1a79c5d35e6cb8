#include "viewer.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>
#include <system_error>
#include <utility>

namespace splaypix::view {
namespace {

constexpr int kLineHeight = 20, kMargin = 8, kBarHeight = 3 * kLineHeight + kMargin;
constexpr double kZoomStep = 2, kPanStep = 120;
constexpr int kBackground = 40, kBar = 22, kText = 235, kQuietText = 150;
constexpr const char* kKeyHint =
    "n/p next/previous   s play   +/- zoom   f fit   c planes   h path   t tiles   b bits   w "
    "window   "
    "k all keys   q quit";

// OpenCV's font has only ASCII, and shows the rest as '?'.
void Write(cv::Mat& canvas, int line, const std::string& text, int brightness = kText) {
  cv::putText(canvas, text, {kMargin, (line + 1) * kLineHeight - 2}, cv::FONT_HERSHEY_SIMPLEX, 0.45,
              cv::Scalar::all(brightness), 1, cv::LINE_AA);
}

void DrawKeys(cv::Mat& canvas) {
  const int lines = static_cast<int>(KeyHelp().size());
  cv::Mat panel =
      canvas(cv::Rect(0, 0, 560, lines * kLineHeight + kMargin) & cv::Rect({}, canvas.size()));
  panel.convertTo(panel, -1, 0.15);
  cv::Mat meanings = panel.colRange(std::min(190, panel.cols - 1), panel.cols);
  for (int line = 0; line < lines; ++line) {
    const std::string& help = KeyHelp()[line];
    const size_t gap = help.find("  ");
    Write(panel, line, help.substr(0, gap));
    Write(meanings, line, help.substr(help.find_first_not_of(' ', gap)));
  }
}

}  // namespace

const std::vector<std::string>& KeyHelp() {
  static const std::vector<std::string> kLines = {
      "n, Space, Page Down    next file",
      "p, Backspace, Page Up  previous file",
      ", .                    previous and next frame, or image in the file",
      "s, Return              play and pause",
      "+ -, wheel             zoom",
      "f, 1                   fit; actual size",
      "arrows, drag           pan",
      "c, x                   next and previous plane or band",
      "h                      the Hilbert path",
      "t                      photo and drawn tiles",
      "b                      heat map of the bits spent",
      "i                      the plain image",
      "w                      window: the range in use, or all of it",
      "[ ]                    narrow and widen the window",
      "9 0                    lower and raise the window",
      "k, ?                   these keys",
      "q, Escape              quit"};
  return kLines;
}

std::string Printable(std::string text) {
  for (size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<uint8_t>(text[i]);
    const bool c1_control = byte == 0xC2 && (static_cast<uint8_t>(text[i + 1]) & 0xE0) == 0x80;
    if (c1_control) text.replace(i, 2, "?");
    if (byte < 32 || byte == 127) text[i] = '?';
  }
  return text;
}

Viewer::Viewer(std::vector<std::string> files, const Settings& settings)
    : files_(std::move(files)), settings_(settings) {
  Resize(settings.size);
  Open(0, 0);
}

void Viewer::Resize(cv::Size size) {
  settings_.size = {std::max(size.width, 1), std::max(size.height, kBarHeight + 1)};
  viewport_.SetCanvasSize(settings_.size - cv::Size(0, kBarHeight));
}

void Viewer::Open(size_t file, size_t image) {
  file_ = file;
  image_ = image;
  picture_.reset();
  viewport_.SetImage({});
  failure_.clear();
  try {
    picture_.emplace(files_[file], image, settings_.max_pixels);
    playing_ = picture_->frame_count() > 1;
    plays_ = 0;
    ShowBand(settings_.band);
    viewport_.Fit();
    if (settings_.zoom) viewport_.ZoomTo(*settings_.zoom, viewport_.middle());
  } catch (const std::system_error& error) {
    failure_ = Printable(files_[file] + ": " + error.code().message());
  } catch (const std::exception& error) {
    failure_ = Printable(files_[file] + ": " + error.what());
  }
  if (!failure_.empty()) picture_.reset();
}

void Viewer::ShowFrame(size_t frame) {
  try {
    picture_->ShowFrame(frame);
    Reshade();
  } catch (const std::exception& error) {
    failure_ = Printable(files_[file_] + ": " + error.what());
    picture_.reset();
  }
}

void Viewer::Step(bool forward) {
  const size_t frames = picture_->frame_count(), images = picture_->image_count;
  const bool leaves = images > 1 && picture_->frame == (forward ? frames - 1 : 0);
  if (frames == 1 || leaves) return Open(file_, (image_ + (forward ? 1 : images - 1)) % images);
  playing_ = false;
  ShowFrame((picture_->frame + (forward ? 1 : frames - 1)) % frames);
}

std::optional<std::chrono::milliseconds> Viewer::Delay() const {
  if (!picture_ || !playing_) return std::nullopt;
  return std::chrono::milliseconds(picture_->player->MillisecondsToShow(picture_->frame));
}

void Viewer::Advance() {
  const size_t next = (picture_->frame + 1) % picture_->frame_count();
  // After the last play the count goes on, so that starting it again plays for ever.
  if (next == 0 && ++plays_ == picture_->player->play_count()) {
    playing_ = false;
  } else {
    ShowFrame(next);
  }
}

// The window starts anew, since each band has its own range. An ordinary picture ignores `band`.
void Viewer::ShowBand(std::optional<uint32_t> band) {
  settings_.band = band;
  if (picture_->bands && band != picture_->band) picture_->ShowBand(band);
  window_ = settings_.window  ? *settings_.window
            : picture_->bands ? UsedRange(*picture_)
                              : WholeRange(*picture_);
  Reshade();
}

void Viewer::StepPlane(bool forward) {
  const auto next = [&](size_t now, size_t count) {
    return (now + (forward ? 1 : count - 1)) % count;
  };
  if (!picture_->bands) {
    settings_.plane =
        static_cast<Plane>(next(static_cast<size_t>(settings_.plane), kPlaneNames.size()));
    return Reshade();
  }
  // The colours together come after the last band.
  const uint32_t bands = picture_->info.channels;
  const bool has_colours = picture_->info.colour_model == SPLAYPIX_MODEL_RGB;
  const auto band =
      static_cast<uint32_t>(next(picture_->band.value_or(bands), bands + (has_colours ? 1 : 0)));
  ShowBand(band < bands ? std::optional(band) : std::nullopt);
}

void Viewer::Reshade() {
  if (picture_) viewport_.SetImage(Shade(*picture_, settings_.plane, window_));
}

void Viewer::SetWindow(Window window) {
  if (!picture_) return;
  if (picture_->bands) {
    if (window.low < window.high && std::isfinite(window.low) && std::isfinite(window.high))
      window_ = window;
    return Reshade();
  }
  const double most = picture_->maxval();
  const double width = std::clamp(std::round(window.high - window.low), 1.0, most);
  const double low = std::clamp(std::round(window.low), 0.0, most - width);
  window_ = {low, low + width};
  Reshade();
}

void Viewer::Press(int key) {
  if (key == 'n' || key == ' ' || key == kPageDown) {
    Open((file_ + 1) % files_.size(), 0);
  } else if (key == 'p' || key == kBackspace || key == kPageUp) {
    Open((file_ + files_.size() - 1) % files_.size(), 0);
  } else if (key == 'k' || key == '?') {
    shows_keys_ = !shows_keys_;
  } else {
    PressOnPicture(key);
  }
}

void Viewer::PressOnPicture(int key) {
  if (!picture_) return;
  const auto toggle = [&](Overlay overlay) {
    settings_.overlay = settings_.overlay == overlay ? Overlay::kNone : overlay;
  };
  const double eighth = window_.high / 8 - window_.low / 8;
  const double step = picture_->bands ? eighth : std::ceil(eighth);
  switch (key) {
    case '.':
    case ',':
      return Step(key == '.');
    case 's':
    case '\r':
      playing_ = !playing_ && picture_->frame_count() > 1;
      return;
    case '+':
    case '=':
      return viewport_.ZoomTo(viewport_.zoom() * kZoomStep, viewport_.middle());
    case '-':
      return viewport_.ZoomTo(viewport_.zoom() / kZoomStep, viewport_.middle());
    case '1':
      return viewport_.ZoomTo(1, viewport_.middle());
    case 'f':
      return viewport_.Fit();
    case kLeft:
    case kRight:
      return viewport_.Pan({key == kLeft ? kPanStep : -kPanStep, 0});
    case kUp:
    case kDown:
      return viewport_.Pan({0, key == kUp ? kPanStep : -kPanStep});
    case 'h':
      return toggle(Overlay::kPath);
    case 't':
      return toggle(Overlay::kTiles);
    case 'b':
      return toggle(Overlay::kBits);
    case 'c':
    case 'x':
      return StepPlane(key == 'c');
    case 'i':
      settings_.plane = Plane::kAll;
      settings_.overlay = Overlay::kNone;
      return picture_->bands ? ShowBand({}) : Reshade();
    case 'w': {
      const Window whole = WholeRange(*picture_);
      return SetWindow(window_ == whole ? UsedRange(*picture_) : whole);
    }
    case '[':
      return SetWindow({window_.low + step, window_.high - step});
    case ']':
      return SetWindow({window_.low - step, window_.high + step});
    case '9':
      return SetWindow({window_.low - step, window_.high - step});
    case '0':
      return SetWindow({window_.low + step, window_.high + step});
    default:
      return;
  }
}

void Viewer::MoveCursor(cv::Point to, bool dragging) {
  if (dragging && cursor_) viewport_.Pan(to - *cursor_);
  cursor_ = to;
}

void Viewer::ZoomAtCursor(double factor) {
  viewport_.ZoomTo(viewport_.zoom() * factor, cursor_ ? cv::Point2d(*cursor_) : viewport_.middle());
}

std::string Viewer::Title() const {
  std::string title = Printable(std::filesystem::path(files_[file_]).filename());
  if (files_.size() > 1) title += cv::format(" (%zu of %zu)", file_ + 1, files_.size());
  if (!picture_) return title;
  if (picture_->image_count > 1) {
    title += cv::format(", image %zu of %zu", image_ + 1, picture_->image_count);
  }
  if (picture_->frame_count() > 1) {
    title += cv::format(", frame %zu of %zu%s", picture_->frame + 1, picture_->frame_count(),
                        playing_ ? "" : " (paused)");
  }
  title += cv::format(", %.0f%%", 100 * viewport_.zoom());
  if (picture_->bands) {
    if (picture_->band)
      title += cv::format(", band %u of %u", *picture_->band + 1, picture_->info.channels);
    return title + cv::format(", window %.6g to %.6g", window_.low, window_.high);
  }
  if (settings_.plane != Plane::kAll) {
    title += ", plane " + std::string(kPlaneNames[static_cast<size_t>(settings_.plane)]);
  }
  if (picture_->maxval() > 255 || window_.low != 0 || window_.high != picture_->maxval()) {
    title += cv::format(", window %.0f to %.0f", window_.low, window_.high);
  }
  return title;
}

std::string Viewer::DescribeCursor() const {
  if (!picture_ || !cursor_ || cursor_->y >= settings_.size.height - kBarHeight) return "";
  const cv::Point2d at = viewport_.ToImage(cv::Point2d(*cursor_) + cv::Point2d(0.5, 0.5));
  if (!cv::Rect2d({}, cv::Size2d(picture_->pixels.size())).contains(at)) return "";
  const cv::Point pixel(cvFloor(at.x), cvFloor(at.y));
  return cv::format("%d, %d:  ", pixel.x, pixel.y) + picture_->DescribePixel(pixel) + "   " +
         DescribeTileAt(*picture_, pixel) + "     ";
}

cv::Mat Viewer::Render() {
  cv::Mat canvas(settings_.size, CV_8UC3, cv::Scalar::all(kBackground));
  cv::Mat stage = canvas.rowRange(0, canvas.rows - kBarHeight);
  cv::Mat bar = canvas.rowRange(stage.rows, canvas.rows);
  bar = cv::Scalar::all(kBar);
  if (picture_) {
    viewport_.Draw(stage);
    Write(bar, 0, Title() + "     " + picture_->Describe());
    Write(bar, 1, DescribeCursor() + DrawOverlay(settings_.overlay, *picture_, viewport_, stage));
  } else {
    Write(bar, 0, Title());
    Write(stage, 1, failure_);
  }
  Write(bar, 2, kKeyHint, kQuietText);
  if (shows_keys_) DrawKeys(stage);
  return canvas;
}

}  // namespace splaypix::view
