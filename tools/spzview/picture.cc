#include "picture.h"

#include <algorithm>
#include <splaypix/opencv.hpp>
#include <utility>

namespace splaypix::view {

Picture::Picture(const std::string& path, size_t image, uint64_t max_pixels) {
  Options options;
  options.max_pixels = max_pixels;
  options.accept_bands = options.page_by_page = true;
  options.on_tile = [&](const Tile& tile) {
    if (pixels.empty()) tiles.push_back(tile);
  };
  reader.emplace(ReadFile(path), options);
  info = reader->info(image);
  image_count = reader->image_count();
  if (info.maxval == 0) {
    bands.emplace(*reader, image);
    reader.reset();
    ShowBand({});
    return;
  }
  if (player.emplace(*reader, image).frame_count() > 1) {
    ShowFrame(0);
    return;
  }
  const int channels = info.has_alpha != 0 ? 4 : is_grey() ? 1 : 3;
  pixels = opencv::detail::Upright(
      opencv::detail::DecodeMat(*reader, info.maxval > 255 ? CV_16U : CV_8U, channels, image),
      info.orientation);
  if (info.palette_size != 0) {
    cv::Mat stored(static_cast<int>(info.height), static_cast<int>(info.width), CV_8U);
    reader->DecodeInto(SPLAYPIX_STORED, stored.data, stored.total(), 0, {}, image);
    indices = opencv::detail::Upright(stored, info.orientation);
  }
  player.reset();
  reader.reset();
}

void Picture::ShowFrame(size_t number) {
  const bool deep = info.maxval > 255;
  cv::Mat stored(static_cast<int>(info.height), static_cast<int>(info.width),
                 deep ? CV_16UC4 : CV_8UC4);
  pixels.release();
  tiles.clear();
  player->DecodeInto(number, deep ? SPLAYPIX_BGRA16 : SPLAYPIX_BGRA8, stored.data,
                     stored.total() * stored.elemSize(), 0);
  pixels = opencv::detail::Upright(stored, info.orientation);
  frame = number;
}

void Picture::ShowBand(std::optional<uint32_t> number) {
  if (!number && info.colour_model == SPLAYPIX_MODEL_RGB) {
    band.reset();
    cv::merge(std::vector{bands->Plane(2), bands->Plane(1), bands->Plane(0)}, pixels);
  } else {
    band = std::min(number.value_or(0), info.channels - 1);
    pixels = bands->Plane(*band);
  }
}

cv::Point2d Picture::ToUpright(cv::Point2d stored) const {
  if (info.orientation >= 5) std::swap(stored.x, stored.y);
  const uint32_t flip = (info.orientation - 1) % 4;
  return {flip == 1 || flip == 2 ? pixels.cols - stored.x : stored.x,
          flip >= 2 ? pixels.rows - stored.y : stored.y};
}

int Picture::StoredValue(int scaled) const {
  return cvRound(1.0 * scaled * maxval() / full_scale());
}

std::string Picture::DescribePixel(cv::Point upright) const {
  if (bands) {
    const uint32_t flip = (info.orientation - 1) % 4;
    cv::Point at(flip == 1 || flip == 2 ? pixels.cols - 1 - upright.x : upright.x,
                 flip >= 2 ? pixels.rows - 1 - upright.y : upright.y);
    if (info.orientation >= 5) std::swap(at.x, at.y);
    if (band) return bands->DescribeSample(at, *band);
    return "R " + bands->DescribeSample(at, 0) + "  G " + bands->DescribeSample(at, 1) + "  B " +
           bands->DescribeSample(at, 2);
  }
  const uchar* pixel = pixels.ptr(upright.y, upright.x);
  const auto sample = [&](const char* name, int channel) {
    const int scaled =
        pixels.depth() == CV_16U ? reinterpret_cast<const ushort*>(pixel)[channel] : pixel[channel];
    return name + std::to_string(StoredValue(scaled));
  };
  std::string text =
      is_grey() ? sample("grey ", 0) : sample("R ", 2) + sample("  G ", 1) + sample("  B ", 0);
  if (pixels.channels() == 4) text += sample("  A ", 3);
  if (!indices.empty()) text += "  index " + std::to_string(indices.at<uchar>(upright));
  return text;
}

std::string Picture::Describe() const {
  constexpr const char* kLayouts[] = {"grey", "grey and alpha", "RGB", "RGBA"};
  double bits = 0;
  for (const Tile& tile : tiles) bits += tile.bits;
  const std::string type =
      bands ? bands->Describe()
            : cv::format("%u-bit %s", info.sample_bits,
                         info.palette_size != 0 ? "palette" : kLayouts[info.channels - 1]);
  std::string text = cv::format("%dx%d %s, %.2f bpp", pixels.cols, pixels.rows, type.c_str(),
                                bits / static_cast<double>(pixels.total()));
  if (info.max_error != 0) text += cv::format(", not lossless (within %u)", info.max_error);
  return text;
}

}  // namespace splaypix::view
