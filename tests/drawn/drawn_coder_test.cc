#include "codec/drawn/drawn_coder.h"

#include <gtest/gtest.h>

#include <array>
#include <random>
#include <string>
#include <vector>

#include "codec/drawn/prediction/palette_ranks.h"
#include "codec/drawn/priors/priors.h"
#include "codec/drawn/recency_list.h"
#include "codec/drawn/two_colours/ink_mixer.h"

namespace splaypix::core {
namespace {

constexpr std::array kLevels{Level::kFast, Level::kDefault, Level::kMax};

struct Sketch {
  // Calls sample(x, y, channel) for each sample, in raster order.
  template <typename Sample>
  Sketch(uint32_t width, uint32_t height, SampleFormat pixel_format, Sample sample)
      : format(pixel_format),
        tiles(width, height, TileKind::kDrawn),
        samples(format.pixel_bytes() * width * height) {
    for (uint32_t y = 0; y < height; ++y) {
      for (uint32_t x = 0; x < width; ++x) {
        for (int c = 0; c < format.channels; ++c) view().SetSample(x, y, c, sample(x, y, c));
      }
    }
  }

  PixelView view() {
    return {samples.data(), format.pixel_bytes() * tiles.width, tiles.width, tiles.height, format};
  }

  // Decodes over a copy in which the drawn tiles are wiped.
  Sketch Decoded(ByteSpan data, std::vector<uint32_t>* tile_bits = nullptr) const {
    Sketch copy = *this;
    for (size_t tile = 0; tile < tiles.kinds.size(); ++tile) {
      if (tiles.kinds[tile] != TileKind::kDrawn) continue;
      const PixelView part = copy.view().Crop(tiles.Bounds(tile));
      for (uint32_t y = 0; y < part.height; ++y) std::fill_n(part.Row(y), part.row_bytes(), 0x5A);
    }
    DecodeDrawn(data, tiles, palette, copy.view(), tile_bits);
    return copy;
  }

  // Also checks the round trip.
  Bytes Encoded(Level level = Level::kDefault) {
    Bytes data = EncodeDrawn(view(), tiles, palette, level);
    EXPECT_TRUE(Decoded(data).samples == samples) << "level " << static_cast<int>(level);
    return data;
  }

