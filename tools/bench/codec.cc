#include "tools/bench/codec.h"

#include <stdexcept>

#include "formats/container/metadata.h"

namespace splaypix::bench {

std::unique_ptr<Codec> MakeCodec(const std::string& name, int threads) {
  if (name == "spz-fast") return MakeSpz(core::Level::kFast, threads);
  if (name == "spz-default") return MakeSpz(core::Level::kDefault, threads);
  if (name == "spz-tuned") return MakeSpz(core::Level::kTuned, threads);
  if (name == "spz-max") return MakeSpz(core::Level::kMax, threads);
  if (name == "libpng") return MakePng();
  if (name == "qoi") return MakeQoi();
  for (int effort = 0; effort <= 9; ++effort) {
    if (name == "webp-z" + std::to_string(effort)) return MakeWebp(effort, threads);
    if (name == "jxl-e" + std::to_string(effort) && effort > 0) return MakeJxl(effort, threads);
  }
  throw std::invalid_argument("there is no codec named " + name);
}

std::optional<Image> ToRgb8(const Image& image) {
  const core::SampleFormat format = image.info.format;
  if (format.deep()) return std::nullopt;
  if (format.channels >= 3) return image;

  std::vector<core::Rgba> palette = core::Palette(image.info);
  palette.resize(256);
  const bool alpha = image.info.indexed ? core::HasTransparency(image.info) : format.has_alpha();
  Image rgb;
  rgb.info.width = image.info.width;
  rgb.info.height = image.info.height;
  rgb.info.format.channels = alpha ? 4 : 3;
  for (size_t at = 0; at < image.samples.size(); at += format.channels) {
    const uint8_t first = image.samples[at], last = image.samples[at + format.channels - 1];
    const auto [r, g, b, a] =
        image.info.indexed ? palette[first] : core::Rgba{first, first, first, last};
    for (const uint8_t sample : {r, g, b}) rgb.samples.push_back(sample);
    if (alpha) rgb.samples.push_back(a);
  }
  return rgb;
}

void Require(bool succeeded, const char* call) {
  if (!succeeded) throw std::runtime_error(std::string(call) + " failed");
}

}  // namespace splaypix::bench
