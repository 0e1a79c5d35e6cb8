#include "tools/spz/tiff_output.h"

#include <memory>
#include <set>

#include "formats/container/player.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/convert.h"
#include "formats/other_formats/tiff/tiff.h"

namespace splaypix::command {
namespace {

struct Page {
  size_t place = 0;                           // among the chosen images
  std::shared_ptr<core::Player> player = {};  // null for the image itself
  size_t frame = 0;
};

std::vector<Page> ListPages(Task& task, const core::SpzReader& reader,
                            std::span<const size_t> chosen) {
  std::vector<Page> pages;
  for (size_t place = 0; place < chosen.size(); ++place) {
    const size_t index = chosen[place];
    const bool has_frames =
        reader.timeline(index) != nullptr || core::FindChunk(reader.info(index), "fdAT") != nullptr;
    if (!has_frames || task.options.region) {
      pages.push_back({place});
      continue;
    }
    const auto player = std::make_shared<core::Player>(reader, index);
    const core::Timeline& timeline = player->timeline();
    if (!timeline.starts_with_image && !timeline.own_palettes) pages.push_back({place});
    for (size_t frame = 0; frame < timeline.frames.size(); ++frame) {
      pages.push_back({place, player, frame});
    }
    task.Warn("the animation's pictures become pages, without their timing; PNG keeps that");
  }
  return pages;
}

}  // namespace

void WriteAsTiff(Task& task, const SpzInput& input, std::span<const size_t> chosen,
                 const std::function<core::Image(size_t)>& decode, const core::ByteSink& sink) {
  const core::SpzReader& reader = input.reader;
  const std::vector<Page> pages = ListPages(task, reader, chosen);
  std::set<std::string> warnings;
  const auto converted = [&](core::Image image) {
    for (const std::string& warning : core::ConvertTo(core::SourceFormat::kTiff, image)) {
      warnings.insert(warning);
    }
    return image;
  };
  const auto info_of = [&](size_t number) {
    const Page& page = pages[number];
    core::Image image{reader.info(chosen[page.place]), {}};
    const core::Rect region = reader.Region(chosen[page.place], {task.options.region});
    if (page.player) {
      std::vector<core::Chunk> chunks = std::move(image.info.chunks);
      std::erase_if(
          chunks, [&](const core::Chunk& c) { return page.frame > 0 || !core::IsDescriptive(c); });
      image.info = page.player->Show(0, task.workers).info;
      image.info.chunks = std::move(chunks);
    }
    // Without rows, a conversion gives just the type.
    image.info.height = 0;
    core::ImageInfo info = converted(std::move(image)).info;
    info.width = region.width;
    info.height = region.height;
    return info;
  };
  const auto image_of = [&](size_t number) {
    const Page& page = pages[number];
    return converted(page.player ? page.player->Show(page.frame, task.workers)
                                 : decode(page.place));
  };
  const core::TiffPages all{pages.size(), info_of, image_of, chosen.size() < reader.image_count(),
                            task.options.region};
  for (const std::string& warning : core::WriteTiff(all, task.options.limits, task.workers, sink)) {
    warnings.insert(warning);
  }
  for (const std::string& warning : warnings) task.Warn(warning);
}

}  // namespace splaypix::command
