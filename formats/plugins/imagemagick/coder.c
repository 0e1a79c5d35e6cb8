// The module's entry points, and the passing of options and errors.
#include "coder.h"

static int OnProgress(void* user, uint64_t done, uint64_t total) {
  const Job* job = user;
  if (done == 0) return 0;  // ImageMagick counts the last step that is done, from 0
  return !SetImageProgress(job->first, job->progress_tag, (MagickOffsetType)done - 1, total);
}

bool BeginJob(Job* job, const ImageInfo* settings, Image* first, ExceptionInfo* exception,
              const char* progress_tag) {
  *job = (Job){settings, exception, first, progress_tag, {0}, {0}};
  job->options = (splaypix_options){
      .struct_size = sizeof job->options,
      .threads = (uint32_t)GetMagickResourceLimit(ThreadResource),
      .on_progress = first->progress_monitor ? OnProgress : NULL,
      .user = job,
      .accept_bands = 1,
      .page_by_page = 1,  // ImageMagick's own limits hold for the sum
  };
  const char* max_pixels = GetImageOption(settings, "spz:max-pixels");
  if (!max_pixels) return true;
  char* end;
  job->options.max_pixels = strtoull(max_pixels, &end, 10);
  return (*max_pixels >= '1' && *max_pixels <= '9' && *end == '\0') ||
         Report(job, OptionError, "spz:max-pixels must be a positive number");
}

bool Report(const Job* job, ExceptionType severity, const char* reason) {
  ThrowMagickException(job->exception, GetMagickModule(), severity, reason, "`%s'",
                       job->first->filename);
  return false;
}

bool Succeeded(const Job* job, splaypix_status status) {
  switch (status) {
    case SPLAYPIX_OK:
      return true;
    case SPLAYPIX_WRONG_FORMAT:
    case SPLAYPIX_DAMAGED:
      return Report(job, CorruptImageError, job->error.message);
    case SPLAYPIX_LIMIT:
    case SPLAYPIX_OUT_OF_MEMORY:
      return Report(job, ResourceLimitError, job->error.message);
    default:
      return Report(job, CoderError, job->error.message);
  }
}

bool Append(const Job* job, Buffer* buffer, const void* data, size_t size) {
  if (size == 0) return true;
  if (size > buffer->capacity - buffer->size) {
    // On failure this frees the old bytes.
    buffer->data = ResizeQuantumMemory(buffer->data, buffer->size + size, 2);
    buffer->capacity = 2 * (buffer->size + size);
    if (!buffer->data) {
      *buffer = (Buffer){0};
      return Report(job, ResourceLimitError, "MemoryAllocationFailed");
    }
  }
  memcpy(buffer->data + buffer->size, data, size);
  buffer->size += size;
  return true;
}

static MagickBooleanType IsSpz(const unsigned char* start, const size_t size) {
  return splaypix_has_signature(start, size) ? MagickTrue : MagickFalse;
}

__attribute__((visibility("default"))) size_t RegisterSPZImage(void) {
  MagickInfo* format = SetMagickInfo("SPZ");
  format->decoder = ReadSpz;
  format->encoder = WriteSpz;
  format->magick = IsSpz;
  format->description = ConstantString("Splaypix lossless image");
  format->version = ConstantString(splaypix_version());
  format->mime_type = ConstantString("image/x-splaypix");
  format->magick_module = ConstantString("SPZ");
  RegisterMagickInfo(format);
  return MagickImageCoderSignature;
}

__attribute__((visibility("default"))) void UnregisterSPZImage(void) {
  UnregisterMagickInfo("SPZ");
}
