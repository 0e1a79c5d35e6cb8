// Reading. Each frame of each image in a file becomes one of ImageMagick's images, a "scene".
#include "coder.h"

// One image of a file.
typedef struct {
  const splaypix_reader* reader;
  size_t index;
  splaypix_info info;
  splaypix_player* player;  // only for an animation
} Source;

// Finds the layout of the stored samples, where ImageMagick's pixels can hold every one.
static bool FindStoredLayout(const splaypix_info* info, Layout* layout) {
  if (info->sample_type != SPLAYPIX_UNSIGNED || info->sample_bits > 16) return false;
  *layout = (Layout){
      .model = info->colour_model == SPLAYPIX_MODEL_NONE ? SPLAYPIX_MODEL_GREY : info->colour_model,
      .alpha = info->has_alpha,
      .maxval = info->maxval != 0 ? info->maxval : (1U << info->sample_bits) - 1};
  return info->maxval != 0 ||
         (info->colour_model <= SPLAYPIX_MODEL_LAB && info->channels == ChannelCount(*layout));
}

static ColorspaceType ColorspaceOf(const splaypix_info* info) {
  if (info->colour_model == SPLAYPIX_MODEL_CMYK) return CMYKColorspace;
  if (info->colour_model == SPLAYPIX_MODEL_LAB) return LabColorspace;
  return info->channels <= 2 && info->palette_size == 0 ? GRAYColorspace : sRGBColorspace;
}

// Whether the user asked for the scene, as in "file.spz[2]". A negative number counts from the end,
// which is not known yet. ImageMagick picks by position, so the others stay in the list undecoded.
static bool IsWanted(const ImageInfo* settings, size_t scene) {
  return settings->number_scenes == 0 || (ssize_t)settings->scene < 0 ||
         (scene >= settings->scene && scene - settings->scene < settings->number_scenes);
}

static bool Decode(Job* job, const Source* source, size_t frame, Layout layout, Image* image) {
  if (!SetImageExtent(image, image->columns, image->rows)) {  // which applies the limits
    InheritException(job->exception, &image->exception);
    return false;
  }
  const splaypix_info* info = &source->info;
  splaypix_format format = SPLAYPIX_STORED;
  if (source->player || info->palette_size != 0 || info->channels != ChannelCount(layout)) {
    const bool is_8_bit = info->palette_size != 0 || info->maxval == 255;
    format = is_8_bit ? SPLAYPIX_RGBA8 : SPLAYPIX_RGBA16;
    layout = (Layout){SPLAYPIX_MODEL_RGB, true, is_8_bit ? 255 : 65535};
  }
  size_t size;
  MemoryInfo* memory = AcquireSamples(job, image, layout, &size);
  if (!memory) return false;
  void* samples = GetVirtualMemoryBlob(memory);
  const splaypix_status status =
      source->player ? splaypix_decode_frame(source->player, frame, format, samples, size, 0,
                                             &job->options, &job->error)
                     : splaypix_decode(source->reader, source->index, NULL, format, samples, size,
                                       0, &job->options, &job->error);
  const bool done = Succeeded(job, status) && ImportSamples(job, image, layout, samples);
  RelinquishVirtualMemory(memory);
  if (done && source->player &&
      !image->matte) {  // a frame may be transparent where the first is not
    image->matte = MagickTrue;
    if (IsOpaqueImage(image, job->exception)) image->matte = MagickFalse;
  }
  return done;
}

static bool SetTiming(Job* job, const splaypix_player* player, size_t frame, Image* image) {
  splaypix_delay delay;
  if (!Succeeded(job, splaypix_get_delay(player, frame, &delay, &job->error))) return false;
  // Much of ImageMagick takes a tick for a hundredth of a second, so it is one where it can be.
  image->ticks_per_second =
      100 * delay.numerator % delay.denominator == 0 ? 100 : delay.denominator;
  image->delay = (size_t)image->ticks_per_second * delay.numerator / delay.denominator;
  image->iterations = splaypix_play_count(player);
  image->dispose = BackgroundDispose;  // every frame is a whole picture
  return true;
}

