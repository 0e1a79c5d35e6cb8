#include "overlays.h"

#include <algorithm>
#include <cmath>
#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>
#include <vector>

namespace splaypix::view {
namespace {

// The shortest step of the path, and the smallest outlined tile, in canvas pixels.
constexpr double kLeastDetail = 8;

double BitsPerPixel(const Tile& tile) {
  return static_cast<double>(tile.bits) / (tile.bounds.width * tile.bounds.height);
}

cv::Scalar ColourOf(splaypix_tile_kind kind) {
  if (kind == SPLAYPIX_TILE_PHOTO) return {255, 170, 40};
  return kind == SPLAYPIX_TILE_DRAWN ? cv::Scalar(30, 150, 255) : cv::Scalar::all(170);
}

struct TransformName {
  splaypix_transforms bit;
  char letter;
  const char* name;
};
constexpr TransformName kTransformNames[] = {{SPLAYPIX_TRANSFORM_INSET, 'I', "inset"},
                                             {SPLAYPIX_TRANSFORM_ENLARGED, 'E', "enlarged"},
                                             {SPLAYPIX_TRANSFORM_JFIF, 'J', "JPEG planes"},
                                             {SPLAYPIX_TRANSFORM_DIFFERENCES, 'D', "differences"},
                                             {SPLAYPIX_TRANSFORM_UNCHANGED, 'U', "unchanged"},
                                             {SPLAYPIX_TRANSFORM_MOVED, 'M', "moved"},
                                             {SPLAYPIX_TRANSFORM_PREDICTED, 'P', "predicted"},
                                             {SPLAYPIX_TRANSFORM_BANDS, 'B', "mapped"}};

cv::Rect2d UprightBounds(const Picture& picture, const Tile& tile) {
  const cv::Rect2d stored(tile.bounds.x, tile.bounds.y, tile.bounds.width, tile.bounds.height);
  return {picture.ToUpright(stored.tl()), picture.ToUpright(stored.br())};
}

// Appends the middle of each cell of `cell_side` on the Hilbert curve through a square.
void AppendPath(cv::Point entry, cv::Point along, cv::Point across, int side, int cell_side,
                std::vector<cv::Point2d>& middles) {
  if (side <= cell_side) {
    middles.push_back(cv::Point2d(entry) + cv::Point2d(along + across) * ((side - 1) / 2.0));
    return;
  }
  const int half = side / 2;
  AppendPath(entry, across, along, half, cell_side, middles);
  AppendPath(entry + across * half, along, across, half, cell_side, middles);
  AppendPath(entry + (along + across) * half, along, across, half, cell_side, middles);
  AppendPath(entry + along * (side - 1) + across * (half - 1), -across, -along, half, cell_side,
             middles);
}

class Painter {
 public:
  Painter(const Picture& picture, const Viewport& viewport, cv::Mat& canvas)
      : picture_(picture), viewport_(viewport), canvas_(canvas) {}

  std::string Path() {
    int cell_side = 1;
    while (cell_side * viewport_.zoom() < kLeastDetail && cell_side < 64) cell_side *= 2;
    ForEachVisibleTile([&](const Tile& tile, cv::Rect area) {
      Tint(area, cv::Scalar::all(0), 0.45);
      const cv::Point entry(static_cast<int>(tile.entry_x), static_cast<int>(tile.entry_y));
      const cv::Point span =
          cv::Point(static_cast<int>(tile.exit_x), static_cast<int>(tile.exit_y)) - entry;
      const int reach = std::abs(span.x + span.y);
      if (reach == 0) return;
      const cv::Point across = span.y == 0 ? cv::Point(0, tile.entry_y == tile.bounds.y ? 1 : -1)
                                           : cv::Point(tile.entry_x == tile.bounds.x ? 1 : -1, 0);
      std::vector<cv::Point2d> middles;
      AppendPath(entry, span / reach, across, reach + 1, cell_side, middles);
      std::vector<cv::Point> line;
      for (const cv::Point2d middle : middles) {
        const cv::Point2d at = viewport_.ToCanvas(picture_.ToUpright(middle + cv::Point2d(.5, .5)));
        line.emplace_back(cvFloor(at.x) - area.x, cvFloor(at.y) - area.y);
      }
      cv::Mat clipped = canvas_(area);
      cv::polylines(clipped, line, false, ColourOf(tile.kind));
    });
    return cell_side == 1 ? "Hilbert path, pixel by pixel"
                          : cv::format("Hilbert path through cells of %dx%d; zoom in for more",
                                       cell_side, cell_side);
  }

