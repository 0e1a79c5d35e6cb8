// Writing. A list becomes an animation or a file of several images. The file is opened only when
// all is encoded, so that a refusal leaves an older one as it was.
#include "coder.h"

// One of ImageMagick's images as the library takes it.
typedef struct {
  splaypix_image image;
  MemoryInfo* samples;
  Metadata metadata;
} Page;

typedef struct {
  Job job;
  const Image* images;  // the frames or the pages
  Layout layout;        // of the frames
  Page later;           // the frame or the page after the first that was last asked for
  const Image* cursor;  // its image
  Buffer file;
} Writer;

// The library asks for the images from 1 on in order, perhaps twice.
static const Image* Advance(Writer* writer, size_t index) {
  writer->cursor = GetNextImageInList(index == 1 ? writer->images : writer->cursor);
  return writer->cursor;
}

static void ReleasePage(Page* page) {
  if (page->samples) RelinquishVirtualMemory(page->samples);
  page->samples = NULL;
  ReleaseMetadata(&page->metadata);
}

static bool SetPixels(const Job* job, const Image* image, Layout layout, Page* page) {
  ReleasePage(page);
  size_t size;
  page->samples = AcquireSamples(job, image, layout, &size);
  if (!page->samples) return false;
  void* samples = GetVirtualMemoryBlob(page->samples);
  page->image = (splaypix_image){.struct_size = sizeof page->image,
                                 .width = (uint32_t)image->columns,
                                 .height = (uint32_t)image->rows,
                                 .channels = ChannelCount(layout),
                                 .pixels = {samples, size},
                                 .sample_bits = (uint32_t)__builtin_popcount(layout.maxval),
                                 .colour_model = layout.model,
                                 .has_alpha = layout.alpha};
  return ExportSamples(job, image, layout, samples);
}

static bool SetPage(const Job* job, const Image* image, Page* page) {
  Layout layout;
  return FindLayout(job, image, &layout) && SetPixels(job, image, layout, page) &&
         DescribeMetadata(job, image, &page->metadata, &page->image);
}

static int GetPage(void* user, size_t index, const splaypix_image** image) {
  Writer* writer = user;
  *image = &writer->later.image;
  return !SetPage(&writer->job, Advance(writer, index), &writer->later);
}

static int GetFrame(void* user, size_t index, splaypix_bytes* pixels) {
  Writer* writer = user;
  const Image* frame = Advance(writer, index);
  if (!SetPixels(&writer->job, frame, writer->layout, &writer->later)) return 1;
  *pixels = writer->later.image.pixels;
  return 0;
}

static int Write(void* user, const void* data, size_t size) {
  Writer* writer = user;
  return !Append(&writer->job, &writer->file, data, size);
}

// A callback that stops the library has reported why.
static bool Encoded(const Job* job, splaypix_status status) {
  const bool stopped = status == SPLAYPIX_CANCELLED || status == SPLAYPIX_WRITE_FAILED;
  return !(stopped && job->exception->severity >= ErrorException) && Succeeded(job, status);
}

static bool EncodePages(Writer* writer, size_t count) {
  Job* job = &writer->job;
  Page first = {0};
  bool done = SetPage(job, writer->images, &first);
  first.image.page_count = count;
  first.image.get_page = GetPage;
  first.image.user = writer;
  done = done &&
         Encoded(job, splaypix_encode(&first.image, &job->options, Write, writer, &job->error));
  ReleasePage(&first);
  return done;
}

// Exact where both parts fit in 16 bits, and else as near as they allow.
static bool AppendDelay(const Job* job, const Image* frame, Buffer* delays) {
  const uint64_t ticks = frame->ticks_per_second > 0 ? (uint64_t)frame->ticks_per_second : 100;
  uint64_t divisor = ticks;
  for (uint64_t rest = frame->delay; rest != 0;) {
    const uint64_t next = divisor % rest;
    divisor = rest;
    rest = next;
  }
  uint64_t numerator = frame->delay / divisor, denominator = ticks / divisor;
  if (numerator > UINT16_MAX || denominator > UINT16_MAX) {
    const double seconds = (double)numerator / (double)denominator;
    if (seconds > UINT16_MAX)
      return Report(job, CoderError, "a delay is longer than 65535 seconds");
    denominator = (uint64_t)(UINT16_MAX / (seconds > 1 ? seconds : 1));
    numerator = (uint64_t)llround(seconds * (double)denominator);
  }
  const splaypix_delay delay = {(uint16_t)numerator, (uint16_t)denominator};
  return Append(job, delays, &delay, sizeof delay);
}

// Finds the one layout that keeps every frame.
static bool FindCommonLayout(const Job* job, const Image* frames, Layout* common) {
  for (const Image* frame = frames; frame; frame = GetNextImageInList(frame)) {
    Layout own;
    if (!FindLayout(job, frame, &own)) return false;
    if (own.model != SPLAYPIX_MODEL_GREY && own.model != SPLAYPIX_MODEL_RGB) {
      return Report(job, CoderError, "an animation is grey or RGB; convert it with -colorspace");
    }
    if (frame == frames) *common = own;
    if (own.model != common->model) common->model = SPLAYPIX_MODEL_RGB;
    if (own.maxval != common->maxval)
      common->maxval = (own.maxval | common->maxval) > 255 ? 65535 : 255;
    common->alpha |= own.alpha;
  }
  return true;
}

