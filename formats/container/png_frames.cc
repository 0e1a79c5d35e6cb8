#include "formats/container/png_frames.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <utility>

#include "formats/container/budget.h"
#include "formats/container/deflate.h"

namespace splaypix::core {
namespace {

constexpr size_t kSummaryBytes = 8, kControlBytes = 26, kNumberBytes = 4;

uint32_t Number(ByteSpan data, size_t at, size_t size = kNumberBytes) {
  uint32_t value = 0;
  for (const uint8_t byte : data.subspan(at, size)) value = value << 8 | byte;
  return value;
}

int Predict(int filter, int left, int above, int corner) {
  if (filter < 3) return filter == 1 ? left : above;
  if (filter == 3) return (left + above) / 2;
  const int from_left = std::abs(above - corner), from_above = std::abs(left - corner);
  const int from_corner = std::abs(left + above - 2 * corner);
  if (from_left <= from_above && from_left <= from_corner) return left;
  return from_above <= from_corner ? above : corner;
}

// `row` and `above` start with a pixel of zeros, of `step` bytes.
void Unfilter(ByteSpan stored, size_t step, const Bytes& above, Bytes& row) {
  const int filter = stored[0];
  if (filter > 4) ThrowDamaged("a frame names an unknown filter");
  std::copy(stored.begin() + 1, stored.end(), &row[step]);
  for (size_t i = step; filter != 0 && i < row.size(); ++i) {
    row[i] += Predict(filter, row[i - step], above[i], above[i - step]);
  }
}

// The pixels of an interlacing pass, or all of them.
struct Pass {
  uint32_t x, y, x_step, y_step;
  size_t width = 0, height = 0, row_bytes = 0;
};

std::vector<Pass> PassesOf(const ImageInfo& frame, size_t depth) {
  std::vector<Pass> passes = {{0, 0, 1, 1}};
  if (frame.source == SourceFormat::kPng && frame.source_variant) {
    passes = {{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4},
              {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}};
  }
  for (Pass& pass : passes) {
    pass.width = (size_t{frame.width} + pass.x_step - 1 - pass.x) / pass.x_step;
    pass.height = (size_t{frame.height} + pass.y_step - 1 - pass.y) / pass.y_step;
    if (pass.width == 0) pass.height = 0;
    pass.row_bytes =
        static_cast<size_t>((uint64_t{pass.width} * frame.format.channels * depth + 7) / 8);
  }
  return passes;
}

void Unpack(const uint8_t* row, const Pass& pass, size_t depth, size_t y, PixelView out) {
  if (depth == 8 && pass.x_step == 1) {
    std::memcpy(out.Row(y), row, pass.row_bytes);
    return;
  }
  uint64_t bit = 0;
  for (size_t x = pass.x; x < out.width; x += pass.x_step) {
    for (int c = 0; c < out.format.channels; ++c, bit += depth) {
      const uint8_t* at = row + bit / 8;
      out.SetSample(
          x, y, c,
          depth == 16 ? at[0] << 8 | at[1] : (at[0] >> (8 - depth - bit % 8)) & out.format.maxval);
    }
  }
}

// Whether a zlib stream has nothing after its checksum, which inflating does not tell.
bool EndsInChecksumOf(ByteSpan stream, ByteSpan plain) {
  constexpr uint64_t kModulus = 65521;
  constexpr size_t kStretch = 1 << 20;  // over which the sums cannot overflow
  uint64_t low = 1, high = 0;
  for (size_t at = 0; at < plain.size(); at += kStretch, low %= kModulus, high %= kModulus) {
    for (const uint8_t byte : plain.subspan(at, std::min(kStretch, plain.size() - at)))
      high += low += byte;
  }
  return Number(stream.last(kNumberBytes), 0) == (high << 16 | low);
}

Image InflateFrame(const ImageInfo& type, Rect bounds, const std::vector<ByteSpan>& parts) {
  Bytes stream;
  for (const ByteSpan part : parts) Append(stream, part);
  Image frame = BlankImage(type, bounds.width, bounds.height);
  const auto depth = static_cast<size_t>(std::bit_width(type.format.maxval));
  const std::vector<Pass> passes = PassesOf(frame.info, depth);
  size_t size = 0;
  for (const Pass& pass : passes) size += pass.height * (1 + pass.row_bytes);
  const std::optional<Bytes> rows = Inflate(stream, DeflateWrapper::kZlib, size);
  if (!rows || rows->size() != size || !EndsInChecksumOf(stream, *rows))
    ThrowDamaged("a frame's data does not inflate");
  ByteReader in(*rows);
  const size_t step = type.format.pixel_bytes();
  for (const Pass& pass : passes) {
    Bytes row(step + pass.row_bytes), above(row.size());
    for (size_t y = 0; y < pass.height; ++y, row.swap(above)) {
      Unfilter(in.Take(1 + pass.row_bytes), step, above, row);
      Unpack(&row[step], pass, depth, pass.y + y * pass.y_step, frame.view());
    }
  }
  return frame;
}

bool IsPngType(SampleFormat format) {
  const auto depth = static_cast<unsigned>(std::bit_width(format.maxval));
  return std::has_single_bit(format.maxval + 1) && std::has_single_bit(depth) &&
         (depth >= 8 || format.channels == 1);
}

// Each Take function says whether its chunk keeps the rules.
class FrameFinder {
 public:
  explicit FrameFinder(const ImageInfo& image) : image_(image) {
    animation_.starts_with_image = false;
  }

