/* Splaypix, a lossless image codec: the C interface. splaypix.hpp wraps it for C++.
 *
 * Threads. Any call may run on any thread, and many may use one reader at once. A callback may be
 * called on any of the working threads, but on one at a time. No thread outlives its call, and if
 * one cannot be started the work goes on with fewer. A call needs at most 64 kB of stack, beside
 * what its callbacks need.
 *
 * The process. The only global state is constant tables, made on first use without a lock and never
 * destroyed. So calls may be made from exit handlers, while another thread exits, and in a child
 * that was forked at any moment. dlclose() leaves the library in place, for the next dlopen(). A
 * failed allocation gives SPLAYPIX_OUT_OF_MEMORY, and the call may be made again.
 *
 * Growth. A struct that begins with `struct_size` may gain fields at its end. Set that field to the
 * struct's size and all others that you do not need to zero, which always means the default:
 *
 *     splaypix_options options = {.struct_size = sizeof options, .threads = 1};
 *
 * Later versions may add values to the enumerations. The other structs never change. */
#ifndef SPLAYPIX_SPLAYPIX_H_
#define SPLAYPIX_SPLAYPIX_H_

#include <stddef.h>
#include <stdint.h>

#if defined(SPLAYPIX_EXPORTS) /* only while the Windows libraries are built */
#define SPLAYPIX_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define SPLAYPIX_API __attribute__((visibility("default")))
#else
#define SPLAYPIX_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Errors ---- */

typedef int32_t splaypix_status;
enum {
  SPLAYPIX_OK = 0,
  SPLAYPIX_INVALID_ARGUMENT = 1,
  SPLAYPIX_WRONG_FORMAT = 2, /* not a Splaypix file */
  SPLAYPIX_DAMAGED = 3,
  SPLAYPIX_UNSUPPORTED = 4, /* written by a newer version, or bands that cannot be given as asked */
  SPLAYPIX_LIMIT = 5,
  SPLAYPIX_CANCELLED = 6,
  SPLAYPIX_WRITE_FAILED = 7,
  SPLAYPIX_OUT_OF_MEMORY = 8,
  SPLAYPIX_INTERNAL = 9
};

/* Every function that returns a status also fills this in, unless given NULL. */
typedef struct splaypix_error {
  splaypix_status status;
  char message[252]; /* a sentence such as "block 3 is damaged"; empty on success */
} splaypix_error;

/* ---- Pixels ---- */

/* The order of the samples in memory. Samples of 16 bits are in the machine's byte order and need
 * no alignment. Alpha is not premultiplied. Neither gamma nor a profile is ever applied.
 *
 * SPLAYPIX_STORED is exactly what the file holds: `channels` samples from 0 to `maxval`, of one
 * byte each up to maxval 255 and else of two; indices if there is a palette. The other formats look
 * up the palette and the transparent colour, scale to their full range, and drop alpha if they have
 * no room for it. The grey ones are only for grey images, and none is for band images. */
typedef int32_t splaypix_format;
enum {
  SPLAYPIX_STORED = 0,
  SPLAYPIX_GREY8 = 1,
  SPLAYPIX_RGB8 = 2,
  SPLAYPIX_BGR8 = 3,
  SPLAYPIX_RGBA8 = 4,
  SPLAYPIX_BGRA8 = 5,
  SPLAYPIX_GREY16 = 6,
  SPLAYPIX_RGB16 = 7,
  SPLAYPIX_BGR16 = 8,
  SPLAYPIX_RGBA16 = 9,
  SPLAYPIX_BGRA16 = 10
};

/* An ordinary image is grey or RGB, perhaps with alpha, or has a palette; its samples are unsigned
 * and have up to 16 bits. Any other is a band image. Its samples are interleaved too, and each
 * takes the least of 1, 2, 4 or 8 bytes that holds its bits, as the C type of that size does. */
enum { SPLAYPIX_MAX_BANDS = 4096 };

typedef int32_t splaypix_sample_type;
enum {
  SPLAYPIX_UNSIGNED = 0, /* 1 to 64 bits */
  SPLAYPIX_SIGNED = 1,   /* 1 to 64 bits */
  SPLAYPIX_FLOAT = 2     /* IEEE 754 of 16, 32 or 64 bits, all of which are kept */
};

