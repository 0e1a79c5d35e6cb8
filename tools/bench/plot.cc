#include "tools/bench/plot.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>
#include <sstream>
#include <vector>

namespace splaypix::bench {
namespace {

constexpr double kPanelWidth = 470, kPanelHeight = 340, kCaptionHeight = 28;
constexpr double kLetterWidth = 7.7, kLineHeight = 13;  // of a label, generously

// The picture paints its own background, so it reads on any page. The hues are Okabe and Ito's,
// which stay apart for colour-blind readers.
constexpr const char* kStyle = R"(<style>
text{font:12px sans-serif;fill:#444}.title{font-size:14px;font-weight:bold}.note{font-size:11px}
.page{fill:#fff}.grid{stroke:#e2e2e2}polyline{fill:none;stroke:currentColor;opacity:.45}
g circle,g text{fill:currentColor}.spz text{font-weight:bold}
.spz{color:#d55e00}.jxl{color:#0072b2}.webp{color:#008560}.libpng,.qoi{color:#555}
@media(prefers-color-scheme:dark){text{fill:#ccc}.page{fill:#0d1117}.grid{stroke:#2c323a}
.spz{color:#ff9440}.jxl{color:#56b4e9}.webp{color:#2fc79b}.libpng,.qoi{color:#bbb}}
</style>
)";

struct Box {
  double left, top, right, bottom;

  double Overlap(const Box& other) const {
    return std::max(0.0, std::min(right, other.right) - std::max(left, other.left)) *
           std::max(0.0, std::min(bottom, other.bottom) - std::max(top, other.top));
  }
};

struct Dot {
  std::string codec;
  double x, y;
};

std::string Family(const std::string& codec) { return codec.substr(0, codec.find('-')); }

std::string Escape(const std::string& text) {
  std::string escaped;
  for (const char letter : text) {
    if (letter == '<' || letter == '>' || letter == '&') {
      escaped += "&#" + std::to_string(letter) + ";";
    } else {
      escaped += static_cast<unsigned char>(letter) < ' ' ? '?' : letter;
    }
  }
  return escaped;
}

std::string Number(double value) {
  std::ostringstream text;
  text << value;
  return text.str();
}

// 1, 2 or 5 times a power of ten, and at least `least`.
double RoundStep(double least) {
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

void Text(std::ostream& out, double x, double y, const char* attributes, const std::string& text) {
  out << "<text x='" << x << "' y='" << y << "' " << attributes << ">" << Escape(text)
      << "</text>\n";
}

// Speed runs to the right on a logarithmic scale, and size upwards.
class Panel {
 public:
  Panel(std::ostream& out, double left, double top, std::vector<Dot> dots)
      : out_(out),
        frame_{left + 56, top + 36, left + kPanelWidth - 14, top + kPanelHeight - 46},
        dots_(std::move(dots)) {
    for (const Dot& dot : dots_) {
      slowest_ = std::min(slowest_, dot.x / 1.6), fastest_ = std::max(fastest_, dot.x * 1.6);
      smallest_ = std::min(smallest_, dot.y), largest_ = std::max(largest_, dot.y);
    }
    const double margin = 0.08 * (largest_ - smallest_) + 0.01 * largest_;
    smallest_ = std::max(0.0, smallest_ - margin), largest_ += margin;
  }

  void Draw(const std::string& title) {
    Text(out_, frame_.left, frame_.top - 12, "class='title'", title);
    DrawAxes();
    for (Dot& dot : dots_) {
      dot = {dot.codec, X(dot.x), Y(dot.y)};
      taken_.push_back({dot.x - 5, dot.y - 5, dot.x + 5, dot.y + 5});
    }
    for (size_t i = 1; i < dots_.size(); ++i) {
      if (Family(dots_[i - 1].codec) == Family(dots_[i].codec)) ReserveLine(dots_[i - 1], dots_[i]);
    }
    for (const char* family : {"spz", "jxl", "webp", "libpng", "qoi"}) DrawFamily(family);
  }

 private:
  double X(double speed) const {
    return std::lerp(frame_.left, frame_.right,
                     std::log(speed / slowest_) / std::log(fastest_ / slowest_));
  }
  double Y(double size) const {
    return std::lerp(frame_.bottom, frame_.top, (size - smallest_) / (largest_ - smallest_));
  }

  void ReserveLine(const Dot& from, const Dot& to) {
    const int steps = static_cast<int>(std::hypot(to.x - from.x, to.y - from.y) / 2);
    for (int step = 0; step < steps; ++step) {
      const double x = std::lerp(from.x, to.x, 1.0 * step / steps);
      const double y = std::lerp(from.y, to.y, 1.0 * step / steps);
      taken_.push_back({x - 1, y - 1, x + 1, y + 1});
    }
  }

  void GridLine(const Box& ends) {
    out_ << "<path class='grid' d='M" << ends.left << " " << ends.top << "L" << ends.right << " "
         << ends.bottom << "'/>\n";
  }

  void DrawAxes() {
    for (double speed = RoundStep(slowest_); speed <= fastest_;) {
      GridLine({X(speed), frame_.top, X(speed), frame_.bottom});
      Text(out_, X(speed), frame_.bottom + 16, "text-anchor='middle'", Number(speed));
      speed = RoundStep(speed * 1.5);
    }
    const double step = RoundStep((largest_ - smallest_) / 7);
    for (auto tick = static_cast<int>(std::ceil(smallest_ / step)); tick * step <= largest_;
         ++tick) {
      const double y = Y(tick * step);
      GridLine({frame_.left, y, frame_.right, y});
      Text(out_, frame_.left - 6, y + 4, "text-anchor='end'", Number(tick * step));
    }
    Text(out_, (frame_.left + frame_.right) / 2, frame_.bottom + 34, "text-anchor='middle'",
         "megapixels a second (right is faster)");
    Text(out_, -(frame_.top + frame_.bottom) / 2, frame_.left - 38,
         "text-anchor='middle' transform='rotate(-90)'", "bits per pixel (lower is smaller)");
  }

  void DrawFamily(const std::string& family) {
    std::vector<Dot> members;
    std::copy_if(dots_.begin(), dots_.end(), std::back_inserter(members),
                 [&](const Dot& dot) { return Family(dot.codec) == family; });
    out_ << "<g class='" << family << "'><polyline points='";
    for (const Dot& dot : members) out_ << dot.x << "," << dot.y << " ";
    out_ << "'/>\n";
    for (const Dot& dot : members) {
      out_ << "<circle cx='" << dot.x << "' cy='" << dot.y << "' r='" << (family == "spz" ? 5 : 4)
           << "'/>\n";
      const Box label = PlaceLabel(dot);
      Text(out_, (label.left + label.right) / 2, label.bottom - 3, "text-anchor='middle'",
           dot.codec);
    }
    out_ << "</g>\n";
  }

  // The first place around the dot that covers the least of other things and stays in the frame.
  Box PlaceLabel(const Dot& dot) {
    constexpr std::array<std::array<int, 2>, 8> kSides{
        {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}}};
    const double half_width = kLetterWidth * static_cast<double>(dot.codec.size()) / 2;
    Box best{};
    double least_cost = HUGE_VAL;
    for (const auto& [right, down] : kSides) {
      const double x = dot.x + right * (half_width + 7), y = dot.y + down * kLineHeight;
      const Box box{x - half_width, y - kLineHeight / 2, x + half_width, y + kLineHeight / 2};
      double cost = box.Overlap(box) - box.Overlap(frame_);
      for (const Box& other : taken_) cost += box.Overlap(other);
      if (cost < least_cost - 0.01) least_cost = cost, best = box;
    }
    return taken_.emplace_back(best);
  }

  std::ostream& out_;
  Box frame_;
  std::vector<Dot> dots_;
  std::vector<Box> taken_;
  double slowest_ = HUGE_VAL, fastest_ = 0, smallest_ = HUGE_VAL, largest_ = 0;
};

}  // namespace

std::string Plot(std::span<const SetResults> sets, const std::string& caption) {
  const double width = 2 * kPanelWidth;
  const double height = kPanelHeight * static_cast<double>(sets.size()) + kCaptionHeight;
  std::ostringstream out;
  out << std::fixed << std::setprecision(1) << "<svg xmlns='http://www.w3.org/2000/svg' width='"
      << width << "' height='" << height << "' viewBox='0 0 " << width << " " << height << "'>\n"
      << "<title>Size against speed of lossless image codecs</title>\n"
      << kStyle << "<rect class='page' width='100%' height='100%' rx='8'/>\n";
  double top = 0;
  for (const SetResults& set : sets) {
    std::vector<Dot> encoding, decoding;
    for (const auto& [codec, totals, baseline] : set.results) {
      if (totals.images != set.images) continue;
      encoding.push_back({codec, totals.encode_speed(), totals.bits_per_pixel()});
      decoding.push_back({codec, totals.decode_speed(), totals.bits_per_pixel()});
    }
    Panel(out, 0, top, encoding).Draw(set.name + ": encoding");
    Panel(out, kPanelWidth, top, decoding).Draw(set.name + ": decoding");
    top += kPanelHeight;
  }
  Text(out, width / 2, height - 10, "class='note' text-anchor='middle'", caption);
  out << "</svg>\n";
  return out.str();
}

}  // namespace splaypix::bench
