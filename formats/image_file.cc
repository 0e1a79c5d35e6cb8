#include "formats/image_file.h"

#include "formats/common/text.h"
#include "formats/netpbm/netpbm.h"
#include "formats/png/png_reader.h"
#include "formats/png/png_writer.h"

namespace splaypix::core {

std::vector<Image> ReadImageFile(ByteSpan file, ReadContext& context) {
  if (LooksLikeNetpbm(file)) return ReadNetpbm(file, context);
  std::vector<Image> images;
  images.push_back(ReadPng(file, context));
  return images;
}

std::vector<Image> ReadImageFile(ByteSpan file) {
  ReadContext context;
  return ReadImageFile(file, context);
}

Bytes WriteImageFile(std::vector<Image> images, SourceFormat format) {
  Bytes file;
  const FileSink sink = [&](ByteSpan piece) { Append(file, piece); };
  if (format == SourceFormat::kPng) {
    if (images.size() != 1) ThrowUnsupportedFile("a PNG holds one image");
    Workers workers;
    WritePng(images[0], PngEffort::kFast, workers, sink);
    return file;
  }
  for (Image& image : images) {
    if (!IsNetpbm(image.info.source)) image.info.source_variant = false;
    image.info.source = format;
  }
  WriteNetpbm(images, sink);
  return file;
}

}  // namespace splaypix::core
