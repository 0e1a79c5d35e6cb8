// What the parts of the ImageMagick 6 coder share.
#pragma once

#include <magick/MagickCore.h>
#include <splaypix/splaypix.h>
#include <stdbool.h>
#include <string.h>

_Static_assert(sizeof(Quantum) == 2, "the coder is for ImageMagick's Q16 without HDRI");

// Every coder uses these. MagickCore exports them, but does not install their header.
typedef enum { kReadBinaryBlob = 2, kWriteBinaryBlob = 4 } BlobMode;
MagickBooleanType OpenBlob(const ImageInfo* settings, Image* image, BlobMode mode,
                           ExceptionInfo* exception);
MagickBooleanType CloseBlob(Image* image);
ssize_t ReadBlob(Image* image, size_t size, unsigned char* data);
ssize_t WriteBlob(Image* image, size_t size, const unsigned char* data);

// One reading or writing of a file. The functions that take it and return false have reported why.
typedef struct {
  const ImageInfo* settings;
  ExceptionInfo* exception;
  Image* first;  // of the list; it has the file's name, and the monitor of progress
  const char* progress_tag;
  splaypix_options options;
  splaypix_error error;
} Job;

// Bytes that grow, from ImageMagick's allocator.
typedef struct {
  uint8_t* data;
  size_t size, capacity;
} Buffer;

// How interleaved samples from 0 to `maxval` lie in memory, as for SPLAYPIX_STORED.
typedef struct {
  splaypix_colour_model model;  // grey, RGB, CMYK or Lab
  bool alpha;
  uint32_t maxval;
} Layout;

// ---- coder.c ----

bool BeginJob(Job* job, const ImageInfo* settings, Image* first, ExceptionInfo* exception,
              const char* progress_tag);
// Raises ImageMagick's exception with the file's name, and returns false.
bool Report(const Job* job, ExceptionType severity, const char* reason);
// Whether a call of the library that was given `&job->error` succeeded.
bool Succeeded(const Job* job, splaypix_status status);
bool Append(const Job* job, Buffer* buffer, const void* data, size_t size);

// ---- pixels.c ----

uint32_t ChannelCount(Layout layout);
// Room for an image's samples, which ImageMagick may put on disk, or NULL.
MemoryInfo* AcquireSamples(const Job* job, const Image* image, Layout layout, size_t* size);
bool ImportSamples(const Job* job, Image* image, Layout layout, const void* samples);
bool ExportSamples(const Job* job, const Image* image, Layout layout, void* samples);
// Finds the layout that keeps the image's colour space, alpha and depth.
bool FindLayout(const Job* job, const Image* image, Layout* layout);

// ---- metadata.c ----

// What a splaypix_image borrows, beside the pixels and the Image's own profiles.
typedef struct {
  unsigned char* png;
  Buffer chunks;  // of splaypix_chunk
  uint8_t exif[26];
} Metadata;

// The image must have its colour space, which may become the linear one of its kind.
bool ReadMetadata(Job* job, const splaypix_reader* reader, size_t index, Image* image);
bool DescribeMetadata(const Job* job, const Image* image, Metadata* held, splaypix_image* out);
void ReleaseMetadata(Metadata* held);

// ---- reader.c and writer.c ----

Image* ReadSpz(const ImageInfo* settings, ExceptionInfo* exception);
MagickBooleanType WriteSpz(const ImageInfo* settings, Image* images);
