#include "formats/container/canvas.h"

#include <algorithm>
#include <array>
#include <unordered_map>

#include "formats/container/metadata.h"

namespace splaypix::core {
namespace {

using Colour = std::array<uint32_t, 4>;

Colour Over(const Colour& top, const Colour& bottom, uint64_t maxval) {
  const uint64_t top_weight = top[3] * maxval, bottom_weight = bottom[3] * (maxval - top[3]);
  const uint64_t weight = top_weight + bottom_weight;
  Colour mixed{};
  for (size_t c = 0; c < 3; ++c) {
    mixed[c] = static_cast<uint32_t>(
        (top[c] * top_weight + bottom[c] * bottom_weight + weight / 2) / weight);
  }
  mixed[3] = static_cast<uint32_t>((weight + maxval / 2) / maxval);
  return mixed;
}

// `colour_of(pixel)` reads a pixel of the frame.
template <typename Sample, typename Read>
void Paint(ConstPixelView frame, PixelView canvas, bool blends, const Read& colour_of) {
  const uint32_t maxval = canvas.format.maxval;
  const size_t step = frame.format.pixel_bytes();
  for (uint32_t y = 0; y < canvas.height; ++y) {
    const uint8_t* from = frame.Row(y);
    uint8_t* to = canvas.Row(y);
    for (uint32_t x = 0; x < canvas.width; ++x, from += step, to += 4 * sizeof(Sample)) {
      std::array<Sample, 4> colour = colour_of(from);
      if (blends && colour[3] == 0) continue;
      if (blends && colour[3] != maxval) {
        std::array<Sample, 4> old{};
        std::memcpy(old.data(), to, sizeof old);
        const Colour mixed = Over({colour[0], colour[1], colour[2], colour[3]},
                                  {old[0], old[1], old[2], old[3]}, maxval);
        std::copy(mixed.begin(), mixed.end(), colour.begin());
      }
      std::memcpy(to, colour.data(), sizeof colour);
    }
  }
}

template <typename Sample, size_t kChannels>
void PaintChannels(const ImageInfo& type, ConstPixelView frame, PixelView canvas, bool blends) {
  const auto key = TransparentColour(type);
  const auto opaque = static_cast<Sample>(type.format.maxval);
  Paint<Sample>(frame, canvas, blends, [=](const uint8_t* pixel) {
    std::array<Sample, kChannels> in{};
    std::memcpy(in.data(), pixel, sizeof in);
    constexpr size_t kGreen = kChannels >= 3 ? 1 : 0;
    std::array<Sample, 4> colour = {in[0], in[kGreen], in[2 * kGreen], opaque};
    if (kChannels % 2 == 0) colour[3] = in.back();
    if (key && std::equal(key->begin(), key->end(), colour.begin())) colour[3] = 0;
    return colour;
  });
}

template <typename Sample>
void PaintSamples(const ImageInfo& type, ConstPixelView frame, PixelView canvas, bool blends) {
  constexpr std::array kPainters = {PaintChannels<Sample, 1>, PaintChannels<Sample, 2>,
                                    PaintChannels<Sample, 3>, PaintChannels<Sample, 4>};
  kPainters[type.format.channels - 1](type, frame, canvas, blends);
}

void PaintFrame(const ImageInfo& type, ConstPixelView frame, PixelView canvas, bool blends) {
  if (type.format.deep()) return PaintSamples<uint16_t>(type, frame, canvas, blends);
  if (!type.indexed) return PaintSamples<uint8_t>(type, frame, canvas, blends);
  std::vector<Rgba> palette = Palette(type);
  palette.resize(256);
  std::array<std::array<uint8_t, 4>, 256> colours{};
  std::memcpy(colours.data(), palette.data(), sizeof colours);
  Paint<uint8_t>(frame, canvas, blends, [&](const uint8_t* index) { return colours[*index]; });
}

Image BlankPicture(const ImageInfo& image) {
  ImageInfo type;
  type.format = {4, image.indexed ? 255 : image.format.maxval};
  return BlankImage(type, image.width, image.height);
}

}  // namespace

Canvas::Canvas(const ImageInfo& image) : picture_(BlankPicture(image)) {}

Rect Clip(Rect bounds, const ImageInfo& canvas) {
  if (bounds.x >= canvas.width || bounds.y >= canvas.height) return {};
  return {bounds.x, bounds.y, std::min(bounds.width, canvas.width - bounds.x),
          std::min(bounds.height, canvas.height - bounds.y)};
}

void Canvas::Dispose() {
  const PixelView area = picture_.view().Crop(drawn_);
  if (disposal_ == Disposal::kRestore) CopyPixels(covered_->view(), area);
  for (uint32_t y = 0; disposal_ == Disposal::kClear && y < area.height; ++y) {
    std::memset(area.Row(y), 0, area.row_bytes());
  }
  disposal_ = Disposal::kKeep;
  covered_.reset();
}

void Canvas::Draw(const FrameControl& control, const ImageInfo& type, ConstPixelView pixels) {
  Dispose();
  drawn_ = Clip(control.bounds, picture_.info);
  const PixelView area = picture_.view().Crop(drawn_);
  if (control.disposal == Disposal::kRestore) covered_ = CopyOfPixels(area);
  disposal_ = control.disposal;
  PaintFrame(type, pixels, area, control.blends);
}

void Canvas::Reset(const Image* image) {
  disposal_ = Disposal::kKeep;
  if (image != nullptr) return PaintFrame(image->info, image->view(), picture_.view(), false);
  std::fill(picture_.samples.begin(), picture_.samples.end(), 0);
}

Image ToRgba(const Image& image) {
  Image rgba = BlankPicture(image.info);
  PaintFrame(image.info, image.view(), rgba.view(), false);
  return rgba;
}

std::optional<Image> ToIndices(ConstPixelView rgba) {
  Image image =
      BlankImage({0, 0, {1, 255}, true, SourceFormat::kNone, false, {}}, rgba.width, rgba.height);
  Bytes colours, alphas;
  std::unordered_map<uint32_t, uint8_t> index_of;
  uint8_t* out = image.samples.data();
  for (uint32_t y = 0; y < rgba.height; ++y) {
    for (uint32_t x = 0; x < rgba.width; ++x) {
      const uint8_t* pixel = rgba.Pixel(x, y);
      uint32_t colour = 0;
      std::memcpy(&colour, pixel, sizeof colour);
      const auto [entry, is_new] =
          index_of.try_emplace(colour, static_cast<uint8_t>(alphas.size()));
      if (is_new && alphas.size() == 256) return std::nullopt;
      if (is_new) Append(colours, {pixel, 3}), alphas.push_back(pixel[3]);
      *out++ = entry->second;
    }
  }
  while (!alphas.empty() && alphas.back() == 255) alphas.pop_back();
  image.info.chunks.push_back({"PLTE", colours});
  if (!alphas.empty()) image.info.chunks.push_back({"tRNS", alphas});
  return image;
}

}  // namespace splaypix::core
