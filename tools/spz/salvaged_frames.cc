#include "tools/spz/salvaged_frames.h"

#include <algorithm>
#include <string>

#include "formats/container/player.h"
#include "formats/other_formats/convert.h"

namespace splaypix::command {
namespace {

std::vector<bool> FindLostFrames(Task& task, const core::SpzReader& reader, size_t index) {
  core::Player player(reader, index);
  std::vector<bool> lost(player.timeline().frames.size());
  for (size_t frame = 0; frame < lost.size();) {
    try {
      player.Show(frame, task.workers);
      ++frame;
    } catch (const core::Error& error) {
      if (error.fault() != core::Fault::kDamaged) throw;
      const size_t first = frame;
      do {
        lost[frame++] = true;
      } while (frame < lost.size() && !reader.IsKeyFrame(index, frame));
      task.Warn("lost the frames " + std::to_string(first + 1) + " to " + std::to_string(frame) +
                ": " + error.what());
    }
  }
  return lost;
}

}  // namespace

size_t SalvageFrames(Task& task, const core::SpzReader& reader, size_t index, core::Image& image) {
  const std::vector<bool> lost = FindLostFrames(task, reader, index);
  const auto count = static_cast<size_t>(std::count(lost.begin(), lost.end(), true));
  image.animation = core::StoredAnimation(reader, index);
  if (count == 0) return 0;

  const auto pictures = std::make_shared<core::Animation>(*image.animation);
  pictures->starts_with_image = pictures->starts_with_image || pictures->own_palettes;
  pictures->own_palettes = false;
  for (core::FrameControl& frame : pictures->frames) {
    frame.bounds = {0, 0, image.info.width, image.info.height};
    frame.disposal = core::Disposal::kKeep;
    frame.blends = false;
  }
  core::ExpandToRgba(image);
  pictures->open = [&reader, index, lost, first = core::Image{image.info, image.samples},
                    start = pictures->first_own_frame()](core::Workers& workers) {
    const auto player = std::make_shared<core::Player>(reader, index);
    return [&workers, lost, player, last = first, next = start]() mutable {
      if (!lost[next]) last = player->Show(next, workers);
      ++next;
      return last;
    };
  };
  image.animation = pictures;
  return count;
}

}  // namespace splaypix::command
