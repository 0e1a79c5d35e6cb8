#include "formats/container/animation.h"

#include <utility>

#include "formats/container/metadata_record.h"

namespace splaypix::core {

ImageInfo FrameType(const ImageInfo& image, const Timeline& timeline) {
  ImageInfo type{0, 0, image.format, image.indexed, image.source, image.source_variant, {}};
  type.chunks = ImpliedChunks(ColourChunksOf(image));
  if (timeline.own_palettes) type.format = {1, 255}, type.indexed = true;
  return type;
}

void ForEachFrame(const Image& image, Workers& workers,
                  const std::function<void(const FrameControl&, const Image&)>& visit) {
  const Animation& animation = *image.animation;
  if (animation.starts_with_image) visit(animation.frames[0], image);
  const FrameStream next = animation.open(workers);
  for (size_t i = animation.first_own_frame(); i < animation.frames.size(); ++i) {
    visit(animation.frames[i], next());
  }
}

Image BlankImage(ImageInfo type, uint32_t width, uint32_t height) {
  Image image{std::move(type), {}};
  image.info.width = width;
  image.info.height = height;
  if (uint64_t{width} * height > image.samples.max_size() / image.info.format.pixel_bytes()) {
    throw Error(Fault::kLimit, "the image is too large for this machine's address space");
  }
  image.samples.resize(image.row_bytes() * height);
  return image;
}

}  // namespace splaypix::core
