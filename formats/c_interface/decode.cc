// The decoding half of splaypix.h.
#include <splaypix/splaypix.h>

#include <atomic>
#include <cstddef>
#include <memory>
#include <mutex>
#include <utility>

#include "codec/base/made_once.h"
#include "formats/c_interface/boundary.h"
#include "formats/c_interface/caller_rows.h"
#include "formats/c_interface/decoding.h"
#include "formats/c_interface/row_converter.h"
#include "formats/c_interface/tile_report.h"
#include "formats/container/metadata.h"
#include "formats/container/reader.h"

namespace core = splaypix::core;
using core::Require;

struct splaypix_reader {
  splaypix_reader(core::ByteSpan data, const core::Limits& limits)
      : file(data, {.limits = limits}), profiles_(file.image_count()) {}

  // Profiles are inflated when first asked for, and kept. There is no lock for a fork to inherit.
  core::ByteSpan Profile(size_t image) const {
    const uint8_t* inflated = nullptr;
    const core::Bytes& kept = profiles_[image].Get([&] {
      const uint64_t limit = file.options().limits.max_metadata_bytes;
      const uint64_t left = limit - std::min<uint64_t>(limit, profile_bytes_);
      core::Bytes profile =
          core::IccProfile(file.info(image), std::min(left, core::kMaxProfileBytes));
      inflated = profile.data();
      return profile;
    });
    if (kept.data() == inflated) profile_bytes_ += kept.size();
    return kept;
  }

  core::SpzReader file;

 private:
  std::vector<core::MadeOnce<core::Bytes>> profiles_;
  mutable std::atomic<size_t> profile_bytes_ = 0;
};

namespace splaypix::core {

const SpzReader& FileOf(const splaypix_reader* reader) {
  if (reader == nullptr) throw Error(Fault::kInvalidArgument, "the reader is null");
  return reader->file;
}

void RefuseBands(const ImageInfo& info, const char* why) {
  if (info.is_ordinary()) return;
  throw Error(Fault::kUnsupported, "the image has " + Describe(*info.bands) + ", " + why);
}

DecodeOptions MakeDecodeOptions(const splaypix_rect* region, CallOptions& call) {
  DecodeOptions options{.progress = call.progress()};
  if (region != nullptr) options.region = {region->x, region->y, region->width, region->height};
  if (call.given().on_tile == nullptr) return options;
  options.trace = [&call](Rect block, const BlockTrace& trace) {
    const std::lock_guard lock(call.callback_mutex());
    for (const splaypix_tile& tile : DescribeTiles(block, trace)) {
      call.given().on_tile(call.given().user, &tile);
    }
  };
  return options;
}

namespace {

ByteSpan Metadata(const splaypix_reader* reader, size_t image, splaypix_metadata which) {
  const ImageInfo& info = FileOf(reader).info(image);
  if (which == SPLAYPIX_ICC_PROFILE) return reader->Profile(image);
  if (which == SPLAYPIX_EXIF) return Exif(info);
  Require(which == SPLAYPIX_PALETTE, "unknown kind of metadata");
  static_assert(sizeof(Rgba) == 4);
  const PaletteSpan palette = reader->file.palette(image);
  return ToSpan(palette.data(), palette.size_bytes());
}

// `converter` is null where the rows take the stored samples.
void DecodeToRows(const SpzReader& file, size_t image, const RowConverter* converter,
                  const CallerRows<uint8_t>& rows, Workers& workers, const DecodeOptions& options) {
  if (converter == nullptr && !rows.bottom_up) {
    file.Decode(image, rows.memory, workers, options);
    return;
  }
  const auto deliver = [&](Rect place, ConstPixelView piece) {
    for (uint32_t y = 0; y < place.height; ++y) {
      uint8_t* to = rows.Pixel(place.x, place.y + y);
      if (converter != nullptr) {
        converter->Convert(piece.Row(y), to, place.width);
      } else {
        std::memcpy(to, piece.Row(y), piece.row_bytes());
      }
    }
  };
  file.DecodePieces(image, deliver, workers, options);
}

}  // namespace
}  // namespace splaypix::core

const char* splaypix_version() { return SPLAYPIX_VERSION; }

int splaypix_has_signature(const void* data, size_t size) {
  return data != nullptr && core::HasSpzSignature({static_cast<const uint8_t*>(data), size});
}

