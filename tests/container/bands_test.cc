#include <cmath>
#include <limits>

#include "codec/bands/floats.h"
#include "formats/container/header.h"
#include "tests/container/band_pictures.h"
#include "tests/container/fixtures.h"

namespace splaypix::core {
namespace {

using enum SampleType;

// Gives the file's size.
size_t ExpectRoundTrip(const Image& image, Level level = Level::kDefault) {
  WriteOptions options;
  options.level = level;
  const Bytes file = Write({image}, options);
  const Image back = Read(file);
  EXPECT_EQ(back.info, image.info);
  EXPECT_TRUE(back.samples == image.samples) << Describe(BandFormatOf(image.info));
  return file.size();
}

std::vector<BandFormat> EveryType() {
  std::vector<BandFormat> formats = {{kFloat, 16}, {kFloat, 32}, {kFloat, 64}};
  for (int bits = 1; bits <= 64; ++bits)
    formats.insert(formats.end(), {{kUnsigned, bits}, {kSigned, bits}});
  return formats;
}

uint64_t Narrow(uint64_t bits, const BandFormat& format) {
  const int unused = 64 - format.bits;
  return format.type == kSigned ? static_cast<int64_t>(bits << unused) >> unused
                                : bits << unused >> unused;
}

// Random bits alone are stored raw, so most of these pictures have some order for a map to find.
Image RandomPicture(uint32_t width, uint32_t height, const BandFormat& format, uint32_t seed) {
  const uint64_t dice = Scramble(0, 0, seed), base = Scramble(1, 0, seed);
  const uint64_t varying =
      Scramble(2, 0, seed) >> dice % 64 << (dice >> 8) % 2 * ((dice >> 16) % format.bits);
  const uint64_t strangers = (dice >> 24) % 4 == 0 ? 3 : 200,
                 values = (dice >> 32) % 3 == 0 ? 9 : 1 << 20;
  const uint32_t repeat = 1 + (dice >> 40) % 2;
  return BandPicture(width, height, format, [&](uint32_t x, uint32_t y, uint32_t band) {
    const uint64_t any = Scramble(x / repeat, y / repeat, seed + band / repeat);
    const uint64_t sign = (dice >> 48) % 2 * (any >> 63) << (format.bits - 1);
    return Narrow(any % strangers == 0 ? any >> 8 ^ any << 56
                                       : (base + (Scramble(any % values, 0, 1) & varying)) ^ sign,
                  format);
  });
}

TEST(Bands, RandomBitsOfEveryTypeComeBackAndHardlyGrow) {
  for (BandFormat format : EveryType()) {
    format.bands = 1 + format.bits % 5;
    const Image image = BandPicture(9, 7, format, [&](auto x, auto y, auto band) {
      return Narrow(Scramble(x, y, band), format);
    });
    EXPECT_LE(ExpectRoundTrip(image, Level::kFast), image.samples.size() + 30);
  }
}

TEST(Bands, PartlyRandomBitsOfEveryTypeComeBack) {
  uint32_t seed = 0, coded = 0;
  for (BandFormat format : EveryType()) {
    for (int i = 0; i < (format.type == kFloat ? 40 : 1); ++i) {
      format.bands = 1 + ++seed % 3;
      const Image image = RandomPicture(1 + seed * 7 % 40, 1 + seed * 5 % 23, format, seed);
      coded += ExpectRoundTrip(image, seed % 8 == 0 ? Level::kDefault : Level::kFast) <
               image.samples.size();
    }
  }
  EXPECT_GT(coded, seed / 2);
}

TEST(Bands, EveryNumberOfBandsComesBack) {
  const BandFormat types[] = {{kUnsigned, 8}, {kSigned, 16}, {kFloat, 16},
                              {kFloat, 32},   {kSigned, 64}, {kFloat, 64}};
  uint32_t seed = 0;
  for (const uint32_t bands :
       {1U, 2U, 3U, 4U, 5U, 6U, 7U, 16U, 17U, 64U, 65U, 255U, 256U, 257U, 1025U, kMaxBands}) {
    BandFormat format = types[++seed % std::size(types)];
    format.bands = bands;
    ExpectRoundTrip(RandomPicture(bands > 300 ? 2 : 11, 3, format, seed), Level::kFast);
  }
}

TEST(Bands, EveryHalfFloatComesBack) {
  const Image image =
      BandPicture(256, 256, {kFloat, 16}, [](auto x, auto y, auto) { return 256 * y + x; });
  EXPECT_LT(ExpectRoundTrip(image, Level::kFast), image.samples.size() / 8);
}

TEST(Bands, EveryRouteComesBackAtEveryLevel) {
  int turn = 0;
  for (const BandCase& one : BandCases()) {
    SCOPED_TRACE(one.name);
    ExpectRoundTrip(one.pages[0], Level::kFast);
    const size_t size = ExpectRoundTrip(one.pages[0]);
    if (++turn % 6 != 0) continue;
    EXPECT_LE(ExpectRoundTrip(one.pages[0], Level::kTuned), size);
    EXPECT_LE(ExpectRoundTrip(one.pages[0], Level::kMax), size);
  }
}

TEST(Bands, LatticesRoundAsTheProcessorDoes) {
  for (uint32_t i = 0; i < 20000; ++i) {
    // Each of the two is rounded only once.
    const auto n = static_cast<int32_t>(Scramble(i, 0, 0)) >> (3 + i % 29);
    const auto step = static_cast<int64_t>(Scramble(i, 1, 0) >> 40),
               wide_step = static_cast<int64_t>(Scramble(i, 2, 0) >> 11);
    const int exponent = static_cast<int>(i % 320) - 200;
    const bands::FloatLayout narrow(32, 0), wide(64, 0);
    ASSERT_EQ(narrow.SampleOf(bands::Lattice{step, 5, exponent}.KeyAt(n, narrow)),
              BitsOf(static_cast<float>(std::ldexp(static_cast<double>(n * step + 5), exponent))));
    ASSERT_EQ(wide.SampleOf(bands::Lattice{wide_step << 9, 0, exponent - 9}.KeyAt(n, wide)),
              BitsOf(std::ldexp(static_cast<double>(wide_step), exponent) * n));
  }
}

constexpr uint32_t kSide = 128;

size_t SizeOf(const BandFormat& format, const std::function<uint64_t(int32_t height)>& sample) {
  return ExpectRoundTrip(BandPicture(
      kSide, kSide, format, [&](auto x, auto y, auto) { return sample(Heights(x, y) / 8); }));
}

TEST(Bands, WholeNumbersInDisguiseCostWhatTheyDoAsIntegers) {
  const size_t plain = SizeOf({kUnsigned, 16, 1, ColourModel::kGrey}, [](int32_t n) { return n; });
  const size_t same = plain + plain / 100 + 40;
  const auto single = [](int32_t n) { return static_cast<float>(n); };
  EXPECT_LT(SizeOf({kSigned, 16}, [](int32_t n) { return n - 600; }), same);
  EXPECT_LT(SizeOf({kSigned, 64}, [](int32_t n) { return n * int64_t{1'000'000'007} - 5; }), same);
  EXPECT_LT(SizeOf({kFloat, 32}, [&](int32_t n) { return BitsOf(single(n - 600)); }), same);
  EXPECT_LT(SizeOf({kFloat, 32}, [&](int32_t n) { return BitsOf(single(n) / 4095); }), same);
  EXPECT_LT(SizeOf({kFloat, 64}, [](int32_t n) { return BitsOf(n * 0.1); }), same);
  EXPECT_LT(SizeOf({kFloat, 64}, [](int32_t n) { return BitsOf(n / 1000.0); }), same);
  EXPECT_LT(SizeOf({kFloat, 64}, [&](int32_t n) { return BitsOf(double{single(n) * 0.3F}); }),
            same);
  // These pay a few bits for each of their 1000 values.
  EXPECT_LT(SizeOf({kFloat, 32}, [&](int32_t n) { return BitsOf(single(n) * 0.0123F + 217.3F); }),
            same + 400);
  EXPECT_LT(SizeOf({kFloat, 64}, [](int32_t n) { return BitsOf(n * 0.0123 - 7.77); }), same + 900);
  EXPECT_LT(SizeOf({kFloat, 32}, [&](int32_t n) { return BitsOf(std::sqrt(single(n))); }),
            same + 2000);
}

TEST(Bands, NoDataCostsLittleMoreThanSayingWhereItIs) {
  const size_t plain = SizeOf({kSigned, 16}, [](int32_t n) { return n; });
  for (const float none : {std::numeric_limits<float>::quiet_NaN(), -9999.0F, -3.4e38F}) {
    const Image image = BandPicture(kSide, kSide, {kFloat, 32}, [&](auto x, auto y, auto) {
      const int32_t height = Heights(x, y) / 8;
      return BitsOf(Scramble(x, y, 9) % 32 == 0 ? none : static_cast<float>(height));
    });
    EXPECT_LT(ExpectRoundTrip(image), plain + kSide * kSide / 8 * 3 / 4) << none;
  }
}

TEST(Bands, AQuantityCostsItsOwnDigitsWhereverZeroLies) {
  const auto size = [](double offset) {
    return ExpectRoundTrip(BandPicture(kSide, kSide, {kFloat, 32}, [=](auto x, auto y, auto) {
      return BitsOf(static_cast<float>(Hills(x, y) + offset));
    }));
  };
  // Around zero, the floats are on average 2^4.6 times as dense as from 4 to 8.
  EXPECT_LT(size(0), size(6) + kSide * kSide * 5 / 8);
}

TEST(Bands, ASmoothFieldIsForetoldDownToItsRounding) {
  const Image plane = BandPicture(kSide, kSide, {kFloat, 64}, [](auto x, auto y, auto) {
    return BitsOf(40 + x * 0.0137 + y * std::sqrt(0.0002));
  });
  EXPECT_LT(ExpectRoundTrip(plane), plane.samples.size() / 12);
}

TEST(Bands, ABandThatEarlierOnesExplainIsNearlyFree) {
  const auto size = [](uint32_t bands) {
    return ExpectRoundTrip(
        BandPicture(64, 64, {kSigned, 16, bands}, [](auto x, auto y, uint32_t band) {
          const int32_t one = Heights(x, y), other = Heights(x, y, 1),
                        share = static_cast<int32_t>(band) - 1;
          return band == 0 ? one : other + share * one / 4;
        }));
  };
  EXPECT_LT(size(6), size(2) * 7 / 4);
}

TEST(Bands, NoiseThatRecursInEveryBandIsStoredOnce) {
  const auto size = [](int bits, uint32_t range, uint32_t bands, uint32_t step) {
    return ExpectRoundTrip(BandPicture(
        64, 64, {kSigned, bits, bands},
        [=](auto x, auto y, auto band) { return Scramble(x, y, 0) % range + step * band; }));
  };
  EXPECT_LT(size(16, 30000, 6, 1), size(16, 30000, 1, 0) * 9 / 8);
  for (const uint32_t range : {4000U, 30000U, 1U << 30}) {
    EXPECT_LT(size(32, range, 6, 0), size(32, range, 1, 0) * 5 / 4) << range;
  }
}

TEST(Bands, RegionsThreadsProgressAndSalvageWorkByBlock) {
  const Image image = BandPicture(530, 3, {kFloat, 32, 70}, [](auto x, auto y, auto band) {
    return BitsOf(static_cast<float>(Heights(x, y) + band));
  });
  uint64_t done = 0;
  WriteOptions options;
  options.progress = [&](uint64_t now, uint64_t) { return done = now, true; };
  Bytes file = Write({image}, options);
  EXPECT_EQ(done, 530U * 3);
  EXPECT_EQ(Write({image}, {}, 3), file);
  EXPECT_EQ(SpzReader(file).grid().count(), 3U);

  Workers workers(3);
  const Rect region{250, 1, 270, 2};
  const Image part = SpzReader(file).DecodeImage(0, workers, {.region = region});
  EXPECT_TRUE(SamePixels(part.view(), image.view().Crop(region)));

  file[OffsetOf(FindIntactSections(file)[2], file) + 30] ^= 1;
  EXPECT_TRUE(Fails(Fault::kDamaged, "block 1", [&] { Verify(file); }));
  LostBlocks lost;
  const Image saved = SpzReader(file, {.salvage = true}).DecodeImage(0, workers, {}, &lost);
  ASSERT_EQ(lost.size(), 1U);
  EXPECT_EQ(lost[0].bounds, (Rect{256, 0, 256, 3}));
  EXPECT_TRUE(SamePixels(saved.view().Crop({512, 0, 18, 3}), image.view().Crop({512, 0, 18, 3})));
}

TEST(Bands, TheTraceAccountsForTheBits) {
  const Bytes file = Write({BandPicture(70, 40, {kFloat, 32, 5}, [](auto x, auto y, auto band) {
    return BitsOf(static_cast<float>(Hills(x, y, band)));
  })});
  double bits = 0;
  const auto count = [&](Rect, const BlockTrace& trace) {
    for (const uint32_t own : trace.tile_bits) bits += own;
  };
  Workers workers;
  SpzReader(file).DecodeImage(0, workers, {.trace = count});
  EXPECT_NEAR(bits / 8 / static_cast<double>(file.size()), 1, 0.03);
}

TEST(Bands, ImpossibleImagesAreRefused) {
  const auto refused = [](const BandFormat& format, uint64_t sample, const char* words) {
    return Fails(Fault::kInvalidArgument, words,
                 [&] { Write({BandPicture(2, 2, format, [=](auto...) { return sample; })}); });
  };
  EXPECT_TRUE(refused({kSigned, 12}, 2048, "more bits"));
  EXPECT_TRUE(refused({kSigned, 12}, static_cast<uint64_t>(-2049), "more bits"));
  EXPECT_TRUE(refused({kUnsigned, 33}, uint64_t{1} << 33, "more bits"));
  EXPECT_TRUE(refused({kFloat, 24}, 0, "floats of 16, 32 or 64"));
  EXPECT_TRUE(refused({kFloat, 32, kMaxBands + 1}, 0, "4096 bands"));
  EXPECT_TRUE(refused({kFloat, 32, 3, ColourModel::kCmyk}, 0, "enough for its colours"));
}

TEST(Bands, ManyBandsAreNoWayRoundTheLimitOfPixels) {
  Header header;
  header.info.width = header.info.height = 1000;
  SetBandFormat(header.info, {kFloat, 64, kMaxBands});
  Bytes record;
  AppendHeader(record, header);
  EXPECT_TRUE(Fails(Fault::kLimit, "every 8 bytes",
                    [&] { Verify(FrameFirstSection(SectionKind::kHeader, record)); }));
}

TEST(Bands, EachNextValueIsFromANewerVersion) {
  const auto expect_newer = [](Bytes payload, const Bytes& block) {
    Append(payload, block);
    Append(payload, Bytes(16));
    EXPECT_TRUE(Fails(Fault::kUnsupported, "newer version", [&] {
      Verify(FrameFirstSection(SectionKind::kSmallImage, payload));
    })) << testing::PrintToString(payload);
  };
  expect_newer({1, 1, 5, 0x20, 1, 3, 32, 0}, {0});   // type
  expect_newer({1, 1, 5, 0x20, 1, 2, 128, 0}, {0});  // bits
  expect_newer({1, 1, 5, 0x20, 9, 2, 32, 10}, {0});  // colour model
  const Bytes header = {1, 1, 5, 0x20, 1, 2, 32, 0};
  expect_newer(header, {1});
  expect_newer(header, {12});
  expect_newer(header, {10, 5});                              // number map
  expect_newer(header, {10, 0, 0, 0, 0, 0, 0, 1, 0, 0, 32});  // sheet
}

}  // namespace
}  // namespace splaypix::core
