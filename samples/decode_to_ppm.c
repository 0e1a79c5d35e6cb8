/* decode_to_ppm IN.spz OUT.ppm: the first image as RGB of 8 or 16 bits. PPM has no alpha. */
#include <errno.h>
#include <splaypix/splaypix.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void Check(int ok, const char* name, const char* cause) {
  if (ok) return;
  fprintf(stderr, "%s: %s\n", name, cause ? cause : strerror(errno));
  exit(1);
}

int main(int argc, char** argv) {
  Check(argc == 3, "usage", "decode_to_ppm IN.spz OUT.ppm");
  FILE* in = fopen(argv[1], "rb");
  Check(in && fseek(in, 0, SEEK_END) == 0, argv[1], NULL);
  const size_t size = (size_t)ftell(in);
  void* file = malloc(size + 1);
  rewind(in);
  Check(file && fread(file, 1, size, in) == size && fclose(in) == 0, argv[1], NULL);

  splaypix_reader* reader = NULL;
  splaypix_error error;
  splaypix_info info = {.struct_size = sizeof info};
  Check(!splaypix_open(file, size, NULL, &reader, &error), argv[1], error.message);
  Check(!splaypix_get_info(reader, 0, &info, &error), argv[1], error.message);
  const int deep = info.maxval > 255;
  const splaypix_format format = deep ? SPLAYPIX_RGB16 : SPLAYPIX_RGB8;
  const size_t bytes = (size_t)info.width * info.height * splaypix_pixel_size(format, &info);
  uint16_t* pixels = malloc(bytes);
  Check(pixels != NULL, argv[1], NULL);
  Check(!splaypix_decode(reader, 0, NULL, format, pixels, bytes, 0, NULL, &error), argv[1],
        error.message);
  splaypix_close(reader);
  free(file);

  if (info.has_alpha) fprintf(stderr, "%s: alpha is dropped\n", argv[1]);
  for (size_t i = 0; deep && i < bytes / 2; ++i) { /* PPM has the high byte first. */
    memcpy(&pixels[i], (uint8_t[]){pixels[i] >> 8, pixels[i] & 255}, 2);
  }
  FILE* out = fopen(argv[2], "wb");
  Check(out && fprintf(out, "P6\n%u %u\n%d\n", info.width, info.height, deep ? 65535 : 255) > 0 &&
            fwrite(pixels, 1, bytes, out) == bytes && fclose(out) == 0,
        argv[2], NULL);
  free(pixels);
  return 0;
}
