#pragma once

#include <opencv2/core/mat.hpp>
#include <optional>
#include <splaypix/splaypix.hpp>
#include <string>
#include <vector>

#include "bands.h"

namespace splaypix::view {

// One decoded image of a file, turned upright.
struct Picture {
  // Throws where the file cannot be read.
  Picture(const std::string& path, size_t image, uint64_t max_pixels);
  Picture(const Picture&) = delete;
  Picture& operator=(const Picture&) = delete;

  // Puts another frame of an animation in `pixels` and `tiles`. Throws where it is damaged.
  void ShowFrame(size_t number);
  size_t frame_count() const { return player ? player->frame_count() : 1; }

  // Puts a band of a band image in `pixels`; with none, its colours if they are RGB, or else its
  // first.
  void ShowBand(std::optional<uint32_t> number);

  // Takes a place in the stored image to the upright one. Pixel (0, 0) reaches from 0 to 1.
  cv::Point2d ToUpright(cv::Point2d stored) const;
  // A sample as the file has it, from its value in `pixels`.
  int StoredValue(int scaled) const;
  // Such as "R 255  G 0  B 7".
  std::string DescribePixel(cv::Point upright) const;
  // Such as "640x480 RGB, 8 bits, 7.31 bits a pixel".
  std::string Describe() const;

  bool is_grey() const { return info.channels <= 2 && info.palette_size == 0; }
  int full_scale() const { return pixels.depth() == CV_16U ? 65535 : 255; }
  // The largest sample, or for a palette its largest component.
  int maxval() const { return info.palette_size != 0 ? 255 : static_cast<int>(info.maxval); }

  Info info{};
  size_t image_count = 0;
  cv::Mat pixels;   // grey, BGR or BGRA at the full range of 8 or 16 bits; of bands, CV_64F
  cv::Mat indices;  // empty without a palette
  std::vector<Tile> tiles;
  size_t frame = 0;
  std::optional<Bands> bands;    // only of a band image
  std::optional<uint32_t> band;  // the one in `pixels`, unless that has colours
  std::optional<Reader> reader;  // only an animation keeps these two
  std::optional<Player> player;
};

}  // namespace splaypix::view
