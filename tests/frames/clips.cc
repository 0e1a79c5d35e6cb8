#include "tests/frames/clips.h"

#include <random>

#include "formats/container/canvas.h"
#include "formats/other_formats/convert.h"
#include "formats/other_formats/gif/gif.h"
#include "formats/other_formats/image_file.h"

namespace splaypix::fixtures {
namespace {

using namespace core;

Image Cut(const Image& whole, Rect area) {
  Image part = BlankImage(FrameType(whole.info, {}), area.width, area.height);
  CopyPixels(whole.view().Crop(area), part.view());
  return part;
}

Timeline WholeFrames(const Image& image, size_t count) {
  Timeline timeline;
  timeline.frames.assign(count, {{0, 0, image.info.width, image.info.height}, 4});
  return timeline;
}

Image GifIndices(uint32_t width, uint32_t height, int colours, int shift = 0) {
  Image image =
      BlankImage({0, 0, {1, 255}, true, SourceFormat::kGif, false, {{"PLTE", {}}}}, width, height);
  for (int i = 0; i < 3 * colours; ++i) {
    image.info.chunks[0].data.push_back((i / 3 + shift) % colours * (250 / colours) + i % 3 +
                                        shift % 2);
  }
  return image;
}

// Each frame is the one before, a little brighter here and there.
Image FlickeringClip(SampleFormat format) {
  Image picture = MakeImage(40, 30, format);
  std::vector<Image> frames;
  std::minstd_rand random(1);
  for (Image next = picture; frames.size() < 2; frames.push_back(next)) {
    for (size_t at = 0; at < next.samples.size(); at += format.sample_bytes())
      next.samples[at] += random() % 3;
  }
  return Animate(picture, WholeFrames(picture, 3), frames);
}

// Frames with palettes of their own, of which the first and last do not fit the canvas.
Image PalettesClip(bool colourful) {
  Image poster = MakeImage(24, 20, {4, 255});
  if (!colourful) poster = GifIndices(24, 20, 4);
  Timeline timeline{{}, 3, false, true, 0};
  std::vector<Image> frames;
  std::minstd_rand random(1);
  for (uint32_t i = 0; i < 24; ++i) {
    const Rect bounds{i % 5 * 4, i % 7 * 2, 12, i == 23 ? 40U : 9U};
    frames.push_back(GifIndices(bounds.width, bounds.height, 128, static_cast<int>(i)));
    for (uint8_t& index : frames.back().samples) index = random() % 128;
    for (size_t at = 2; colourful && at < 384; at += 3)
      frames.back().info.chunks[0].data[at] = 9 * i;
    if (i % 3 == 1) frames.back().info.chunks.push_back({"tRNS", {255, 0}});
    timeline.frames.push_back(
        {bounds, 7, 100, i == 4 ? Disposal::kRestore : Disposal::kKeep, true});
  }
  if (colourful) {
    for (size_t i = 0; i < 200; ++i) {
      frames.push_back(frames[i % 23]);
      timeline.frames.push_back(timeline.frames[i % 23]);
    }
    std::fill(poster.samples.begin(), poster.samples.end(), 9);
  }
  return Animate(poster, timeline, frames);
}

}  // namespace

Image Animate(Image image, Timeline timeline, std::vector<Image> frames) {
  const auto open = [frames = std::make_shared<std::vector<Image>>(std::move(frames))](Workers&) {
    return [frames, next = size_t{0}]() mutable { return frames->at(next++); };
  };
  image.animation = std::make_shared<Animation>(Animation{std::move(timeline), open});
  return image;
}

Image RandomClip(Image image, uint32_t seed, size_t count) {
  std::minstd_rand random(seed);
  const auto below = [&](uint32_t end) { return static_cast<uint32_t>(random() % end); };
  const uint32_t width = image.info.width, height = image.info.height;
  Timeline timeline = WholeFrames(image, seed % 3 == 0 ? 0 : 1);
  timeline.starts_with_image = !timeline.frames.empty();
  timeline.plays = below(3);
  std::vector<Image> frames;
  while (timeline.frames.size() < count) {
    const uint32_t w = 1 + below(width), h = 1 + below(height);
    const auto somewhere = [&] { return Rect{below(width - w + 1), below(height - h + 1), w, h}; };
    const Rect bounds = somewhere();
    timeline.frames.push_back(
        {bounds, static_cast<uint16_t>(below(9)), static_cast<uint16_t>(50 * below(3)),
         static_cast<Disposal>(below(5) % 3 * below(2)), below(3) != 0, image.info.chunks.size()});
    Image& frame = frames.emplace_back(Cut(image, below(2) == 0 ? bounds : somewhere()));
    const size_t size = frame.info.format.pixel_bytes();
    for (uint32_t n = below(2) * below(w * h); n > 0; --n)
      std::fill_n(frame.view().Pixel(below(w), below(h)), size, 0);
  }
  return Animate(std::move(image), timeline, frames);
}

Image ScrollingClip(uint32_t width, uint32_t height, SampleFormat format, size_t count) {
  const Image scene = MakeImage(width + 3 * count, height + 5 * count, format);
  const Image sprite = MakeImage(8, 8, format, Content::kDrawn);
  std::vector<Image> frames;
  for (uint32_t i = 0; i < count; ++i) {
    frames.push_back(Cut(scene, {3 * i, 5 * i, width, height}));
    CopyPixels(sprite.view(), frames.back().view());
  }
  return Animate(frames[0], WholeFrames(frames[0], count), {frames.begin() + 1, frames.end()});
}

Image DitheredClip(size_t count, bool leaves_some_solid) {
  std::minstd_rand random(2);
  Image first = GifIndices(70, 37, 32), shown = first;
  const auto shade = [&](size_t at) { return at % 70 / 9 * 3 + random() % 3; };
  for (size_t at = 0; at < first.samples.size(); ++at)
    shown.samples[at] = first.samples[at] = shade(at);
  Timeline timeline = WholeFrames(first, count);
  timeline.own_palettes = true;
  std::vector<Image> frames;
  for (size_t i = 1; i < count; ++i) {
    timeline.frames[i].blends = true;
    Image& frame = frames.emplace_back(first);
    const uint8_t clear = 30 + i / 2 % 2;
    frame.info.chunks.push_back({"tRNS", Join({Bytes(clear, 255), {0}})});
    for (size_t at = 0; at < frame.samples.size(); ++at) {
      const uint8_t old = shown.samples[at];
      if (at > 700 && random() % 4 == 0) shown.samples[at] = shade(at);
      const bool solid =
          shown.samples[at] != old || (leaves_some_solid && at % 70 < 9 && at / 70 % 3 == 0);
      frame.samples[at] = solid ? shown.samples[at] : clear;
    }
  }
  return Animate(first, timeline, frames);
}

std::vector<NamedClip> Clips() {
  std::vector<NamedClip> clips = {{"scrolling", ScrollingClip(70, 48, {1, 15}, 3)},
                                  {"dithered", DitheredClip(26)},
                                  {"masked", DitheredClip(3, true)},
                                  {"flickering", FlickeringClip({3, 255})},
                                  {"flickering-deep", FlickeringClip({1, 65535})},
                                  {"palettes", PalettesClip(false)},
                                  {"colourful", PalettesClip(true)},
                                  {"wide", ScrollingClip(2060, 9, {1, 1}, 2)},
                                  {"tall", ScrollingClip(9, 1030, {1, 1}, 2)}};
  uint32_t seed = 0;
  for (Image& image : EveryPngType(20, 12, Content::kDrawn)) {
    ++seed;
    const int channels = image.info.format.channels;
    std::erase_if(image.info.chunks, [](const Chunk& chunk) { return chunk.type == "tRNS"; });
    if (channels % 2 == 1)
      image.info.chunks.push_back({"tRNS", Bytes(image.info.indexed ? 1 : 2 * channels)});
    image.info.source_variant = seed % 2 == 0;
    clips.push_back({"type" + std::to_string(seed), RandomClip(image, seed, 40)});
  }
  return clips;
}

Bytes EncodeClip(const Image& image, Level level) {
  Workers workers;
  WriteOptions options;
  options.level = level;
  options.least_key_distance = 0;
  return EncodeSpz(image, options, workers);
}

std::vector<Bytes> FramesOf(const Image& image) {
  Workers workers;
  std::vector<Bytes> frames;
  ForEachFrame(image, workers,
               [&](const FrameControl&, const Image& frame) { frames.push_back(frame.samples); });
  return frames;
}

std::vector<Bytes> PicturesOf(const Image& image) {
  Workers workers;
  Canvas canvas(image.info);
  std::vector<Bytes> pictures;
  ForEachFrame(image, workers, [&](const FrameControl& control, const Image& frame) {
    canvas.Draw(control, frame.info, frame.view());
    pictures.push_back(canvas.picture().samples);
  });
  return pictures;
}

Bytes FileOf(Image image, SourceFormat format) {
  if (format == SourceFormat::kPng) {
    ConvertTo(format, image);
    return WriteImageFile({image}, format);
  }
  Workers workers;
  Bytes file;
  WriteGif(image, workers, [&](ByteSpan part) { Append(file, part); });
  return file;
}

}  // namespace splaypix::fixtures
