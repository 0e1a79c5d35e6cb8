// What programs built against a release rely on. Lines may be added here, but never changed.
#include <gtest/gtest.h>
#include <splaypix/splaypix.h>

#include <cstdio>
#include <set>
#include <string>
#include <type_traits>
#include <vector>

namespace {

using Names = std::set<std::string>;

Names Exports(const std::string& library) {
  const std::string command = "nm --dynamic --defined-only --just-symbols '" + library + "'";
  FILE* const pipe = popen(command.c_str(), "r");
  Names names;
  for (char name[256]; pipe != nullptr && std::fscanf(pipe, "%255s", name) == 1;)
    names.insert(name);
  EXPECT_EQ(pipe == nullptr ? -1 : pclose(pipe), 0) << command;
  return names;
}

// Compiles only if the function has this type.
#define RELEASED(function, ...) \
  (static_cast<std::add_pointer_t<__VA_ARGS__>>(function) ? #function "@@SPLAYPIX_0" : "")

#define ADDED_IN_1(function, ...) \
  (static_cast<std::add_pointer_t<__VA_ARGS__>>(function) ? #function "@@SPLAYPIX_1" : "")

using Player = const splaypix_player*;
using Reader = const splaypix_reader*;
using Options = const splaypix_options*;
using Error = splaypix_error*;

Names Decoding() {
  return {"SPLAYPIX_0",
          "SPLAYPIX_1",
          ADDED_IN_1(splaypix_open_player, int32_t(Reader, size_t, splaypix_player**, Error)),
          ADDED_IN_1(splaypix_close_player, void(splaypix_player*)),
          ADDED_IN_1(splaypix_frame_count, size_t(Player)),
          ADDED_IN_1(splaypix_play_count, uint32_t(Player)),
          ADDED_IN_1(splaypix_get_delay, int32_t(Player, size_t, splaypix_delay*, Error)),
          ADDED_IN_1(splaypix_decode_frame, int32_t(splaypix_player*, size_t, int32_t, void*,
                                                    size_t, ptrdiff_t, Options, Error)),
          RELEASED(splaypix_version, const char*()),
          RELEASED(splaypix_has_signature, int(const void*, size_t)),
          RELEASED(splaypix_open, int32_t(const void*, size_t, Options, splaypix_reader**, Error)),
          RELEASED(splaypix_close, void(splaypix_reader*)),
          RELEASED(splaypix_image_count, size_t(Reader)),
          RELEASED(splaypix_get_info, int32_t(Reader, size_t, splaypix_info*, Error)),
          RELEASED(splaypix_get_metadata, int32_t(Reader, size_t, int32_t, splaypix_bytes*, Error)),
          RELEASED(splaypix_get_chunk, int32_t(Reader, size_t, size_t, splaypix_chunk*, Error)),
          RELEASED(splaypix_pixel_size, size_t(int32_t, const splaypix_info*)),
          RELEASED(splaypix_decode, int32_t(Reader, size_t, const splaypix_rect*, int32_t, void*,
                                            size_t, ptrdiff_t, Options, Error))};
}

TEST(ReleasedInterface, TheDecoderExportsExactlyItsFunctions) {
  EXPECT_EQ(Exports(DECODER_LIBRARY), Decoding());
}

TEST(ReleasedInterface, TheLibraryExportsExactlyItsFunctions) {
  using Write = int (*)(void*, const void*, size_t);
  Names names = Decoding();
  names.insert(
      {RELEASED(splaypix_encode, int32_t(const splaypix_image*, Options, Write, void*, Error)),
       RELEASED(splaypix_encode_to_memory,
                int32_t(const splaypix_image*, Options, splaypix_bytes*, Error)),
       RELEASED(splaypix_free, void(splaypix_bytes*))});
  names.insert(ADDED_IN_1(
      splaypix_encode_animation,
      int32_t(const splaypix_image*, const splaypix_animation*, Options, Write, void*, Error)));
  EXPECT_EQ(Exports(LIBRARY), names);
}

void ExpectCountingFromZero(const std::vector<int>& values) {
  for (size_t place = 0; place < values.size(); ++place) EXPECT_EQ(values[place], place);
}

TEST(ReleasedInterface, ConstantsKeepTheirValues) {
  ExpectCountingFromZero({SPLAYPIX_OK, SPLAYPIX_INVALID_ARGUMENT, SPLAYPIX_WRONG_FORMAT,
                          SPLAYPIX_DAMAGED, SPLAYPIX_UNSUPPORTED, SPLAYPIX_LIMIT,
                          SPLAYPIX_CANCELLED, SPLAYPIX_WRITE_FAILED, SPLAYPIX_OUT_OF_MEMORY,
                          SPLAYPIX_INTERNAL});
  ExpectCountingFromZero({SPLAYPIX_STORED, SPLAYPIX_GREY8, SPLAYPIX_RGB8, SPLAYPIX_BGR8,
                          SPLAYPIX_RGBA8, SPLAYPIX_BGRA8, SPLAYPIX_GREY16, SPLAYPIX_RGB16,
                          SPLAYPIX_BGR16, SPLAYPIX_RGBA16, SPLAYPIX_BGRA16});
  ExpectCountingFromZero({SPLAYPIX_LEVEL_DEFAULT, SPLAYPIX_LEVEL_FAST, SPLAYPIX_LEVEL_MAX});
  ExpectCountingFromZero({SPLAYPIX_TILE_OTHER, SPLAYPIX_TILE_PHOTO, SPLAYPIX_TILE_DRAWN});
  ExpectCountingFromZero({SPLAYPIX_ICC_PROFILE, SPLAYPIX_EXIF, SPLAYPIX_PALETTE});
}

// Each field's offset and size, in turn.
template <typename Struct, typename... Fields>
std::string Layout(Fields Struct::*... fields) {
  const Struct object{};
  const auto offset = [&](const auto& field) {
    return reinterpret_cast<const char*>(&field) - reinterpret_cast<const char*>(&object);
  };
  // NOLINTNEXTLINE(bugprone-sizeof-expression): some of the fields are pointers.
  return ((std::to_string(offset(object.*fields)) + '+' + std::to_string(sizeof(Fields)) + ' ') +
          ...);
}

TEST(ReleasedInterface, StructsKeepTheirLayout) {
  if (sizeof(void*) != 8) GTEST_SKIP() << "the offsets are those of 64-bit machines";
  using Rect = splaypix_rect;
  using Chunk = splaypix_chunk;
  EXPECT_EQ(Layout(&splaypix_error::status, &splaypix_error::message), "0+4 4+252 ");
  EXPECT_EQ(Layout(&Rect::x, &Rect::y, &Rect::width, &Rect::height), "0+4 4+4 8+4 12+4 ");
  EXPECT_EQ(Layout(&splaypix_bytes::data, &splaypix_bytes::size), "0+8 8+8 ");
  EXPECT_EQ(Layout(&Chunk::type, &Chunk::after_pixels, &Chunk::data), "0+5 5+1 8+16 ");
  EXPECT_EQ(sizeof(splaypix_error) + sizeof(Rect) + sizeof(splaypix_bytes) + sizeof(Chunk),
            256 + 16 + 16 + 24);

  // These may grow at their ends.
  using Tile = splaypix_tile;
  using Opts = splaypix_options;
  using Info = splaypix_info;
  using Image = splaypix_image;
  EXPECT_EQ(Layout(&Tile::bounds, &Tile::kind, &Tile::bits, &Tile::entry_x, &Tile::entry_y,
                   &Tile::exit_x, &Tile::exit_y),
            "0+16 16+4 20+4 24+4 28+4 32+4 36+4 ");
  EXPECT_EQ(Layout(&Opts::struct_size, &Opts::threads, &Opts::level, &Opts::max_pixels,
                   &Opts::max_metadata_bytes, &Opts::max_images, &Opts::on_progress, &Opts::on_tile,
                   &Opts::user),
            "0+8 8+4 12+4 16+8 24+8 32+8 40+8 48+8 56+8 ");
  EXPECT_EQ(Layout(&Info::struct_size, &Info::width, &Info::height, &Info::channels, &Info::maxval,
                   &Info::palette_size, &Info::has_alpha, &Info::orientation, &Info::max_error,
                   &Info::chunk_count),
            "0+8 8+4 12+4 16+4 20+4 24+4 28+4 32+4 36+4 40+8 ");
  EXPECT_EQ(
      Layout(&Image::struct_size, &Image::width, &Image::height, &Image::format, &Image::channels,
             &Image::maxval, &Image::pixels, &Image::stride, &Image::icc_profile, &Image::exif,
             &Image::palette, &Image::chunks, &Image::chunk_count),
      "0+8 8+4 12+4 16+4 20+4 24+4 32+16 48+8 56+16 72+16 88+16 104+8 112+8 ");
}

}  // namespace