// Whether each frame is already what a viewer shows. Coalescing would lose its hidden colours.
static bool AreWholePictures(const Image* frames) {
  for (const Image* frame = frames; frame; frame = GetNextImageInList(frame)) {
    const Image* before = GetPreviousImageInList(frame);
    const RectangleInfo page = frame->page;
    if (frame->columns != frames->columns || frame->rows != frames->rows || page.x != 0 ||
        page.y != 0 || page.width > frame->columns || page.height > frame->rows ||
        (frame->matte && before && before->dispose != BackgroundDispose)) {
      return false;
    }
  }
  return true;
}

static void WarnOfCropping(const Job* job, const Image* canvas) {
  for (const Image* frame = job->first; frame; frame = GetNextImageInList(frame)) {
    const RectangleInfo page = frame->page;
    if (page.x < 0 || page.y < 0 || (size_t)page.x + frame->columns > canvas->columns ||
        (size_t)page.y + frame->rows > canvas->rows) {
      Report(job, CoderWarning, "a frame reaches past the first one's canvas, and is cropped");
      return;
    }
  }
}

static bool EncodeAnimation(Writer* writer, size_t count) {
  Job* job = &writer->job;
  Image* coalesced = NULL;
  if (!AreWholePictures(writer->images)) {
    writer->images = coalesced = CoalesceImages(job->first, job->exception);
    if (!coalesced) return false;
    WarnOfCropping(job, coalesced);
  }
  Buffer delays = {0};
  Page first = {0};
  bool done = job->first->iterations <= UINT32_MAX || Report(job, CoderError, "too many loops");
  for (const Image* frame = job->first; done && frame; frame = GetNextImageInList(frame)) {
    done = AppendDelay(job, frame, &delays);
  }
  const splaypix_animation animation = {.struct_size = sizeof animation,
                                        .frame_count = count,
                                        .delays = (const splaypix_delay*)delays.data,
                                        .play_count = (uint32_t)job->first->iterations,
                                        .get_frame = GetFrame,
                                        .user = writer};
  done = done && FindCommonLayout(job, writer->images, &writer->layout) &&
         SetPixels(job, writer->images, writer->layout, &first) &&
         DescribeMetadata(job, writer->images, &first.metadata, &first.image) &&
         Encoded(job, splaypix_encode_animation(&first.image, &animation, &job->options, Write,
                                                writer, &job->error));
  ReleasePage(&first);
  RelinquishMagickMemory(delays.data);
  if (coalesced) DestroyImageList(coalesced);
  return done;
}

static bool IsAnimation(const ImageInfo* settings, const Image* images) {
  const char* choice = GetImageOption(settings, "spz:animation");
  if (choice) return IsMagickTrue(choice);
  for (const Image* image = images; image; image = GetNextImageInList(image)) {
    if (image->delay != 0 || image->dispose != UndefinedDispose) return true;
  }
  // A GIF's frames need not have either.
  return LocaleNCompare(images->magick, "GIF", 3) == 0;
}

static bool ChooseLevel(Job* job) {
  static const char* const kLevels[] = {[SPLAYPIX_LEVEL_DEFAULT] = "default",
                                        [SPLAYPIX_LEVEL_FAST] = "fast",
                                        [SPLAYPIX_LEVEL_MAX] = "max",
                                        [SPLAYPIX_LEVEL_TUNED] = "tuned"};
  const char* name = GetImageOption(job->settings, "spz:level");
  for (size_t level = 0; level < sizeof kLevels / sizeof *kLevels; ++level) {
    job->options.level = (splaypix_level)level;
    if (!name || LocaleCompare(name, kLevels[level]) == 0) return true;
  }
  return Report(job, OptionError, "spz:level must be fast, default, tuned or max");
}

static bool WriteFile(const Job* job, const Buffer* file) {
  if (!OpenBlob(job->settings, job->first, kWriteBinaryBlob, job->exception)) return false;
  const bool written = WriteBlob(job->first, file->size, file->data) == (ssize_t)file->size;
  CloseBlob(job->first);
  return (written && !GetBlobError(job->first)) || Report(job, BlobError, "UnableToWriteBlob");
}

MagickBooleanType WriteSpz(const ImageInfo* settings, Image* images) {
  Writer writer = {.images = images};
  Job* job = &writer.job;
  const size_t count =
      settings->adjoin ? GetImageListLength(images) - (size_t)GetImageIndexInList(images) : 1;
  const bool done = BeginJob(job, settings, images, &images->exception, "Save/Image") &&
                    ChooseLevel(job) &&
                    (count > 1 && IsAnimation(settings, images) ? EncodeAnimation(&writer, count)
                                                                : EncodePages(&writer, count)) &&
                    WriteFile(job, &writer.file);
  ReleasePage(&writer.later);
  RelinquishMagickMemory(writer.file.data);
  return done ? MagickTrue : MagickFalse;
}
