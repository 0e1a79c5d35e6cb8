/* stb_image's functions with .spz added, for C99 and C++. Each has the name of its model with
 * splaypix_ before it, and the same contract. Other formats are handed on to stb_image.
 *
 * A .spz file gives what stb_image gives for the same image as a PNG. stb_image's settings apply,
 * such as the vertical flip and STBI_MALLOC, and stbi_image_free() frees the pixels. It must have
 * its PNG reader. In a FILE or a stream, a .spz file reaches to the end.
 *
 * Link splaypix_decoder or splaypix. Before including this, you may define:
 *
 *   SPLAYPIX_STB_REPLACE  so that the names without splaypix_ mean these functions
 *   SPLAYPIX_STB_THREADS  as `threads` in splaypix_options; by default one per processor */
#ifndef SPLAYPIX_STB_H_
#define SPLAYPIX_STB_H_
/* NOLINTBEGIN(modernize-use-nullptr): this is also C */

#ifndef STBI_INCLUDE_STB_IMAGE_H
#include <stb_image.h>
#endif

#ifndef SPLAYPIX_STB_THREADS
#define SPLAYPIX_STB_THREADS 0
#endif

#include <splaypix/detail/stb_request.h>

/* A sentence such as "block 3 is damaged" if a .spz file failed last, in a call from this thread
 * and this source file. Otherwise stb_image's reason, which for a .spz file is an unknown type. */
static inline const char* splaypix_stbi_failure_reason(void) {
  const splaypix_stb_failure* failure = splaypix_stb_last_failure();
  const char* reason = stbi_failure_reason();
  const int is_ours = failure->error.status != SPLAYPIX_OK && failure->stb_reason == reason;
  return is_ours ? failure->error.message : reason;
}

/* ---- From memory and from callbacks ---- */

static inline stbi_uc* splaypix_stbi_load_from_memory(const stbi_uc* data, int size, int* x, int* y,
                                                      int* channels, int desired) {
  const splaypix_stb_request request =
      splaypix_stb_begin(SPLAYPIX_STB_LOAD, x, y, channels, desired);
  return (stbi_uc*)splaypix_stb_from_memory(request, data, size).pixels;
}

static inline stbi_uc* splaypix_stbi_load_from_callbacks(const stbi_io_callbacks* io, void* user,
                                                         int* x, int* y, int* channels,
                                                         int desired) {
  const splaypix_stb_request request =
      splaypix_stb_begin(SPLAYPIX_STB_LOAD, x, y, channels, desired);
  return (stbi_uc*)splaypix_stb_from_callbacks(request, io, user).pixels;
}

static inline stbi_us* splaypix_stbi_load_16_from_memory(const stbi_uc* data, int size, int* x,
                                                         int* y, int* channels, int desired) {
  const splaypix_stb_request request =
      splaypix_stb_begin(SPLAYPIX_STB_LOAD_16, x, y, channels, desired);
  return (stbi_us*)splaypix_stb_from_memory(request, data, size).pixels;
}

static inline stbi_us* splaypix_stbi_load_16_from_callbacks(const stbi_io_callbacks* io, void* user,
                                                            int* x, int* y, int* channels,
                                                            int desired) {
  const splaypix_stb_request request =
      splaypix_stb_begin(SPLAYPIX_STB_LOAD_16, x, y, channels, desired);
  return (stbi_us*)splaypix_stb_from_callbacks(request, io, user).pixels;
}

static inline int splaypix_stbi_info_from_memory(const stbi_uc* data, int size, int* x, int* y,
                                                 int* channels) {
  const splaypix_stb_request request = splaypix_stb_begin(SPLAYPIX_STB_INFO, x, y, channels, 0);
  return splaypix_stb_from_memory(request, data, size).is_true;
}

static inline int splaypix_stbi_info_from_callbacks(const stbi_io_callbacks* io, void* user, int* x,
                                                    int* y, int* channels) {
  const splaypix_stb_request request = splaypix_stb_begin(SPLAYPIX_STB_INFO, x, y, channels, 0);
  return splaypix_stb_from_callbacks(request, io, user).is_true;
}

static inline int splaypix_stbi_is_16_bit_from_memory(const stbi_uc* data, int size) {
  const splaypix_stb_request request =
      splaypix_stb_begin(SPLAYPIX_STB_IS_16_BIT, NULL, NULL, NULL, 0);
  return splaypix_stb_from_memory(request, data, size).is_true;
}

static inline int splaypix_stbi_is_16_bit_from_callbacks(const stbi_io_callbacks* io, void* user) {
  const splaypix_stb_request request =
      splaypix_stb_begin(SPLAYPIX_STB_IS_16_BIT, NULL, NULL, NULL, 0);
  return splaypix_stb_from_callbacks(request, io, user).is_true;
}

#ifndef STBI_NO_LINEAR

static inline float* splaypix_stbi_loadf_from_memory(const stbi_uc* data, int size, int* x, int* y,
                                                     int* channels, int desired) {
  const splaypix_stb_request request =
      splaypix_stb_begin(SPLAYPIX_STB_LOADF, x, y, channels, desired);
  return (float*)splaypix_stb_from_memory(request, data, size).pixels;
}

static inline float* splaypix_stbi_loadf_from_callbacks(const stbi_io_callbacks* io, void* user,
                                                        int* x, int* y, int* channels,
                                                        int desired) {
  const splaypix_stb_request request =
      splaypix_stb_begin(SPLAYPIX_STB_LOADF, x, y, channels, desired);
  return (float*)splaypix_stb_from_callbacks(request, io, user).pixels;
}