splaypix_status splaypix_open(const void* data, size_t size, const splaypix_options* options,
                              splaypix_reader** reader, splaypix_error* error) {
  return core::Guarded(error, [&] {
    core::Output(reader) = nullptr;
    const core::CallOptions call(options);
    auto opened = std::make_unique<splaypix_reader>(core::ToSpan(data, size), call.limits());
    for (size_t i = 0; call.given().accept_bands == 0 && i < opened->file.image_count(); ++i) {
      core::RefuseBands(opened->file.info(i), "which this program does not read");
    }
    *reader = opened.release();
  });
}

void splaypix_close(splaypix_reader* reader) { delete reader; }

size_t splaypix_image_count(const splaypix_reader* reader) {
  return reader == nullptr ? 0 : reader->file.image_count();
}

splaypix_status splaypix_get_info(const splaypix_reader* reader, size_t image, splaypix_info* info,
                                  splaypix_error* error) {
  return core::Guarded(error, [&] {
    const core::SpzReader& file = core::FileOf(reader);
    const core::ImageInfo& stored = file.info(image);
    const size_t size = core::Output(info).struct_size;
    Require(size > sizeof info->struct_size, "struct_size is not set");
    const core::BandFormat bands = core::BandFormatOf(stored);
    const splaypix_info ours{
        .struct_size = size,
        .width = stored.width,
        .height = stored.height,
        .channels = bands.bands,
        .maxval = stored.is_ordinary() ? stored.format.maxval : 0,
        .palette_size = static_cast<uint32_t>(file.palette(image).size()),
        .has_alpha = core::HasTransparency(stored),
        .orientation = static_cast<uint32_t>(core::ExifOrientation(core::Exif(stored))),
        .max_error = file.coding(image).near,
        .chunk_count = stored.chunks.size(),
        .sample_type = static_cast<splaypix_sample_type>(bands.type),
        .sample_bits = static_cast<uint32_t>(bands.bits),
        .sample_size = static_cast<uint32_t>(bands.sample_bytes()),
        .colour_model = SPLAYPIX_MODEL_NONE + static_cast<int>(bands.model)};
    std::memset(info, 0, size);
    std::memcpy(info, &ours, std::min(size, sizeof ours));
  });
}

splaypix_status splaypix_get_metadata(const splaypix_reader* reader, size_t image,
                                      splaypix_metadata which, splaypix_bytes* bytes,
                                      splaypix_error* error) {
  return core::Guarded(error, [&] {
    const core::ByteSpan found = core::Metadata(reader, image, which);
    core::Output(bytes) = {found.data(), found.size()};
  });
}

splaypix_status splaypix_get_chunk(const splaypix_reader* reader, size_t image, size_t index,
                                   splaypix_chunk* chunk, splaypix_error* error) {
  return core::Guarded(error, [&] {
    const std::vector<core::Chunk>& chunks = core::FileOf(reader).info(image).chunks;
    Require(index < chunks.size(), "the image has no such chunk");
    const core::Chunk& found = chunks[index];
    core::Output(chunk) = {{}, found.after_pixels, {found.data.data(), found.data.size()}};
    found.type.copy(chunk->type, 4);
  });
}

size_t splaypix_pixel_size(splaypix_format format, const splaypix_info* info) {
  if (format == SPLAYPIX_STORED && info != nullptr) {
    const bool has_size = info->struct_size > offsetof(splaypix_info, sample_size);
    if (info->maxval == 0 && has_size) return size_t{info->channels} * info->sample_size;
    return core::SampleFormat{static_cast<int>(info->channels), info->maxval}.pixel_bytes();
  }
  const std::optional<core::PixelLayout> layout = core::NamedLayout(format);
  return layout ? layout->format.pixel_bytes() : 0;
}

splaypix_status splaypix_decode(const splaypix_reader* reader, size_t image,
                                const splaypix_rect* region, splaypix_format format, void* pixels,
                                size_t size, ptrdiff_t stride, const splaypix_options* options,
                                splaypix_error* error) {
  return core::Guarded(error, [&] {
    const core::SpzReader& file = core::FileOf(reader);
    core::CallOptions call(options);
    const core::DecodeOptions decode = core::MakeDecodeOptions(region, call);
    const core::Rect part = file.Region(image, decode);
    const core::PixelLayout layout = core::LayoutOf(format, file.info(image).format);
    if (format != SPLAYPIX_STORED)
      core::RefuseBands(file.info(image), "and is decoded only as stored");
    const core::CallerRows rows(static_cast<uint8_t*>(pixels), size, stride, part.width,
                                part.height, layout.format);
    std::optional<core::RowConverter> converter;
    if (format != SPLAYPIX_STORED) converter.emplace(file.info(image), layout);
    const bool converts = converter && !converter->is_identity();
    core::DecodeToRows(file, image, converts ? &*converter : nullptr, rows, call.workers(), decode);
  });
}
