#include "formats/other_formats/image_file.h"

#include "formats/other_formats/gif/gif.h"
#include "formats/other_formats/identify.h"
#include "formats/other_formats/netpbm/netpbm.h"
#include "formats/other_formats/png/png_reader.h"
#include "formats/other_formats/png/png_writer.h"
#include "formats/other_formats/raster/raster.h"
#include "formats/other_formats/tiff/tiff.h"

namespace splaypix::core {

void ThrowNotAnImage(ByteSpan file) {
  const std::string_view content = DescribeContent(file);
  throw Error(Fault::kWrongFormat, "this is " + std::string(content) +
                                       (content.empty() ? "" : ", ") +
                                       "not a PNG, Netpbm, JPEG, BMP, TGA, GIF or TIFF image");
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
    case SourceFormat::kTiff: {
      const TiffReader reader(file, context);
      Workers workers;
      images.resize(reader.page_count());
      for (size_t i = 0; i < images.size(); ++i) images[i] = reader.ReadPage(i, workers);
      break;
    }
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
  if (format == SourceFormat::kTiff) {
    Workers workers;
    WriteTiff({images.size(), [&](size_t i) { return images[i].info; },
               [&](size_t i) { return std::move(images[i]); }},
              {}, workers, sink);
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
