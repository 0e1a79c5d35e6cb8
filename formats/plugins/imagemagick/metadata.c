// Metadata is held as PNG chunks, and ImageMagick has its own ways with those: raw profiles in
// text, the canvas, linear colour. So they go through its PNG coder, in a PNG of one pixel. The ICC
// profile and Exif go directly, because libpng drops profiles that it dislikes, such as CMYK's.
#include "coder.h"

static const char kExifPrefix[6] = "Exif\0";  // before ImageMagick's profile
static const uint8_t kPngSignature[] = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1A, '\n'};

static bool IsOneOf(const char* type, const char* types) {
  for (; *types; types += 4) {
    if (memcmp(type, types, 4) == 0) return true;
  }
  return false;
}

static bool StartsWith(const void* data, size_t size, const char* start, size_t start_size) {
  return size >= start_size && memcmp(data, start, start_size) == 0;
}

// ImageMagick makes these properties anew from the file that it reads.
static bool IsDerived(const void* name, size_t size) {
  return StartsWith(name, size, "png:", 4) || StartsWith(name, size, "date:", 5) ||
         StartsWith(name, size, "exif:", 5);
}

// Whether a chunk goes through the PNG coder. None of these depends on how pixels are stored.
static bool IsCarried(const splaypix_chunk* chunk, const Image* image) {
  if (IsOneOf(chunk->type, "tEXtzTXtiTXt")) return !IsDerived(chunk->data.data, chunk->data.size);
  const bool is_rgb = image->colorspace != CMYKColorspace && image->colorspace != LabColorspace;
  return IsOneOf(chunk->type, "pHYsoFFscaNvvpAg") ||
         (is_rgb && IsOneOf(chunk->type, "gAMAcHRMsRGB"));
}

static bool AppendNumber(const Job* job, Buffer* png, uint32_t number) {
  const uint8_t bytes[] = {number >> 24, number >> 16, number >> 8, number};
  return Append(job, png, bytes, sizeof bytes);
}

static bool AppendChunk(const Job* job, Buffer* png, const char* type, const void* data,
                        size_t size) {
  if (!AppendNumber(job, png, (uint32_t)size) || !Append(job, png, type, 4) ||
      !Append(job, png, data, size)) {
    return false;
  }
  uint32_t crc = ~0U;
  for (size_t i = png->size - size - 4; i < png->size; ++i) {
    crc ^= png->data[i];
    for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320U : 0);
  }
  return AppendNumber(job, png, ~crc);
}

// Leaves `png` empty if no chunk is carried.
static bool MakePng(const Job* job, const splaypix_reader* reader, size_t index, const Image* image,
                    Buffer* png) {
  // One black pixel of four bytes with its filter: 8-bit RGB.
  static const uint8_t header[] = {0, 0, 0, 1, 0, 0, 0, 1, 8, 2, 0, 0, 0};
  static const uint8_t pixels[] = {0x78, 1, 1, 4, 0, 0xFB, 0xFF, 0, 0, 0, 0, 0, 4, 0, 1};
  splaypix_chunk chunk;
  for (size_t i = 0; splaypix_get_chunk(reader, index, i, &chunk, NULL) == SPLAYPIX_OK; ++i) {
    if (!IsCarried(&chunk, image)) continue;
    if (png->size == 0 && !(Append(job, png, kPngSignature, sizeof kPngSignature) &&
                            AppendChunk(job, png, "IHDR", header, sizeof header))) {
      return false;
    }
    if (!AppendChunk(job, png, chunk.type, chunk.data.data, chunk.data.size)) return false;
  }
  return png->size == 0 || (AppendChunk(job, png, "IDAT", pixels, sizeof pixels) &&
                            AppendChunk(job, png, "IEND", NULL, 0));
}

static void Adopt(Image* image, const Image* png) {
  if (png->colorspace == RGBColorspace || png->colorspace == LinearGRAYColorspace) {
    image->colorspace = image->colorspace == GRAYColorspace ? LinearGRAYColorspace : RGBColorspace;
  }
  image->gamma = png->gamma;
  image->chromaticity = png->chromaticity;
  image->rendering_intent = png->rendering_intent;
  if (png->x_resolution > 0) {
    image->x_resolution = png->x_resolution;
    image->y_resolution = png->y_resolution;
    image->units = png->units;
  }
  image->page = png->page;
  if (png->page.width == 1 && png->page.height == 1) image->page.width = image->page.height = 0;
  CloneImageProfiles(image, png);
  ResetImagePropertyIterator(png);
  for (const char* name; (name = GetNextImageProperty(png));) {
    if (!IsDerived(name, strlen(name))) SetImageProperty(image, name, GetImageProperty(png, name));
  }
}

static bool SetProfile(const Job* job, Image* image, const char* name, size_t prefix_size,
                       splaypix_bytes bytes) {
  if (bytes.size == 0) return true;
  StringInfo* profile = BlobToStringInfo(NULL, prefix_size + bytes.size);
  if (!profile) return Report(job, ResourceLimitError, "MemoryAllocationFailed");
  memcpy(GetStringInfoDatum(profile), kExifPrefix, prefix_size);
  memcpy(GetStringInfoDatum(profile) + prefix_size, bytes.data, bytes.size);
  SetImageProfile(image, name, profile);
  DestroyStringInfo(profile);
  return true;
}

