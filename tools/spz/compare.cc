#include "tools/spz/compare.h"

#include <algorithm>
#include <cstring>

#include "formats/container/metadata.h"
#include "formats/container/player.h"

namespace splaypix::command {
namespace {

bool Within(core::ConstPixelView a, core::ConstPixelView b, uint32_t tolerance) {
  for (uint32_t y = 0; y < a.height; ++y) {
    if (std::memcmp(a.Row(y), b.Row(y), a.row_bytes()) == 0) continue;
    for (uint32_t x = 0; x < a.width; ++x) {
      for (int channel = 0; channel < a.format.channels; ++channel) {
        const uint32_t one = a.Sample(x, y, channel), other = b.Sample(x, y, channel);
        if (std::max(one, other) - std::min(one, other) > tolerance) return false;
      }
    }
  }
  return true;
}

void RequireSameFrames(const core::SpzReader& file, size_t index, const core::Animation* source,
                       core::Workers& workers) {
  const core::Timeline* timeline = file.timeline(index);
  if (timeline == nullptr && source == nullptr) return;
  if (timeline == nullptr || source == nullptr ||
      *timeline != static_cast<const core::Timeline&>(*source)) {
    core::ThrowDamaged("the animation differs");
  }
  const core::FrameStream ours = core::StoredAnimation(file, index)->open(workers);
  const core::FrameStream theirs = source->open(workers);
  for (size_t i = timeline->first_own_frame(); i < timeline->frames.size(); ++i) {
    const core::Image one = ours(), other = theirs();
    if (one.samples != other.samples || core::Palette(one.info) != core::Palette(other.info)) {
      core::ThrowDamaged("the frames differ");
    }
  }
}

}  // namespace

void RequireSameImage(const core::SpzReader& file, size_t index, const core::Image& image,
                      uint32_t tolerance, core::Workers& workers, const core::Progress& progress) {
  if (file.info(index) != image.info) core::ThrowDamaged("the type or metadata differs");
  const auto compare = [&](core::Rect place, core::ConstPixelView piece) {
    if (!Within(piece, image.view().Crop(place), image.info.is_ordinary() ? tolerance : 0)) {
      core::ThrowDamaged("the pixels differ");
    }
  };
  file.DecodePieces(index, compare, workers, {.progress = progress});
  RequireSameFrames(file, index, image.animation.get(), workers);
}

}  // namespace splaypix::command
