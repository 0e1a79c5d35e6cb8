// The encoding half of splaypix.h.
#include <splaypix/splaypix.h>

#include <cstdlib>
#include <initializer_list>
#include <new>
#include <string_view>
#include <utility>

#include "formats/c_interface/boundary.h"
#include "formats/c_interface/caller_rows.h"
#include "formats/c_interface/row_converter.h"
#include "formats/container/colour_record.h"
#include "formats/container/metadata.h"
#include "formats/container/metadata_record.h"
#include "formats/container/pictures.h"
#include "formats/container/png_frames.h"
#include "formats/container/writer.h"

namespace splaypix::core {
namespace {

Level LevelOf(splaypix_level level) {
  if (level == SPLAYPIX_LEVEL_FAST) return Level::kFast;
  if (level == SPLAYPIX_LEVEL_TUNED) return Level::kTuned;
  if (level == SPLAYPIX_LEVEL_MAX) return Level::kMax;
  Require(level == SPLAYPIX_LEVEL_DEFAULT, "unknown level");
  return Level::kDefault;
}

// Puts `fresh` where the first chunk of the given types was, and drops those. Failing that, it goes
// where PNG allows any of them: after the chunks that have to precede a palette.
void Replace(std::vector<Chunk>& chunks, std::initializer_list<std::string_view> types,
             const std::vector<Chunk>& fresh) {
  const auto is_old = [&](const Chunk& chunk) {
    return std::find(types.begin(), types.end(), chunk.type) != types.end();
  };
  const auto ends_search = [&](const Chunk& chunk) {
    return is_old(chunk) || chunk.after_pixels || chunk.type == "PLTE" || chunk.type == "tRNS" ||
           chunk.type == "bKGD" || chunk.type == "hIST";
  };
  const auto place = std::find_if(chunks.begin(), chunks.end(), ends_search) - chunks.begin();
  std::erase_if(chunks, is_old);
  chunks.insert(chunks.begin() + place, fresh.begin(), fresh.end());
}

std::vector<Chunk> PaletteChunks(ByteSpan rgba) {
  Require(rgba.size() % 4 == 0 && rgba.size() <= 4 * kMaxPaletteColours,
          "a palette has up to 256 colours of four bytes each");
  std::vector<Chunk> chunks = {{"PLTE", {}}, {"tRNS", {}}};
  Bytes& alphas = chunks[1].data;
  for (size_t at = 0; at < rgba.size(); at += 4) {
    Append(chunks[0].data, rgba.subspan(at, 3));
    alphas.push_back(rgba[at + 3]);
  }
  while (!alphas.empty() && alphas.back() == 255) alphas.pop_back();
  if (alphas.empty()) chunks.pop_back();
  return chunks;
}

std::vector<Chunk> ChunksOf(const splaypix_image& image) {
  const auto copy = [](splaypix_bytes bytes) {
    const ByteSpan span = ToSpan(bytes);
    return Bytes(span.begin(), span.end());
  };
  Require(image.chunks != nullptr || image.chunk_count == 0, "the pointer to the chunks is null");
  std::vector<Chunk> chunks;
  for (const splaypix_chunk& chunk : std::span(image.chunks, image.chunk_count)) {
    chunks.push_back({std::string(chunk.type, 4), copy(chunk.data), chunk.after_pixels != 0});
  }
  if (image.icc_profile.size != 0) {
    Replace(chunks, {"iCCP", "sRGB"}, {IccChunk(ToSpan(image.icc_profile))});
  }
  if (image.exif.size != 0) Replace(chunks, {"eXIf"}, {{"eXIf", copy(image.exif)}});
  if (image.palette.size != 0) {
    Replace(chunks, {"PLTE", "tRNS"}, PaletteChunks(ToSpan(image.palette)));
  }
  return chunks;
}

// A copy with the top row first and red before blue.
Image Rearranged(const CallerRows<const uint8_t>& rows, PixelLayout layout) {
  Image copy;
  copy.info.width = rows.memory.width;
  copy.info.height = rows.memory.height;
  copy.info.format = layout.format;
  copy.samples.resize(copy.row_bytes() * copy.info.height);
  std::optional<RowConverter> swap;
  if (layout.blue_first) swap.emplace(copy.info, layout);
  for (uint32_t y = 0; y < copy.info.height; ++y) {
    if (swap) {
      swap->Convert(rows.Pixel(0, y), copy.view().Row(y), copy.info.width);
    } else {
      std::memcpy(copy.view().Row(y), rows.Pixel(0, y), copy.row_bytes());
    }
  }
  return copy;
}

Animation AnimationOf(const splaypix_animation& given, const splaypix_image& image,
                      PixelLayout layout, const ImageRef& first, CallOptions& call) {
  Require(given.frame_count > 0 && given.delays != nullptr && given.get_frame != nullptr,
          "an animation needs frames, their delays and a function that gives them");
  if (given.frame_count > call.limits().max_images) {
    throw Error(Fault::kLimit,
                "more than the limit of " + std::to_string(call.limits().max_images) + " frames");
  }
  const std::vector<Chunk>& chunks = first.info.chunks;
  Require(std::none_of(chunks.begin(), chunks.end(),
                       [](const Chunk& c) { return IsAnimationChunkType(c.type); }),
          "an animation cannot have the chunks of another");
  std::vector<FrameControl> frames;
  const auto before_pixels = static_cast<uint64_t>(
      std::count_if(chunks.begin(), chunks.end(), [](const Chunk& c) { return !c.after_pixels; }));
  for (const splaypix_delay delay : std::span(given.delays, given.frame_count)) {
    Require(delay.denominator != 0, "a delay's denominator is 0");
    frames.push_back(
        {{}, delay.numerator, delay.denominator, Disposal::kKeep, false, before_pixels});
  }
  const auto source = [&, layout, type = FrameType(first.info, {})](size_t frame) {
    splaypix_bytes pixels{};
    const std::lock_guard lock(call.callback_mutex());
    if (given.get_frame(given.user, frame, &pixels) != 0)
      throw Error(Fault::kCancelled, "cancelled");
    Image picture = Rearranged(
        {pixels.data, pixels.size, image.stride, image.width, image.height, layout.format}, layout);
    picture.info.indexed = type.indexed;
    picture.info.chunks = type.chunks;
    return picture;
  };
  Animation animation = AnimationOfPictures(first.pixels, std::move(frames), source);
  animation.plays = given.play_count;
  return animation;
}

ByteSink SinkOf(int (*write)(void*, const void*, size_t), void* user, CallOptions& call) {
  return [write, user, &call](ByteSpan part) {
    const std::lock_guard lock(call.callback_mutex());
    if (write(user, part.data(), part.size()) != 0) {
      throw Error(Fault::kIo, "the file could not be written");
    }
  };
}

BandFormat BandsOf(const splaypix_image& image) {
  Require(image.sample_type >= SPLAYPIX_UNSIGNED && image.sample_type <= SPLAYPIX_FLOAT,
          "unknown type of sample");
  Require(image.colour_model >= SPLAYPIX_MODEL_DEFAULT && image.colour_model <= SPLAYPIX_MODEL_LAB,
          "unknown colour model");
  BandFormat bands{static_cast<SampleType>(image.sample_type),
                   static_cast<int>(std::min(image.sample_bits, 255U)), image.channels};
  if (image.colour_model != SPLAYPIX_MODEL_DEFAULT) {
    bands.model = static_cast<ColourModel>(image.colour_model - SPLAYPIX_MODEL_NONE);
    bands.alpha = image.has_alpha != 0;
  } else if (image.channels <= 4) {
    bands.model = image.channels < 3 ? ColourModel::kGrey : ColourModel::kRgb;
    bands.alpha = image.channels % 2 == 0;
  }
  // Indices are described as splaypix_get_info() gives them.
  if (image.palette.size != 0 && bands.model == ColourModel::kNone)
    bands.model = ColourModel::kGrey;
  Require(bands.valid(), kRuleOfBands);
  return bands;
}

ImageInfo InfoOf(const splaypix_image& image) {
  Require(image.width != 0 && image.height != 0, "the image has no pixels");
  ImageInfo info{
      .width = image.width,
      .height = image.height,
      .format = {static_cast<int>(image.channels), image.maxval == 0 ? 255 : image.maxval},
      .indexed = image.palette.size != 0,
      .chunks = ChunksOf(image)};
  if (image.format != SPLAYPIX_STORED) {
    info.format = LayoutOf(image.format, {}).format;
  } else if (image.sample_bits != 0) {
    SetBandFormat(info, BandsOf(image));
  } else {
    Require(image.sample_type == SPLAYPIX_UNSIGNED && image.colour_model == SPLAYPIX_MODEL_DEFAULT,
            "a type of sample or a colour model needs sample_bits");
    Require(image.channels >= 1 && image.channels <= 4, "a pixel has 1 to 4 channels");
  }
  return info;
}

void AddPage(const splaypix_image& image, const splaypix_animation* frames, bool last,
             CallOptions& call, PageWriter& writer) {
  const ImageInfo info = InfoOf(image);
  const PixelLayout layout = LayoutOf(image.format, info.format);
  const CallerRows rows(image.pixels.data, image.pixels.size, image.stride, image.width,
                        image.height, layout.format);
  const bool in_place = !rows.bottom_up && !layout.blue_first && frames == nullptr;
  const Image copy = in_place ? Image{} : Rearranged(rows, layout);
  ImageRef ref{info, in_place ? rows.memory : copy.view()};
  Animation animation;
  if (frames != nullptr) {
    animation = AnimationOf(*frames, image, layout, ref, call);
    ref.animation = &animation;
  }
  writer.Add(ref, last);
}

void Encode(const splaypix_image& first, CallOptions& call, const ByteSink& sink,
            const splaypix_animation* frames = nullptr) {
  const size_t pages = std::max<size_t>(first.page_count, 1);
  Require(pages == 1 || first.get_page != nullptr, "pages need a function that gives them");
  WriteOptions options;
  options.level = LevelOf(call.given().level);
  options.limits = call.limits();
  options.progress = call.progress();
  options.use_page_before = true;
  PageWriter writer(options, call.workers(), sink);
  AddPage(first, frames, pages == 1, call, writer);
  for (size_t page = 1; page < pages; ++page) {
    const splaypix_image* image = nullptr;
    if (first.get_page(first.user, page, &image) != 0) throw Error(Fault::kCancelled, "cancelled");
    if (image == nullptr) throw Error(Fault::kInvalidArgument, "a page is null");
    AddPage(ReadGrowable(*image), nullptr, page + 1 == pages, call, writer);
  }
}

}  // namespace
}  // namespace splaypix::core