  bool Take(const ChunkView& chunk) {
    if (chunk.type == "acTL") return TakeSummary(chunk);
    if (chunk.type == "fcTL") return TakeControl(chunk);
    if (chunk.type == "fdAT") return TakeData(chunk);
    ++other_chunks_;
    return true;
  }

  std::shared_ptr<Animation> Finish(const Limits& limits) {
    const auto lacks_data = [](const std::vector<ByteSpan>& parts) { return parts.empty(); };
    if (announced_ == 0 || announced_ != animation_.frames.size() ||
        std::any_of(data_.begin(), data_.end(), lacks_data)) {
      return nullptr;
    }
    Budget budget(limits);
    budget.SpendImage(image_);
    const auto frames = std::make_shared<std::vector<std::pair<Rect, std::vector<ByteSpan>>>>();
    for (size_t i = 0; i < data_.size(); ++i) {
      frames->emplace_back(animation_.frames[animation_.first_own_frame() + i].bounds,
                           std::move(data_[i]));
      budget.SpendFrame(frames->back().first, image_);
    }
    animation_.open = [frames, type = FrameType(image_, animation_)](Workers&) -> FrameStream {
      return [frames, type, next = size_t{0}]() mutable {
        const auto& [bounds, parts] = frames->at(next++);
        return InflateFrame(type, bounds, parts);
      };
    };
    return std::make_shared<Animation>(std::move(animation_));
  }

 private:
  bool TakeSummary(const ChunkView& chunk) {
    if (announced_ != 0 || chunk.after_pixels || chunk.data.size() != kSummaryBytes) return false;
    announced_ = Number(chunk.data, 0);
    animation_.plays = Number(chunk.data, 4);
    animation_.chunks_before = other_chunks_;
    return announced_ != 0;
  }

  bool TakeControl(const ChunkView& chunk) {
    const ByteSpan data = chunk.data;
    if (data.size() != kControlBytes || Number(data, 0) != sequence_++) return false;
    const Rect bounds{Number(data, 12), Number(data, 16), Number(data, 4), Number(data, 8)};
    if (bounds.width == 0 || bounds.height == 0 ||
        uint64_t{bounds.x} + bounds.width > image_.width ||
        uint64_t{bounds.y} + bounds.height > image_.height || data[24] > 2 || data[25] > 1) {
      return false;
    }
    if (chunk.after_pixels) {
      data_.emplace_back();
    } else if (animation_.frames.empty() && bounds == Rect{0, 0, image_.width, image_.height}) {
      animation_.starts_with_image = true;
    } else {
      return false;
    }
    animation_.frames.push_back({bounds, static_cast<uint16_t>(Number(data, 20, 2)),
                                 static_cast<uint16_t>(Number(data, 22, 2)),
                                 static_cast<Disposal>(data[24]), data[25] == 1, other_chunks_});
    return true;
  }

  bool TakeData(const ChunkView& chunk) {
    if (data_.empty() || chunk.data.size() < kNumberBytes) return false;
    data_.back().push_back(chunk.data.subspan(kNumberBytes));
    return Number(chunk.data, 0) == sequence_++;
  }

  const ImageInfo& image_;
  Animation animation_;
  std::vector<std::vector<ByteSpan>> data_;
  uint64_t announced_ = 0, sequence_ = 0, other_chunks_ = 0;
};

}  // namespace

std::shared_ptr<Animation> FramesInChunks(const ImageInfo& image, std::span<const ChunkView> chunks,
                                          const Limits& limits) {
  if (!IsPngType(image.format)) return nullptr;
  FrameFinder finder(image);
  for (const ChunkView& chunk : chunks) {
    if (!finder.Take(chunk)) return nullptr;
  }
  return finder.Finish(limits);
}

std::shared_ptr<Animation> FramesInChunks(const ImageInfo& image, const Limits& limits) try {
  std::vector<ChunkView> views;
  views.reserve(image.chunks.size());
  for (const Chunk& chunk : image.chunks)
    views.push_back({chunk.type, chunk.data, chunk.after_pixels});
  return FramesInChunks(image, views, limits);
} catch (const Error& error) {
  if (error.fault() != Fault::kLimit) throw;
  return nullptr;
}

bool IsWhollyReadable(const Animation& animation) try {
  Workers workers;
  const FrameStream next = animation.open(workers);
  for (size_t i = animation.first_own_frame(); i < animation.frames.size(); ++i) next();
  return true;
} catch (const Error& error) {
  if (error.fault() != Fault::kDamaged) throw;
  return false;
}

void LiftFrames(Image& image, const Limits& limits) {
  const auto whole = std::make_shared<ImageInfo>(image.info);
  const std::shared_ptr<Animation> animation = FramesInChunks(*whole, limits);
  if (!animation || !IsWhollyReadable(*animation)) return;
  animation->open = [whole, open = animation->open](Workers& workers) { return open(workers); };
  std::erase_if(image.info.chunks, [](const Chunk& c) { return IsAnimationChunkType(c.type); });
  image.animation = animation;
}

}  // namespace splaypix::core
