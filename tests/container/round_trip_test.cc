#include <atomic>
#include <chrono>
#include <thread>

#include "tests/container/fixtures.h"

namespace splaypix::core {
namespace {

TEST(Container, EverySampleFormatComesBack) {
  for (int channels = 1; channels <= 4; ++channels) {
    for (const uint32_t maxval : {1, 2, 3, 15, 100, 255, 256, 1023, 4095, 5000, 65535}) {
      Image image = Noise(13, 7, {channels, maxval});
      image.info.source = static_cast<SourceFormat>(maxval % 10);
      image.info.source_variant = channels == 2;
      const Image back = Read(Write({image}));
      EXPECT_EQ(back.info, image.info);
      EXPECT_EQ(back.samples, image.samples);
    }
  }
}

TEST(Container, SeveralImagesComeBackInOrder) {
  const std::vector<Image> images = {Noise(2, 2), Strip(3), Noise(90, 90), Noise(1, 2050)};
  const Bytes file = Write(images);
  ASSERT_EQ(SpzReader(file).image_count(), images.size());
  for (size_t i = 0; i < images.size(); ++i) EXPECT_EQ(Read(file, i).samples, images[i].samples);
  EXPECT_TRUE(Fails(Fault::kInvalidArgument, "no image 4", [&] { Read(file, 4); }));
}

TEST(Container, LevelAndErrorBoundAreRecorded) {
  for (const Level level : {Level::kFast, Level::kDefault, Level::kMax}) {
    for (const uint32_t near : {0, 3}) {
      WriteOptions options;
      options.level = level;
      options.near = near;
      const Bytes file = Write({Noise(4, 4)}, options);
      EXPECT_EQ(SpzReader(file).coding(), (Coding{BlockCoder::kMain, level, near}));
    }
  }
}

TEST(Container, ThePapersPipelineGoesInTheSameFile) {
  const Image image = Noise(kBlockSide + 1, 2);
  WriteOptions options;
  options.classic = ClassicOptions{.coding = {}, .curve = ClassicCurve::kRaster};
  const Bytes file = Write({image}, options);
  EXPECT_EQ(Read(file).samples, image.samples);
  EXPECT_EQ(SpzReader(file).DescribeCoder(), "classic: splay, raster, yuv");
}

TEST(Container, BytesDoNotDependOnThreads) {
  const Image image = Noise(20 * kBlockSide, 2);
  EXPECT_EQ(Write({image}, {}, 4), Write({image}));
}

TEST(Container, RegionsAcrossFourBlocksEqualCropsAndLeavePaddingAlone) {
  Image image = Noise(1, 1, {1, 255});
  image.info.width = image.info.height = kBlockSide + 20;
  image.samples.resize(image.view().pixel_count());
  const Image patch = Noise(40, 40, {1, 255});
  CopyPixels(patch.view(), image.view().Crop({kBlockSide - 20, kBlockSide - 20, 40, 40}));
  WriteOptions fast;
  fast.level = Level::kFast;
  const Bytes file = Write({image}, fast);
  const SpzReader reader(file);
  Workers workers(2);
  for (const Rect region : {Rect{kBlockSide - 7, kBlockSide - 9, 27, 29},
                            Rect{kBlockSide, kBlockSide, 20, 20}, Rect{kBlockSide, 2047, 1, 1}}) {
    const size_t stride = region.width + 3;
    Bytes got(stride * region.height, 0xEE), wanted = got;
    const auto view = [&](Bytes& bytes) {
      return PixelView{bytes.data(), stride, region.width, region.height, image.info.format};
    };
    CopyPixels(image.view().Crop(region), view(wanted));
    reader.Decode(0, view(got), workers, {.region = region});
    EXPECT_EQ(got, wanted);
  }
}

TEST(Container, RegionOutsideTheImageIsRefused) {
  const Bytes file = Write({Noise(8, 8)});
  Workers workers;
  for (const Rect region :
       {Rect{0, 0, 9, 1}, Rect{0, 8, 1, 1}, Rect{1, 1, 0, 1}, Rect{UINT32_MAX, 0, 2, 1}}) {
    EXPECT_TRUE(Fails(Fault::kInvalidArgument, "8x8",
                      [&] { SpzReader(file).DecodeImage(0, workers, {.region = region}); }));
  }
}

TEST(Container, TraceCoversEveryBlock) {
  const Bytes file = Write({Strip(3)});
  Workers workers;
  uint32_t covered = 0;
  SpzReader(file).DecodeImage(0, workers, {.trace = [&](Rect bounds, const BlockTrace& trace) {
                                EXPECT_EQ(bounds.x, covered);
                                covered += trace.tiles.width;
                              }});
  EXPECT_EQ(covered, Strip(3).info.width);
}

TEST(Writer, RefusesSamplesAboveMaxval) {
  for (const uint32_t maxval : {15, 1000}) {
    Image image = Noise(9, 9, {3, maxval});
    image.view().SetSample(8, 8, 2, maxval + 1);
    EXPECT_TRUE(Fails(Fault::kInvalidArgument, "maxval", [&] { Write({image}); }));
  }
}

TEST(Writer, RefusesImpossibleImages) {
  Image no_palette = Noise(2, 2, {1, 255}), short_of_samples = Noise(2, 2);
  no_palette.info.indexed = true;
  short_of_samples.samples.pop_back();
  EXPECT_TRUE(Fails(Fault::kInvalidArgument, "palette", [&] { Write({no_palette}); }));
  EXPECT_TRUE(Fails(Fault::kInvalidArgument, "samples", [&] { Write({short_of_samples}); }));
  EXPECT_TRUE(Fails(Fault::kInvalidArgument, "no pixels", [&] { Write({Noise(0, 3)}); }));
  EXPECT_TRUE(Fails(Fault::kInvalidArgument, "no image", [&] { Write({}); }));
}

TEST(Writer, DoesNotRunAheadOfASlowSink) {
  constexpr int kThreads = 3;
  std::atomic<uint64_t> encoded = 0;
  uint64_t parts = 0;
  WriteOptions options;
  options.progress = [&](uint64_t done, uint64_t) { return encoded = done / kBlockSide, true; };
  Workers workers(kThreads);
  WriteSpz(std::vector{Strip(30)}, options, workers, [&](ByteSpan) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    EXPECT_LE(encoded, parts++ + 2 * kThreads);
  });
  EXPECT_EQ(parts, 32U);
}

TEST(Writer, StopsAtTheSinksFirstFailure) {
  Workers workers(4);
  int calls = 0;
  EXPECT_TRUE(Fails(Fault::kIo, "disk full", [&] {
    WriteSpz(std::vector{Strip(40)}, {}, workers, [&](ByteSpan) {
      if (++calls >= 5) throw Error(Fault::kIo, "disk full");
    });
  }));
  EXPECT_EQ(calls, 5);
}

TEST(Container, ProgressRisesToTheTotalAndCanCancel) {
  const Image image = Strip(3);
  const std::vector<uint64_t> steps = {0, kBlockSide, 2 * kBlockSide, image.info.width};
  std::vector<uint64_t> seen;
  WriteOptions options;
  options.progress = [&](uint64_t done, uint64_t total) {
    seen.push_back(done);
    return total == image.info.width;
  };
  const Bytes file = Write({image}, options);
  EXPECT_EQ(std::exchange(seen, {}), steps);
  Workers workers;
  SpzReader(file).DecodeImage(0, workers, {.progress = options.progress});
  EXPECT_EQ(seen, steps);

  options.progress = [](uint64_t done, uint64_t) { return done == 0; };
  EXPECT_TRUE(Fails(Fault::kCancelled, "", [&] { Write({image}, options, 2); }));
  EXPECT_TRUE(Fails(Fault::kCancelled, "", [&] {
    SpzReader(file, {.salvage = true}).DecodeImage(0, workers, {.progress = options.progress});
  }));
}

}  // namespace
}  // namespace splaypix::core