/* What the first channels stand for. Alpha, if there is any, comes next, and then other bands. */
typedef int32_t splaypix_colour_model;
enum {
  /* Only for encoding: grey, grey and alpha, RGB or RGBA by the number of channels, or else none.
   */
  SPLAYPIX_MODEL_DEFAULT = 0,
  SPLAYPIX_MODEL_NONE = 1, /* just bands, or indices */
  SPLAYPIX_MODEL_GREY = 2,
  SPLAYPIX_MODEL_RGB = 3,
  SPLAYPIX_MODEL_CMYK = 4, /* 0 is no ink */
  SPLAYPIX_MODEL_LAB = 5   /* as in TIFF's CIELab: a and b are signed, even in an unsigned type */
};

typedef struct splaypix_rect {
  uint32_t x, y, width, height;
} splaypix_rect;

typedef struct splaypix_bytes {
  const uint8_t* data;
  size_t size;
} splaypix_bytes;

/* Metadata of any source is held as PNG chunks, in PNG's layout. */
typedef struct splaypix_chunk {
  char type[5];         /* four letters and a terminator, such as "tEXt" */
  uint8_t after_pixels; /* whether a PNG has it after the image data */
  splaypix_bytes data;
} splaypix_chunk;

/* ---- Options ---- */

typedef int32_t splaypix_level;
enum {
  SPLAYPIX_LEVEL_DEFAULT = 0,
  SPLAYPIX_LEVEL_FAST = 1,
  SPLAYPIX_LEVEL_MAX = 2,
  SPLAYPIX_LEVEL_TUNED = 3 /* between default and max in size; decodes as fast as default */
};

typedef int32_t splaypix_tile_kind;
enum { SPLAYPIX_TILE_OTHER = 0, SPLAYPIX_TILE_PHOTO = 1, SPLAYPIX_TILE_DRAWN = 2 };

/* Bits, for what was done to a tile's pixels before they were coded. Later versions may add more.
 */
typedef uint32_t splaypix_transforms;
enum {
  SPLAYPIX_TRANSFORM_INSET = 1,       /* cut out, and coded as an image of their own */
  SPLAYPIX_TRANSFORM_ENLARGED = 2,    /* repeated rows and columns dropped */
  SPLAYPIX_TRANSFORM_JFIF = 4,        /* turned back into the planes of a JPEG */
  SPLAYPIX_TRANSFORM_DIFFERENCES = 8, /* replaced by their differences */
  /* In a frame: */
  SPLAYPIX_TRANSFORM_UNCHANGED = 16, /* copied from the same place in earlier frames */
  SPLAYPIX_TRANSFORM_MOVED = 32,     /* copied from elsewhere in them */
  SPLAYPIX_TRANSFORM_PREDICTED = 64, /* coded with their help */
  /* In a band image or a stack: */
  SPLAYPIX_TRANSFORM_BANDS = 128 /* mapped onto planes, less what earlier bands or pages predict */
};

/* How a part of an image was coded. The library owns it, and may add fields at its end. */
typedef struct splaypix_tile {
  splaypix_rect bounds;
  splaypix_tile_kind kind;
  uint32_t bits; /* close to the bits spent on it */
  /* The Hilbert curve through the tile fills a square, which may reach past `bounds`. It enters and
   * leaves at these two neighbouring corners. They are equal where the tile has no such path. */
  uint32_t entry_x, entry_y, exit_x, exit_y;
  splaypix_transforms transforms;
} splaypix_tile;

/* NULL stands for all the defaults. */
typedef struct splaypix_options {
  size_t struct_size;
  uint32_t threads;     /* by default one per processor; 1 starts no thread */
  splaypix_level level; /* for encoding */
  /* For opening and encoding, over all the images and frames in a file. They are checked before
   * allocating. */
  uint64_t max_pixels;         /* by default 2^30 */
  uint64_t max_metadata_bytes; /* by default 2^30 */
  uint64_t max_images;         /* by default 65536 */
  /* Told the pixels done, at the start, after each block and during training. Returns 0 to go on,
   * else cancels. */
  int (*on_progress)(void* user, uint64_t done, uint64_t total);
  /* Told of each tile in the blocks that are decoded, in no particular order. */
  void (*on_tile)(void* user, const splaypix_tile* tile);
  void* user;
  /* For opening. Unless it is set, a file with a band image is refused as SPLAYPIX_UNSUPPORTED, so
   * that a program meets only the images that it was written for. */
  uint32_t accept_bands;
  /* For opening and encoding, by a caller that holds one image at a time: `max_pixels` is then for
   * each. Either way, a pixel of more than 8 bytes counts once for every 8 that it begins. */
  uint32_t page_by_page;
} splaypix_options;

/* ---- Decoding ---- */

typedef struct splaypix_reader splaypix_reader;