namespace core = splaypix::core;

splaypix_status splaypix_encode(const splaypix_image* image, const splaypix_options* options,
                                int (*write)(void* user, const void* data, size_t size), void* user,
                                splaypix_error* error) {
  return core::Guarded(error, [&] {
    core::Require(image != nullptr && write != nullptr, "the image or the write function is null");
    core::CallOptions call(options);
    core::Encode(core::ReadGrowable(*image), call, core::SinkOf(write, user, call));
  });
}

splaypix_status splaypix_encode_animation(const splaypix_image* first,
                                          const splaypix_animation* animation,
                                          const splaypix_options* options,
                                          int (*write)(void* user, const void* data, size_t size),
                                          void* user, splaypix_error* error) {
  return core::Guarded(error, [&] {
    core::Require(first != nullptr && animation != nullptr && write != nullptr,
                  "the image, the animation or the write function is null");
    core::CallOptions call(options);
    const splaypix_animation frames = core::ReadGrowable(*animation);
    core::Encode(core::ReadGrowable(*first), call, core::SinkOf(write, user, call), &frames);
  });
}

splaypix_status splaypix_encode_to_memory(const splaypix_image* image,
                                          const splaypix_options* options, splaypix_bytes* file,
                                          splaypix_error* error) {
  if (file != nullptr) *file = {};
  const splaypix_status status = core::Guarded(error, [&] {
    core::Require(image != nullptr && file != nullptr, "the image or the result is null");
    core::CallOptions call(options);
    core::Encode(core::ReadGrowable(*image), call, [&](core::ByteSpan part) {
      void* grown = std::realloc(const_cast<uint8_t*>(file->data), file->size + part.size());
      if (grown == nullptr) throw std::bad_alloc();
      std::memcpy(static_cast<uint8_t*>(grown) + file->size, part.data(), part.size());
      *file = {static_cast<uint8_t*>(grown), file->size + part.size()};
    });
  });
  if (status != SPLAYPIX_OK) splaypix_free(file);
  return status;
}

void splaypix_free(splaypix_bytes* file) {
  if (file != nullptr) std::free(const_cast<uint8_t*>(std::exchange(*file, {}).data));
}