  SampleFormat format;
  TileMap tiles;
  Bytes samples;
  std::vector<Rgba> palette;
};

// Scatter that depends only on its arguments.
uint32_t Scatter(uint32_t x, uint32_t y, uint32_t salt = 0) {
  uint32_t hash = (x * 7919 + y) * 0x9E3779B1U + salt * 0x85EBCA6BU;
  hash = (hash ^ hash >> 15) * 0x2C1B3C6DU;
  return (hash ^ hash >> 13) * 0x297A2D39U >> 12;
}

// Any format and size, with regions that call for each operation, and any mix of tiles.
Sketch RandomDrawing(uint32_t seed) {
  std::mt19937 random(seed);
  constexpr std::array<uint32_t, 9> kMaxvals{1, 3, 15, 100, 255, 255, 256, 4095, 65535};
  const SampleFormat format{static_cast<int>(seed % 4 + 1), kMaxvals[seed / 4 % kMaxvals.size()]};
  const uint32_t width = 1 + random() % (seed % 5 == 0 ? 9 : 150),
                 height = 1 + random() % (seed % 7 == 0 ? 9 : 100);
  const uint32_t quirk = random() % 8;
  Sketch drawing(width, height, format, [&](uint32_t x, uint32_t y, uint32_t c) -> uint32_t {
    if (quirk == 0 && c % 2 == 1 && static_cast<int>(c) == format.channels - 1)
      return seed % 3 == 0 ? format.maxval : format.maxval / 2;
    if (quirk == 1 && c < 3) c = 0;
    const std::array<uint32_t, 7> kinds{Scatter(x / 23, y / 19, c),
                                        Scatter(x % 7, y % 5, c),
                                        Scatter(x, 0, c),
                                        Scatter(0, y, c),
                                        x + y * c,
                                        Scatter(x, y, c),
                                        Scatter(Scatter(x, y) % 9, 0, c)};
    const uint32_t kind = Scatter(x / 23, y / 19, seed) % kinds.size();
    if (quirk == 2)
      return Scatter(kind == 0 ? 0 : Scatter(x / kind, y / kind) % 2, seed, c) %
             (format.maxval + 1);
    if (quirk == 3 && format.maxval == 65535) return kinds[kind] % 256 * 257;
    return kinds[kind] % (format.maxval + 1);
  });
  for (TileKind& kind : drawing.tiles.kinds) kind = random() % 4 == 0 ? TileKind::kPhoto : kind;
  if (format.pixel_bytes() == 1 && random() % 4 != 0) {
    // Some palettes are too short for the indices, and most have twins.
    drawing.palette.resize(random() % 4 == 0 ? 1 + random() % 256 : format.maxval + 1);
    for (Rgba& entry : drawing.palette) {
      const auto shade = static_cast<uint8_t>(random() % 40 * 6);
      entry = {shade, static_cast<uint8_t>(shade / 2), 9, static_cast<uint8_t>(random() % 2 * 255)};
    }
  }
  return drawing;
}

TEST(DrawnCoder, EveryFormatSizeAndTileMapComesBack) {
  for (uint32_t seed = 0; seed < 360; ++seed) {
    SCOPED_TRACE(seed);
    RandomDrawing(seed).Encoded(kLevels[seed / 36 % 3]);
  }
}

TEST(DrawnCoder, ColoursThatOnlyOtherTilesCanHaveRuleOutNothing) {
  // Across the border each pixel has a twin with another alpha, and that plane is not coded.
  Sketch twins(65, 64, {2, 255}, [](uint32_t x, uint32_t y, int c) {
    return c == 0 ? Scatter(0, y) % 256 : x / 64 * 255;
  });
  twins.tiles.kinds[0] = TileKind::kPhoto;
  for (const Level level : kLevels) twins.Encoded(level);
}

// A change to a model or to the priors would make stored files unreadable.
TEST(DrawnCoder, StoredStreamsOfEveryModelStillDecode) {
  const Sketch ramp(18, 9, {4, 255}, [](uint32_t x, uint32_t y, uint32_t c) {
    return x % 10 < 2 ? 255 : x % 10 * (c + 2) + y / 2 * 9;
  });
  const Sketch disc(18, 9, {1, 1},
                    [](uint32_t x, uint32_t y, int) { return x * x + 3 * y * y < 200; });
  const std::array<std::string, 4> streams{
      "00bbb9001170138988235f386696f95caf64247fef702726310a62a70194ffc44362ac638da36760d5b9a31aa5a6"
      "e4741bac4f5753f802f6d35a12dab846596eeb26896f37fa3b63ce1d344d8ba3b6807bff17bb567fc2ac926a0e03"
      "46453dee7b00efb521",
      "20923f43036ae0107e97103417e1e9579f80b912d32c44e97f2c4012421da99f105558fb83ce5cd39fa93dc122ae"
      "80737000accb1351c52c16ec81f00cfd5fa7c358f3ceb066ff70bb2b919b202da4b65863b3f54881af43d1e50d12"
      "a4d5df5b0179e8bfbb83c116b2f01b4194",
      "400100433b3ffec18c",
      "600100438f8064c652",
  };
  for (size_t model = 0; model < streams.size(); ++model) {
    Bytes data;
    for (size_t at = 0; at < streams[model].size(); at += 2)
      data.push_back(std::stoi(streams[model].substr(at, 2), nullptr, 16));
    ASSERT_EQ(data[0] >> 5, model);
    const Sketch& drawing = model < 2 ? ramp : disc;
    EXPECT_EQ(drawing.Decoded(data).samples, drawing.samples) << "model " << model;
  }
}

TEST(DrawnCoder, TheLongestStripsAndVectorsComeBack) {
  for (const Level level : kLevels) {
    for (const uint32_t narrow : {1, 9}) {
      const auto ends_alike = [](uint32_t x, uint32_t y, int c) {
        return Scatter(x % 2036, y % 2036, c) % 256;
      };
      Sketch(kBlockSide, narrow, {3, 255}, ends_alike).Encoded(level);
      Sketch(narrow, kBlockSide, {3, 255}, ends_alike).Encoded(level);
    }
  }
}

TEST(DrawnCoder, DamagedDataThrowsOrLeavesTheOtherTilesAlone) {
  int refused = 0;
  for (uint32_t seed = 0; seed < 144; ++seed) {
    Sketch drawing = RandomDrawing(seed);
    const Bytes intact =
        EncodeDrawn(drawing.view(), drawing.tiles, drawing.palette, kLevels[1 + seed / 72]);
    std::mt19937 random(seed);
    for (int trial = 0; trial < 4; ++trial) {
      Bytes data = intact;
      data[trial == 0 ? 0 : random() % data.size()] ^= 1 + random() % 255;
      if (trial == 1) data.resize(random() % data.size());
      try {
        Sketch decoded = drawing.Decoded(data);
        for (size_t tile = 0; tile < drawing.tiles.kinds.size(); ++tile) {
          if (drawing.tiles.kinds[tile] != TileKind::kDrawn) continue;
          const Rect area = drawing.tiles.Bounds(tile);
          CopyPixels(drawing.view().Crop(area), decoded.view().Crop(area));
        }
        ASSERT_TRUE(decoded.samples == drawing.samples) << "seed " << seed;
      } catch (const Error& error) {
        ASSERT_TRUE(error.fault() == Fault::kDamaged || error.fault() == Fault::kUnsupported);
        ++refused;
      }
    }
  }
  EXPECT_GT(refused, 50);
}

TEST(DrawnCoder, AnUnknownModelIsFromANewerVersion) {
  try {
    RandomDrawing(1).Decoded(Bytes{7 << 5});
    FAIL();
  } catch (const Error& error) {
    EXPECT_EQ(error.fault(), Fault::kUnsupported);
    EXPECT_STREQ(error.what(), "unknown drawn model");
  }
}

TEST(DrawnCoder, ConstantAlphaGreyAsRgbAndDoubledBytesCostAlmostNothing) {
  const auto grey = [](uint32_t x, uint32_t y, int /*channel*/) { return x + Scatter(x, y) % 16; };
  for (const Level level : kLevels) {
    const auto plain = static_cast<double>(Sketch(90, 70, {1, 255}, grey).Encoded(level).size());
    for (const SampleFormat format : {SampleFormat{4, 255}, {2, 65535}, {4, 65535}}) {
      Sketch padded(90, 70, format, [&](uint32_t x, uint32_t y, int c) {
        return format.maxval / 255 * (c == format.channels - 1 ? 7 : grey(x, y, c));
      });
      EXPECT_LT(padded.Encoded(level).size(), plain + plain / 50);
    }
  }
}

TEST(DrawnCoder, AFlatBlockTakesAFewBytes) {
  Sketch flat(1024, 1024, {3, 255}, [](uint32_t, uint32_t, int c) { return 40 * c; });
  EXPECT_LT(flat.Encoded().size(), 24U);
}

TEST(DrawnCoder, ARepeatedPatternCostsLittleMoreThanOneOfIt) {
  Sketch wallpaper(500, 400, {3, 255},
                   [](uint32_t x, uint32_t y, int c) { return Scatter(x % 37, y % 29, c) % 256; });
  for (const Level level : kLevels) EXPECT_LT(wallpaper.Encoded(level).size(), 2 * 37 * 29 * 3U);
}

TEST(DrawnCoder, PatchesThatAllLookAlikeButNeverLeadFarComeBack) {
  // Every look-up in the index meets a long chain of true matches.
  Sketch maze(384, 384, {1, 255}, [](uint32_t x, uint32_t y, int) {
    return Scatter(x % 4, y % 4, Scatter(x / 4, y / 4) % 2) % 256;
  });
  for (const Level level : kLevels)
    EXPECT_LT(maze.Encoded(level).size(), maze.samples.size() / (level == Level::kFast ? 16 : 20));
}

TEST(DrawnCoder, CopiesFromTheOtherCodersTiles) {
  Sketch twice(192, 64, {3, 255},
               [](uint32_t x, uint32_t y, int c) { return Scatter(x % 101, y, c) % 256; });
  twice.tiles.kinds[0] = twice.tiles.kinds[1] = TileKind::kPhoto;
  EXPECT_LT(twice.Encoded().size(), 600U);
}

TEST(DrawnCoder, ADitheredPaletteCostsLessThanDeflateNeeds) {
  Sketch dither(256, 256, {1, 255}, [](uint32_t x, uint32_t y, int) {
    return (x + y) / 64 * 7 + Scatter(x, y) % 3 * 50;
  });
  for (uint32_t i = 0; i < 256; ++i) {
    const uint32_t colour = Scatter(i, 1);
    dither.palette.push_back({static_cast<uint8_t>(colour), static_cast<uint8_t>(colour >> 6),
                              static_cast<uint8_t>(colour >> 12)});
  }
  // One of three is 1.6 bits; deflate takes about 2.6.
  for (const Level level : kLevels)
    EXPECT_LT(dither.Encoded(level).size(), 256 * 256 * (level == Level::kFast ? 2.5 : 2.3) / 8);
}

TEST(DrawnCoder, TileBitsAddUpToTheStreamInBothDirections) {
  Sketch drawing(150, 64, {1, 255},
                 [](uint32_t x, uint32_t y, int) { return x < 64 ? 0 : Scatter(x, y) % 256; });
  drawing.tiles.kinds[2] = TileKind::kPhoto;
  std::vector<uint32_t> spent, read;
  const Bytes data = EncodeDrawn(drawing.view(), drawing.tiles, {}, Level::kDefault, &spent);
  drawing.Decoded(data, &read);
  EXPECT_EQ(spent, read);
  ASSERT_EQ(spent.size(), 3U);
  EXPECT_LT(spent[0], 32U);
  EXPECT_NEAR(spent[0] + spent[1], 8.0 * data.size(), 40);
  EXPECT_EQ(spent[2], 0U);
}

TEST(DrawnCoder, ThePriorsFillTheirTables) { EXPECT_EQ(DrawnPriors().size(), drawn::kPriorBytes); }

TEST(RecencyList, KeepsItsOrderThroughPushesAndMoves) {
  drawn::RecencyList<uint32_t, 32> list;
  for (uint32_t value = 1; value <= 100; ++value) list.Push(value);
  EXPECT_EQ(list.Find(69), 31);
  EXPECT_EQ(list.Find(68), -1);
  EXPECT_EQ(list.MoveToFront(2), 98U);
  EXPECT_EQ((std::array{list[0], list[1], list[2], list[3]}), (std::array{98U, 100U, 99U, 97U}));
}

TEST(PaletteRanks, NearerEntriesComeFirstAndExcludedOnesLast) {
  const std::vector<Rgba> palette{
      {200, 200, 200}, {10, 10, 10}, {90, 90, 90}, {10, 10, 10}, {0, 0, 0}};
  drawn::PaletteRanks ranks(palette);
  ranks.Aim({255, 0, 0, 0}, std::array{4U});
  const std::array order{1, 3, 2, 0, 4};
  for (int rank = 0; rank < 5; ++rank) {
    EXPECT_EQ(ranks.IndexAt(rank), order[rank]);
    EXPECT_EQ(ranks.RankOf(order[rank]), rank);
  }
}

TEST(BitSquare, InStandardPositionPutsEachOrientationBack) {
  const auto at = [](int x, int y) { return drawn::BitSquare{1} << (8 * (y + 3) + x + 3); };
  for (int orientation = 0; orientation < 8; ++orientation) {
    const int x = orientation % 2 == 0 ? 3 : -1, y = orientation % 2 == 0 ? -1 : 3;
    EXPECT_EQ(
        drawn::InStandardPosition(
            at((orientation & 2) != 0 ? -x : x, (orientation & 4) != 0 ? -y : y), orientation),
        at(3, -1));
  }
}

}  // namespace
}  // namespace splaypix::core
