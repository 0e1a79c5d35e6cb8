#include "formats/other_formats/image_file.h"

#include "formats/other_formats/gif/gif.h"
#include "formats/other_formats/identify.h"
#include "formats/other_formats/netpbm/netpbm.h"
#include "formats/other_formats/png/png_reader.h"
#include "formats/other_formats/png/png_writer.h"
#include "formats/other_formats/raster/raster.h"

namespace splaypix::core {

void ThrowNotAnImage(ByteSpan file) {
  const std::string_view content = DescribeContent(file);
  throw Error(Fault::kWrongFormat, "this is " + std::string(content) +
                                       (content.empty() ? "" : ", ") +
                                       "not a PNG, Netpbm, JPEG, BMP, TGA or GIF image");
}

std::vector<Image> ReadImageFile(ByteSpan file, ReadContext& context) {
  std::vector<Image> images(1);
  switch (ReadableFormat(file)) {
    case SourceFormat::kNone:
      ThrowNotAnImage(file);
    case SourceFormat::kPng:
      images[0] = ReadPng(file, context);
      break;
    case SourceFormat::kJpeg:
      images[0] = ReadJpeg(file, context);
      break;
    case SourceFormat::kBmp:
      images[0] = ReadBmp(file, context);
      break;
    case SourceFormat::kTga:
      images[0] = ReadTga(file, context);
      break;
    case SourceFormat::kGif:
      images[0] = ReadGif(file, context);
      break;
    default:
      images = ReadNetpbm(file, context);
  }
  return images;
}

std::vector<Image> ReadImageFile(ByteSpan file) {
  ReadContext context;
  return ReadImageFile(file, context);
}

Bytes WriteImageFile(std::vector<Image> images, SourceFormat format) {
  Bytes file;
  const ByteSink sink = [&](ByteSpan piece) { Append(file, piece); };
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