typedef struct splaypix_info {
  size_t struct_size;
  uint32_t width, height;
  uint32_t channels;     /* 1 grey or index, 2 grey and alpha, 3 RGB, 4 RGBA; or the bands */
  uint32_t maxval;       /* 1 to 65535; 0 in a band image, and only there */
  uint32_t palette_size; /* 0 unless the samples are indices */
  uint32_t has_alpha;    /* from a channel, the palette or a transparent colour */
  uint32_t orientation;  /* Exif's, 1 to 8; 1 is upright. Decoding does not apply it. */
  uint32_t max_error;    /* by which a colour sample may differ from the source; 0 is lossless */
  size_t chunk_count;
  splaypix_sample_type sample_type;
  uint32_t sample_bits; /* in an ordinary image, those that `maxval` needs */
  uint32_t sample_size; /* in bytes */
  splaypix_colour_model colour_model;
} splaypix_info;

typedef int32_t splaypix_metadata;
enum {
  SPLAYPIX_ICC_PROFILE = 0,
  SPLAYPIX_EXIF = 1,   /* from the TIFF header on */
  SPLAYPIX_PALETTE = 2 /* R, G, B and A of each colour, a byte each */
};

/* Such as "1.0.0". */
SPLAYPIX_API const char* splaypix_version(void);

/* Whether the data starts as a Splaypix file does. Eight bytes are enough. */
SPLAYPIX_API int splaypix_has_signature(const void* data, size_t size);

/* Reads the headers and metadata of a whole file, and checks that no block is missing. The data is
 * not copied, and must stay until splaypix_close(). On failure `*reader` is NULL. */
SPLAYPIX_API splaypix_status splaypix_open(const void* data, size_t size,
                                           const splaypix_options* options,
                                           splaypix_reader** reader, splaypix_error* error);

/* Accepts NULL. */
SPLAYPIX_API void splaypix_close(splaypix_reader* reader);

/* At least 1. Images are numbered from 0. */
SPLAYPIX_API size_t splaypix_image_count(const splaypix_reader* reader);

/* Set `info->struct_size` first. */
SPLAYPIX_API splaypix_status splaypix_get_info(const splaypix_reader* reader, size_t image,
                                               splaypix_info* info, splaypix_error* error);

/* The size is 0 where the image has none. The bytes, here and in a chunk, belong to the reader. */
SPLAYPIX_API splaypix_status splaypix_get_metadata(const splaypix_reader* reader, size_t image,
                                                   splaypix_metadata which, splaypix_bytes* bytes,
                                                   splaypix_error* error);

SPLAYPIX_API splaypix_status splaypix_get_chunk(const splaypix_reader* reader, size_t image,
                                                size_t index, splaypix_chunk* chunk,
                                                splaypix_error* error);

/* The bytes in one pixel, or 0 for an unknown format. Only SPLAYPIX_STORED needs `info`. */
SPLAYPIX_API size_t splaypix_pixel_size(splaypix_format format, const splaypix_info* info);

/* Decodes a region, or the whole image for NULL, into the `size` bytes at `pixels`. Only the blocks
 * that meet the region are read, and each is checked against its checksums.
 *
 * `stride` is the bytes from one row to the next; 0 means no padding, and a negative one puts the
 * bottom row first. Padding is left untouched. After a failure the rows hold nothing of use.
 *
 * A page of a stack may need up to seven before it. The reader remembers the last, so that pages
 * which are decoded in order cost once each. */
SPLAYPIX_API splaypix_status splaypix_decode(const splaypix_reader* reader, size_t image,
                                             const splaypix_rect* region, splaypix_format format,
                                             void* pixels, size_t size, ptrdiff_t stride,
                                             const splaypix_options* options,
                                             splaypix_error* error);

/* ---- Animations ---- */

/* splaypix_decode() gives an animation's first frame, or the still that an animated PNG has for
 * programs that do not play it. A player gives every frame as a viewer shows it, and holds a few
 * canvases however many there are. It is for one thread at a time; a reader may have many. */
typedef struct splaypix_player splaypix_player;

/* In seconds. Browsers show a frame of up to 10 ms for 100 ms. */
typedef struct splaypix_delay {
  uint16_t numerator, denominator;
} splaypix_delay;

/* The reader must stay open for as long as the player is used. On failure `*player` is NULL. */
SPLAYPIX_API splaypix_status splaypix_open_player(const splaypix_reader* reader, size_t image,
                                                  splaypix_player** player, splaypix_error* error);