#endif /* STBI_NO_LINEAR */

/* ---- From files ---- */

#ifndef STBI_NO_STDIO

static inline stbi_uc* splaypix_stbi_load(const char* path, int* x, int* y, int* channels,
                                          int desired) {
  const splaypix_stb_request request =
      splaypix_stb_begin(SPLAYPIX_STB_LOAD, x, y, channels, desired);
  return (stbi_uc*)splaypix_stb_from_path(request, path).pixels;
}

static inline stbi_uc* splaypix_stbi_load_from_file(FILE* file, int* x, int* y, int* channels,
                                                    int desired) {
  const splaypix_stb_request request =
      splaypix_stb_begin(SPLAYPIX_STB_LOAD, x, y, channels, desired);
  return (stbi_uc*)splaypix_stb_from_file(request, file).pixels;
}

static inline stbi_us* splaypix_stbi_load_16(const char* path, int* x, int* y, int* channels,
                                             int desired) {
  const splaypix_stb_request request =
      splaypix_stb_begin(SPLAYPIX_STB_LOAD_16, x, y, channels, desired);
  return (stbi_us*)splaypix_stb_from_path(request, path).pixels;
}

static inline stbi_us* splaypix_stbi_load_from_file_16(FILE* file, int* x, int* y, int* channels,
                                                       int desired) {
  const splaypix_stb_request request =
      splaypix_stb_begin(SPLAYPIX_STB_LOAD_16, x, y, channels, desired);
  return (stbi_us*)splaypix_stb_from_file(request, file).pixels;
}

static inline int splaypix_stbi_info(const char* path, int* x, int* y, int* channels) {
  const splaypix_stb_request request = splaypix_stb_begin(SPLAYPIX_STB_INFO, x, y, channels, 0);
  return splaypix_stb_from_path(request, path).is_true;
}

static inline int splaypix_stbi_info_from_file(FILE* file, int* x, int* y, int* channels) {
  const splaypix_stb_request request = splaypix_stb_begin(SPLAYPIX_STB_INFO, x, y, channels, 0);
  return splaypix_stb_from_file(request, file).is_true;
}

static inline int splaypix_stbi_is_16_bit(const char* path) {
  const splaypix_stb_request request =
      splaypix_stb_begin(SPLAYPIX_STB_IS_16_BIT, NULL, NULL, NULL, 0);
  return splaypix_stb_from_path(request, path).is_true;
}

static inline int splaypix_stbi_is_16_bit_from_file(FILE* file) {
  const splaypix_stb_request request =
      splaypix_stb_begin(SPLAYPIX_STB_IS_16_BIT, NULL, NULL, NULL, 0);
  return splaypix_stb_from_file(request, file).is_true;
}

#ifndef STBI_NO_LINEAR

static inline float* splaypix_stbi_loadf(const char* path, int* x, int* y, int* channels,
                                         int desired) {
  const splaypix_stb_request request =
      splaypix_stb_begin(SPLAYPIX_STB_LOADF, x, y, channels, desired);
  return (float*)splaypix_stb_from_path(request, path).pixels;
}

static inline float* splaypix_stbi_loadf_from_file(FILE* file, int* x, int* y, int* channels,
                                                   int desired) {
  const splaypix_stb_request request =
      splaypix_stb_begin(SPLAYPIX_STB_LOADF, x, y, channels, desired);
  return (float*)splaypix_stb_from_file(request, file).pixels;
}

#endif /* STBI_NO_LINEAR */

#endif /* STBI_NO_STDIO */

#ifdef SPLAYPIX_STB_REPLACE
#define stbi_failure_reason splaypix_stbi_failure_reason
#define stbi_info splaypix_stbi_info
#define stbi_info_from_callbacks splaypix_stbi_info_from_callbacks
#define stbi_info_from_file splaypix_stbi_info_from_file
#define stbi_info_from_memory splaypix_stbi_info_from_memory
#define stbi_is_16_bit splaypix_stbi_is_16_bit
#define stbi_is_16_bit_from_callbacks splaypix_stbi_is_16_bit_from_callbacks
#define stbi_is_16_bit_from_file splaypix_stbi_is_16_bit_from_file
#define stbi_is_16_bit_from_memory splaypix_stbi_is_16_bit_from_memory
#define stbi_load splaypix_stbi_load
#define stbi_load_16 splaypix_stbi_load_16
#define stbi_load_16_from_callbacks splaypix_stbi_load_16_from_callbacks
#define stbi_load_16_from_memory splaypix_stbi_load_16_from_memory
#define stbi_load_from_callbacks splaypix_stbi_load_from_callbacks
#define stbi_load_from_file splaypix_stbi_load_from_file
#define stbi_load_from_file_16 splaypix_stbi_load_from_file_16
#define stbi_load_from_memory splaypix_stbi_load_from_memory
#define stbi_loadf splaypix_stbi_loadf
#define stbi_loadf_from_callbacks splaypix_stbi_loadf_from_callbacks
#define stbi_loadf_from_file splaypix_stbi_loadf_from_file
#define stbi_loadf_from_memory splaypix_stbi_loadf_from_memory
#endif

/* NOLINTEND(modernize-use-nullptr) */
#endif /* SPLAYPIX_STB_H_ */