  std::string Tiles() {
    ForEachVisibleTile([&](const Tile& tile, cv::Rect area) {
      const bool copied =
          (tile.transforms & (SPLAYPIX_TRANSFORM_UNCHANGED | SPLAYPIX_TRANSFORM_MOVED)) != 0;
      Tint(area, copied ? cv::Scalar(60, 150, 0) : ColourOf(tile.kind), 0.35);
      if (area.width >= kLeastDetail) cv::rectangle(canvas_, area, ColourOf(tile.kind));
      if ((tile.transforms & ~(SPLAYPIX_TRANSFORM_PREDICTED | SPLAYPIX_TRANSFORM_BANDS)) != 0)
        MarkTransforms(tile, area);
    });
    const auto count = [&](splaypix_tile_kind kind) {
      return std::count_if(picture_.tiles.begin(), picture_.tiles.end(),
                           [&](const Tile& tile) { return tile.kind == kind; });
    };
    std::string legend = cv::format("tiles: %td photo (blue), %td drawn (orange), %td other (grey)",
                                    count(SPLAYPIX_TILE_PHOTO), count(SPLAYPIX_TILE_DRAWN),
                                    count(SPLAYPIX_TILE_OTHER));
    for (const TransformName& transform : kTransformNames) {
      const auto used =
          std::count_if(picture_.tiles.begin(), picture_.tiles.end(),
                        [&](const Tile& tile) { return tile.transforms & transform.bit; });
      if (used > 0) legend += cv::format("; %td %s (%c)", used, transform.name, transform.letter);
    }
    return legend;
  }

  std::string Bits() {
    double most = 0.01;
    for (const Tile& tile : picture_.tiles) most = std::max(most, BitsPerPixel(tile));
    cv::Mat_<uchar> ramp(1, 256);
    for (int i = 0; i < ramp.cols; ++i) ramp(i) = static_cast<uchar>(i);
    cv::Mat heat;
    cv::applyColorMap(ramp, heat, cv::COLORMAP_INFERNO);
    ForEachVisibleTile([&](const Tile& tile, cv::Rect area) {
      Tint(area, heat.at<cv::Vec3b>(cvRound(255 * BitsPerPixel(tile) / most)), 0.75);
    });
    return cv::format("bits spent: from 0 (black) to %.2f bpp (yellow)", most);
  }

 private:
  template <typename Visit>
  void ForEachVisibleTile(const Visit& visit) const {
    const auto on_canvas = [&](cv::Point2d upright) {
      const cv::Point2d at = viewport_.ToCanvas(upright);
      return cv::Point(cvRound(std::clamp<double>(at.x, 0, canvas_.cols)),
                       cvRound(std::clamp<double>(at.y, 0, canvas_.rows)));
    };
    for (const Tile& tile : picture_.tiles) {
      const cv::Rect2d bounds = UprightBounds(picture_, tile);
      const cv::Rect area(on_canvas(bounds.tl()), on_canvas(bounds.br()));
      if (!area.empty()) visit(tile, area);
    }
  }

  // A green band along the top, with the transforms' letters where there is room for them.
  void MarkTransforms(const Tile& tile, cv::Rect area) {
    constexpr int kLetterHeight = 14;
    const int height = std::clamp(area.height / 3, 1, kLetterHeight);
    cv::Mat band = canvas_(cv::Rect(area.x, area.y, area.width, height));
    band = cv::Scalar(60, 150, 0);
    if (height < kLetterHeight) return;
    std::string letters;
    for (const TransformName& transform : kTransformNames) {
      if ((tile.transforms & transform.bit) != 0) letters += transform.letter;
    }
    cv::putText(band, letters, {3, kLetterHeight - 2}, cv::FONT_HERSHEY_PLAIN, 0.9,
                cv::Scalar::all(255));
  }

  void Tint(cv::Rect area, const cv::Scalar& colour, double strength) {
    cv::Mat part = canvas_(area);
    cv::addWeighted(part, 1 - strength, cv::Mat(area.size(), CV_8UC3, colour), strength, 0, part);
  }

  const Picture& picture_;
  const Viewport& viewport_;
  cv::Mat& canvas_;
};

}  // namespace

std::string DrawOverlay(Overlay overlay, const Picture& picture, const Viewport& viewport,
                        cv::Mat& canvas) {
  Painter painter(picture, viewport, canvas);
  if (overlay == Overlay::kPath) return painter.Path();
  if (overlay == Overlay::kTiles) return painter.Tiles();
  return overlay == Overlay::kBits ? painter.Bits() : "";
}

std::string DescribeTileAt(const Picture& picture, cv::Point upright) {
  for (const Tile& tile : picture.tiles) {
    if (!UprightBounds(picture, tile).contains(upright)) continue;
    const char* kind = tile.kind == SPLAYPIX_TILE_PHOTO   ? "photo "
                       : tile.kind == SPLAYPIX_TILE_DRAWN ? "drawn "
                                                          : "";
    std::string text = cv::format("%stile %.2f bpp", kind, BitsPerPixel(tile));
    for (const TransformName& transform : kTransformNames) {
      if ((tile.transforms & transform.bit) != 0) text += std::string(", ") + transform.name;
    }
    return text;
  }
  return "";
}

}  // namespace splaypix::view
