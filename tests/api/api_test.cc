// The public headers, through the shared library.
#include <gtest/gtest.h>

#include <algorithm>
#include <cstring>
#include <random>
#include <splaypix/splaypix.hpp>
#include <thread>

namespace splaypix {
namespace {

using Bytes = std::vector<uint8_t>;

splaypix_bytes Borrow(const Bytes& bytes) { return {bytes.data(), bytes.size()}; }
Bytes Copy(splaypix_bytes bytes) { return {bytes.data, bytes.data + bytes.size}; }

Bytes Deep(const std::vector<uint16_t>& samples) {
  Bytes bytes(2 * samples.size());
  std::memcpy(bytes.data(), samples.data(), bytes.size());
  return bytes;
}

Bytes Noise(size_t size) {
  Bytes bytes(size);
  std::generate(bytes.begin(), bytes.end(), std::mt19937(size));
  return bytes;
}

Image Stored(uint32_t width, uint32_t height, uint32_t channels, const Bytes& pixels,
             uint32_t maxval = 0) {
  Image image;
  image.width = width;
  image.height = height;
  image.channels = channels;
  image.maxval = maxval;
  image.pixels = Borrow(pixels);
  return image;
}

splaypix_status StatusOf(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    EXPECT_STRNE(error.what(), "");
    return error.status();
  }
  return SPLAYPIX_OK;
}

TEST(Api, EveryFormatComesBackAtAnyStride) {
  constexpr uint32_t kWidth = 2050, kHeight = 3;
  for (splaypix_format format = SPLAYPIX_GREY8; format <= SPLAYPIX_BGRA16; ++format) {
    const auto row = static_cast<std::ptrdiff_t>(kWidth * splaypix_pixel_size(format, nullptr));
    for (const std::ptrdiff_t stride : {row, row + 3, -row - 1}) {
      const Bytes pixels = Noise((kHeight - 1) * std::abs(stride) + row);
      Image image = Stored(kWidth, kHeight, 0, pixels);
      image.format = format;
      image.stride = stride;
      Bytes back = pixels;  // The padding must stay as it is.
      for (uint32_t y = 0; y < kHeight; ++y) std::fill_n(&back[y * std::abs(stride)], row, 0);
      Reader(Encode(image)).DecodeInto(format, back.data(), back.size(), stride);
      EXPECT_TRUE(back == pixels) << format << " " << stride;
    }
  }
}

TEST(Api, BlueFirstAndBottomUpMeanWhatTheySay) {
  const Bytes pixels = {1, 2, 3, 4, 5, 6};
  Image image = Stored(1, 2, 0, pixels);
  image.format = SPLAYPIX_BGR8;
  image.stride = -3;
  EXPECT_EQ(Reader(Encode(image)).Decode(SPLAYPIX_STORED), (Bytes{6, 5, 4, 3, 2, 1}));
}

TEST(Api, SamplesAreScaledToTheNearestOfTheFullRange) {
  const Reader two_bits(Encode(Stored(2, 1, 2, {1, 3, 2, 0}, 3)));
  EXPECT_EQ(two_bits.Decode(SPLAYPIX_RGBA8), (Bytes{85, 85, 85, 255, 170, 170, 170, 0}));
  EXPECT_EQ(two_bits.Decode(SPLAYPIX_GREY16), Deep({21845, 43690}));
  const Reader deep(Encode(Stored(1, 1, 3, Deep({128, 129, 65535}), 65535)));
  EXPECT_EQ(deep.Decode(SPLAYPIX_BGRA8), (Bytes{255, 1, 0, 255}));
  EXPECT_EQ(deep.Decode(SPLAYPIX_RGBA16), Deep({128, 129, 65535, 65535}));
  EXPECT_EQ(StatusOf([&] { deep.Decode(SPLAYPIX_GREY8); }), SPLAYPIX_INVALID_ARGUMENT);
}

TEST(Api, APaletteIsLookedUpOrGivenAsItIs) {
  const Bytes indices = {1, 0, 2}, palette = {1, 2, 3, 4, 5, 6, 7, 255};
  Image image = Stored(3, 1, 1, indices);
  image.palette = Borrow(palette);
  const Reader reader(Encode(image));
  EXPECT_EQ(reader.info().palette_size, 2U);
  EXPECT_EQ(reader.info().has_alpha, 1U);
  EXPECT_EQ(Copy(reader.metadata(SPLAYPIX_PALETTE)), palette);
  EXPECT_EQ(reader.Decode(SPLAYPIX_STORED), indices);
  EXPECT_EQ(reader.Decode(SPLAYPIX_RGBA8), (Bytes{5, 6, 7, 255, 1, 2, 3, 4, 0, 0, 0, 255}));
}

TEST(Api, ATransparentColourBecomesAlpha) {
  const Bytes pixels = {1, 2, 3, 1, 2, 4}, key = {0, 1, 0, 2, 0, 3};
  const Chunk chunk{"tRNS", 0, Borrow(key)};
  Image image = Stored(2, 1, 3, pixels);
  image.chunks = &chunk;
  image.chunk_count = 1;
  EXPECT_EQ(Reader(Encode(image)).Decode(SPLAYPIX_RGBA8), (Bytes{1, 2, 3, 0, 1, 2, 4, 255}));
}

TEST(Api, MetadataComesBackAndAProfileReplacesSrgb) {
  const Bytes pixel = {1}, profile = Noise(300), text = {'k', 0, 'v'};
  const Bytes exif = {'M', 'M', 0, 42, 0, 0, 0, 8, 0, 1, 1, 0x12, 0, 3, 0, 0, 0, 1, 0, 6};
  const Chunk given[] = {{"sRGB", 0, Borrow(pixel)}, {"tEXt", 1, Borrow(text)}};
  Image image = Stored(1, 1, 1, pixel);
  image.icc_profile = Borrow(profile);
  image.exif = Borrow(exif);
  image.chunks = given;
  image.chunk_count = 2;
  const Reader reader(Encode(image));
  EXPECT_EQ(Copy(reader.metadata(SPLAYPIX_ICC_PROFILE)), profile);
  EXPECT_EQ(Copy(reader.metadata(SPLAYPIX_EXIF)), exif);
  EXPECT_EQ(reader.info().orientation, 6U);
  std::string types;
  for (const Chunk& chunk : reader.chunks()) types += chunk.type;
  EXPECT_EQ(types, "iCCPeXIftEXt");
  EXPECT_EQ(Copy(reader.chunks().back().data), text);
  EXPECT_EQ(reader.chunks().back().after_pixels, 1);
}

TEST(Api, ManyThreadsDecodeRegionsFromOneReader) {
  const Bytes pixels = Noise(4100);
  const Reader reader(Encode(Stored(4100, 1, 1, pixels)));
  std::vector<std::thread> threads;
  for (uint32_t x = 0; x < 4000; x += 1000) {
    threads.emplace_back([&, x] {
      EXPECT_EQ(reader.Decode(SPLAYPIX_GREY8, Rect{x, 0, 100, 1}), Copy({&pixels[x], 100}));
    });
  }
  for (std::thread& thread : threads) thread.join();
}

TEST(Api, TilesCoverTheImageOnce) {
  uint32_t area = 0, bits = 0;
  Options options;
  options.on_tile = [&](const Tile& tile) {
    area += tile.bounds.width * tile.bounds.height;
    bits += tile.bits;
  };
  const Bytes file = Encode(Stored(2100, 70, 1, Noise(2100 * 70)));
  Reader(file, options).Decode(SPLAYPIX_STORED);
  EXPECT_EQ(area, 2100U * 70);
  EXPECT_NEAR(bits / 8.0, static_cast<double>(file.size()), 0.05 * file.size());
}

TEST(Api, EachFailureHasItsStatus) {
  const Bytes pixels = Noise(48), file = Encode(Stored(4, 4, 3, pixels));
  Bytes out(48);
  Options limited, cancelling;
  limited.max_pixels = 15;
  cancelling.on_progress = [](uint64_t, uint64_t) { return false; };
  EXPECT_EQ(StatusOf([&] { Reader{pixels}; }), SPLAYPIX_WRONG_FORMAT);
  EXPECT_EQ(StatusOf([&] { Reader(file.data(), file.size() - 1); }), SPLAYPIX_DAMAGED);
  EXPECT_EQ(StatusOf([&] { Reader{file, limited}; }), SPLAYPIX_LIMIT);
  EXPECT_EQ(StatusOf([&] { Reader(file, cancelling).Decode(SPLAYPIX_RGB8); }), SPLAYPIX_CANCELLED);
  EXPECT_EQ(StatusOf([&] { Encode(Stored(4, 4, 3, pixels), cancelling); }), SPLAYPIX_CANCELLED);
  const std::function<void()> misuses[] = {
      [&] { Reader(file).DecodeInto(SPLAYPIX_RGB8, out.data(), 47, 0); },
      [&] { Reader(file).DecodeInto(SPLAYPIX_RGB8, out.data(), 48, 11); },
      [&] { Reader(file).DecodeInto(SPLAYPIX_RGB8, out.data(), 48, PTRDIFF_MIN); },
      [&] { Reader(file).DecodeInto(SPLAYPIX_RGB8, nullptr, 48, 0); },
      [&] { Reader(file).Decode(99); },
      [&] {
        Reader(file).Decode(SPLAYPIX_RGB8, Rect{0, 0, UINT32_MAX, UINT32_MAX});
      },
      [&] { Reader(file).info(1); },
      [&] { Encode(Stored(4, 5, 3, pixels)); },
      [&] { Encode(Stored(4, 4, 0, pixels)); },
      [&] { Encode(Stored(4, 4, 3, pixels, 7)); }};
  for (const auto& misuse : misuses) EXPECT_EQ(StatusOf(misuse), SPLAYPIX_INVALID_ARGUMENT);
}

TEST(Api, WhatACallbackThrowsReachesTheCaller) {
  const Bytes pixels = Noise(5000);
  Options options;
  options.threads = 2;
  EXPECT_THROW(Encode(Stored(5000, 1, 1, pixels), options,
                      [](const uint8_t*, size_t) { throw std::range_error("mine"); }),
               std::range_error);
  options.on_tile = [](const Tile&) { throw std::range_error("mine"); };
  EXPECT_THROW(Reader(Encode(Stored(5000, 1, 1, pixels)), options).Decode(SPLAYPIX_STORED),
               std::range_error);
}

TEST(CApi, StructsOfOlderAndNewerProgramsAreAccepted) {
  const Bytes file = Encode(Stored(2, 1, 1, {1, 2}));
  struct {
    splaypix_options known;
    uint64_t later;
  } newer{};
  newer.known.struct_size = sizeof newer;
  newer.later = 1;
  splaypix_reader* reader = nullptr;
  EXPECT_EQ(splaypix_open(file.data(), file.size(), &newer.known, &reader, nullptr),
            SPLAYPIX_UNSUPPORTED);
  newer.later = 0;
  ASSERT_EQ(splaypix_open(file.data(), file.size(), &newer.known, &reader, nullptr), SPLAYPIX_OK);

  splaypix_info older{};
  EXPECT_EQ(splaypix_get_info(reader, 0, &older, nullptr), SPLAYPIX_INVALID_ARGUMENT);
  older.struct_size = offsetof(splaypix_info, channels);
  older.channels = 77;
  EXPECT_EQ(splaypix_get_info(reader, 0, &older, nullptr), SPLAYPIX_OK);
  EXPECT_EQ(older.width, 2U);
  EXPECT_EQ(older.channels, 77U);
  splaypix_close(reader);
}

TEST(CApi, EncodingToMemoryGivesTheSameFileOrNothing) {
  const Bytes pixels = Noise(5000);
  const Image image = Stored(5000, 1, 1, pixels);
  splaypix_bytes file;
  ASSERT_EQ(splaypix_encode_to_memory(&image, nullptr, &file, nullptr), SPLAYPIX_OK);
  EXPECT_EQ(Copy(file), Encode(image));
  splaypix_free(&file);

  splaypix_options options{};
  options.struct_size = sizeof options;
  options.on_progress = [](void*, uint64_t done, uint64_t total) -> int { return done == total; };
  EXPECT_EQ(splaypix_encode_to_memory(&image, &options, &file, nullptr), SPLAYPIX_CANCELLED);
  EXPECT_EQ(file.data, nullptr);
}

TEST(CApi, AFailedWriteAndNullPointersAreErrors) {
  const Bytes pixel = {1};
  const Image image = Stored(1, 1, 1, pixel);
  splaypix_error error;
  const auto refuse = [](void*, const void*, size_t) { return 1; };
  EXPECT_EQ(splaypix_encode(&image, nullptr, refuse, nullptr, &error), SPLAYPIX_WRITE_FAILED);
  EXPECT_EQ(error.status, SPLAYPIX_WRITE_FAILED);
  splaypix_reader* reader = nullptr;
  splaypix_bytes bytes;
  for (const splaypix_status status :
       {splaypix_encode(nullptr, nullptr, refuse, nullptr, nullptr),
        splaypix_open(nullptr, 9, nullptr, &reader, nullptr),
        splaypix_open("", 0, nullptr, nullptr, nullptr),
        splaypix_get_metadata(nullptr, 0, SPLAYPIX_EXIF, &bytes, nullptr)}) {
    EXPECT_EQ(status, SPLAYPIX_INVALID_ARGUMENT);
  }
}

}  // namespace
}  // namespace splaypix