// Without the user's settings, which are for the whole image.
static ImageInfo* PngSettings(void) {
  ImageInfo* settings = AcquireImageInfo();
  CopyMagickString(settings->filename, "PNG:", MaxTextExtent);
  CopyMagickString(settings->magick, "PNG", MaxTextExtent);
  return settings;
}

// A policy may forbid the PNG coder, and a chunk may be malformed. Neither spoils the pixels.
static void WarnOfLoss(const Job* job, const ExceptionInfo* cause) {
  char reason[MaxTextExtent];
  FormatLocaleString(reason, sizeof reason, "text, resolution and gamma are left out: %s",
                     cause->reason ? cause->reason : "the PNG coder failed");
  Report(job, CoderWarning, reason);
}

bool ReadMetadata(Job* job, const splaypix_reader* reader, size_t index, Image* image) {
  Buffer file = {0};
  const bool made = MakePng(job, reader, index, image, &file);
  if (made && file.size > 0) {
    ImageInfo* settings = PngSettings();
    ExceptionInfo* exception = AcquireExceptionInfo();
    Image* png = BlobToImage(settings, file.data, file.size, exception);
    if (png) {
      Adopt(image, png);
      DestroyImageList(png);
    } else {
      WarnOfLoss(job, exception);
    }
    DestroyExceptionInfo(exception);
    DestroyImageInfo(settings);
  }
  RelinquishMagickMemory(file.data);
  splaypix_bytes icc, exif;
  return made &&
         Succeeded(job,
                   splaypix_get_metadata(reader, index, SPLAYPIX_ICC_PROFILE, &icc, &job->error)) &&
         Succeeded(job, splaypix_get_metadata(reader, index, SPLAYPIX_EXIF, &exif, &job->error)) &&
         SetProfile(job, image, "icc", 0, icc) &&
         SetProfile(job, image, "exif", sizeof kExifPrefix, exif);
}

// The image's metadata in a PNG of one pixel, or NULL after a warning.
static unsigned char* WritePng(const Job* job, const Image* image, size_t* size) {
  ImageInfo* settings = PngSettings();
  ExceptionInfo* exception = AcquireExceptionInfo();
  unsigned char* file = NULL;
  Image* png = CloneImage(image, 1, 1, MagickTrue, exception);
  if (png) {
    const char* direct[] = {"icc", "icm", "exif"};
    for (size_t i = 0; i < sizeof direct / sizeof *direct; ++i) DeleteImageProfile(png, direct[i]);
    const RectangleInfo page = image->page;
    const bool fills_page =
        page.x == 0 && page.y == 0 && page.width == image->columns && page.height == image->rows;
    png->page = fills_page ? (RectangleInfo){0} : page;
    png->progress_monitor = NULL;
    SetImageBackgroundColor(png);
    CopyMagickString(png->magick, "PNG", MaxTextExtent);
    file = ImageToBlob(settings, png, size, exception);
    DestroyImage(png);
  }
  if (!file) WarnOfLoss(job, exception);
  DestroyExceptionInfo(exception);
  DestroyImageInfo(settings);
  return file;
}

static splaypix_bytes Profile(const Image* image, const char* name) {
  const StringInfo* profile = GetImageProfile(image, name);
  if (!profile) return (splaypix_bytes){0};
  return (splaypix_bytes){GetStringInfoDatum(profile), GetStringInfoLength(profile)};
}

static splaypix_bytes Exif(const Image* image, Metadata* held) {
  const splaypix_bytes exif = Profile(image, "exif");
  if (StartsWith(exif.data, exif.size, kExifPrefix, sizeof kExifPrefix)) {
    return (splaypix_bytes){exif.data + sizeof kExifPrefix, exif.size - sizeof kExifPrefix};
  }
  if (exif.size > 0 || image->orientation <= TopLeftOrientation) return exif;
  // A TIFF header, and a directory of one SHORT: the orientation.
  const uint8_t alone[sizeof held->exif] = {
      'M', 'M', 0, 42, 0, 0, 0, 8, 0, 1, 1, 0x12, 0, 3, 0, 0, 0, 1, 0, (uint8_t)image->orientation};
  memcpy(held->exif, alone, sizeof alone);
  return (splaypix_bytes){held->exif, sizeof held->exif};
}

bool DescribeMetadata(const Job* job, const Image* image, Metadata* held, splaypix_image* out) {
  size_t size = 0;
  held->png = WritePng(job, image, &size);
  for (size_t at = sizeof kPngSignature; held->png && at + 12 <= size;) {
    const uint8_t* start = held->png + at;
    const size_t length = (size_t)start[0] << 24 | start[1] << 16 | start[2] << 8 | start[3];
    splaypix_chunk chunk = {.data = {start + 8, length}};
    memcpy(chunk.type, start + 4, 4);
    if (IsCarried(&chunk, image) && !Append(job, &held->chunks, &chunk, sizeof chunk)) return false;
    at += 12 + length;
  }
  out->chunks = (const splaypix_chunk*)held->chunks.data;
  out->chunk_count = held->chunks.size / sizeof *out->chunks;
  out->icc_profile = Profile(image, GetImageProfile(image, "icc") ? "icc" : "icm");
  out->exif = Exif(image, held);
  return true;
}

void ReleaseMetadata(Metadata* held) {
  RelinquishMagickMemory(held->png);
  RelinquishMagickMemory(held->chunks.data);
  *held = (Metadata){0};
}