static bool ReadScene(Job* job, const Source* source, size_t frame, Image* image) {
  const splaypix_info* info = &source->info;
  image->columns = info->width;
  image->rows = info->height;
  if (!IsWanted(job->settings, image->scene)) return true;
  Layout layout;
  if (!FindStoredLayout(info, &layout)) {
    return Report(job, CoderError,
                  "ImageMagick holds only grey, RGB, CMYK and Lab of up to 16 unsigned bits");
  }
  image->depth = info->palette_size != 0 ? 8 : info->sample_bits;
  image->matte = info->has_alpha ? MagickTrue : MagickFalse;
  image->colorspace = ColorspaceOf(info);
  if (info->orientation > 1) image->orientation = (OrientationType)info->orientation;
  return ReadMetadata(job, source->reader, source->index, image) &&
         (!source->player || SetTiming(job, source->player, frame, image)) &&
         (job->settings->ping || Decode(job, source, frame, layout, image));
}

// Adds an image to the list, unless it is for the first scene, and makes it `*last`.
static bool AddScene(const Job* job, size_t scene, Image** last) {
  if (scene == 0) return true;
  if (!AcquireMagickResource(ListLengthResource, scene + 1)) {
    return Report(job, ResourceLimitError, "ListLengthExceedsLimit");
  }
  AcquireNextImage(job->settings, *last);
  if (!GetNextImageInList(*last)) return Report(job, ResourceLimitError, "MemoryAllocationFailed");
  *last = GetNextImageInList(*last);
  return true;
}

static bool OpenSource(Job* job, Source* source) {
  source->info.struct_size = sizeof source->info;
  if (!Succeeded(job,
                 splaypix_get_info(source->reader, source->index, &source->info, &job->error))) {
    return false;
  }
  if (source->info.maxval == 0) return true;  // band images are never animated
  if (!Succeeded(
          job, splaypix_open_player(source->reader, source->index, &source->player, &job->error))) {
    return false;
  }
  if (splaypix_frame_count(source->player) == 1) {
    splaypix_close_player(source->player);
    source->player = NULL;
  }
  return true;
}

static bool ReadScenes(Job* job, const splaypix_reader* reader) {
  Image* last = job->first;
  size_t scene = 0;
  bool sound = true;
  for (size_t index = 0; sound && index < splaypix_image_count(reader); ++index) {
    Source source = {.reader = reader, .index = index};
    sound = OpenSource(job, &source);
    const size_t frames = source.player ? splaypix_frame_count(source.player) : 1;
    for (size_t frame = 0; sound && frame < frames; ++frame) {
      sound = AddScene(job, scene++, &last) && ReadScene(job, &source, frame, last);
    }
    splaypix_close_player(source.player);
  }
  // If it found none of the wanted scenes, ImageMagick would go on with the undecoded ones.
  const bool has_wanted =
      job->settings->number_scenes == 0 || (ssize_t)job->settings->scene < (ssize_t)scene;
  return sound && (has_wanted || Report(job, OptionError, "InvalidImageIndex"));
}

static bool ReadFile(const Job* job, Buffer* file) {
  unsigned char part[MagickMinBufferExtent];
  bool sound = true;
  for (ssize_t size; sound && (size = ReadBlob(job->first, sizeof part, part)) > 0;) {
    sound = Append(job, file, part, (size_t)size);
  }
  return sound;
}

Image* ReadSpz(const ImageInfo* settings, ExceptionInfo* exception) {
  Image* images = AcquireImage(settings);
  if (!OpenBlob(settings, images, kReadBinaryBlob, exception)) return DestroyImageList(images);
  Job job;
  Buffer file = {0};
  splaypix_reader* reader = NULL;
  const bool done =
      BeginJob(&job, settings, images, exception, "Load/Image") && ReadFile(&job, &file) &&
      Succeeded(&job, splaypix_open(file.data, file.size, &job.options, &reader, &job.error)) &&
      ReadScenes(&job, reader);
  CloseBlob(images);  // not sooner, for the blob knows where `stream` wants the rows
  splaypix_close(reader);
  RelinquishMagickMemory(file.data);
  return done ? images : DestroyImageList(images);
}