/* Accepts NULL. */
SPLAYPIX_API void splaypix_close_player(splaypix_player* player);

/* A still has one frame. Frames are numbered from 0. */
SPLAYPIX_API size_t splaypix_frame_count(const splaypix_player* player);

/* How often the animation is played through. 0 is for ever. */
SPLAYPIX_API uint32_t splaypix_play_count(const splaypix_player* player);

/* How long a frame is shown. */
SPLAYPIX_API splaypix_status splaypix_get_delay(const splaypix_player* player, size_t frame,
                                                splaypix_delay* delay, splaypix_error* error);

/* As splaypix_decode(), for a whole frame in an RGB or RGBA format. Frames may be transparent even
 * where the first is not. The next frame in turn costs least; any other is decoded from the key
 * frame before it. `on_tile` hears of the frame's own rectangle, which may reach past the image. */
SPLAYPIX_API splaypix_status splaypix_decode_frame(splaypix_player* player, size_t frame,
                                                   splaypix_format format, void* pixels,
                                                   size_t size, ptrdiff_t stride,
                                                   const splaypix_options* options,
                                                   splaypix_error* error);

/* ---- Encoding: not in the decode-only library ---- */

typedef struct splaypix_image {
  size_t struct_size;
  uint32_t width, height;
  splaypix_format format;
  uint32_t channels; /* only for SPLAYPIX_STORED */
  uint32_t maxval;   /* only for SPLAYPIX_STORED; by default 255 */
  splaypix_bytes pixels;
  ptrdiff_t stride; /* as in splaypix_decode() */
  /* As from splaypix_get_metadata(). A palette makes the one 8-bit channel hold indices. Each of
   * the three takes the place of the chunks that say the same. */
  splaypix_bytes icc_profile, exif, palette;
  const splaypix_chunk* chunks;
  size_t chunk_count;
  /* Only for SPLAYPIX_STORED, in place of `maxval`, and only if `sample_bits` is set. There may
   * then be up to SPLAYPIX_MAX_BANDS channels. The image is stored as an ordinary one if it is one.
   */
  splaypix_sample_type sample_type;
  uint32_t sample_bits;
  splaypix_colour_model colour_model;
  uint32_t has_alpha; /* not for SPLAYPIX_MODEL_DEFAULT */
  /* For a file of several images, of which this is page 0. `get_page` is asked once for each later
   * one, in order, when the last is no longer needed; it returns 0 to go on, else cancels. Pages
   * may differ in everything. One of the same size and type as the last is coded with its help, and
   * the progress of each is told by itself. These three fields count only in page 0. */
  size_t page_count; /* by default 1 */
  int (*get_page)(void* user, size_t page, const struct splaypix_image** image);
  void* user;
} splaypix_image;

/* Hands the file to `write` in order, as its blocks are finished. `write` returns 0 on success.
 * After a failure it may have had a part of the file. */
SPLAYPIX_API splaypix_status splaypix_encode(
    const splaypix_image* image, const splaypix_options* options,
    int (*write)(void* user, const void* data, size_t size), void* user, splaypix_error* error);

typedef struct splaypix_animation {
  size_t struct_size;
  size_t frame_count;           /* with the first */
  const splaypix_delay* delays; /* one for each frame */
  uint32_t play_count;          /* 0 is for ever */
  /* Gives a whole picture with the size, format, stride and palette of the first, which must last
   * until the next call. The frames from 1 on are asked for in order twice, first to find what
   * changes, and must be the same both times. Returns 0 to go on, else cancels. */
  int (*get_frame)(void* user, size_t frame, splaypix_bytes* pixels);
  void* user;
} splaypix_animation;

/* As splaypix_encode(). `first` is the first frame, and has the metadata. */
SPLAYPIX_API splaypix_status splaypix_encode_animation(
    const splaypix_image* first, const splaypix_animation* animation,
    const splaypix_options* options, int (*write)(void* user, const void* data, size_t size),
    void* user, splaypix_error* error);

/* The whole file, to be released with splaypix_free(). On failure `*file` is empty. */
SPLAYPIX_API splaypix_status splaypix_encode_to_memory(const splaypix_image* image,
                                                       const splaypix_options* options,
                                                       splaypix_bytes* file, splaypix_error* error);

/* Releases a file from splaypix_encode_to_memory(), and leaves it empty. Accepts NULL. */
SPLAYPIX_API void splaypix_free(splaypix_bytes* file);

#ifdef __cplusplus
}
#endif

#endif /* SPLAYPIX_SPLAYPIX_H_ */
