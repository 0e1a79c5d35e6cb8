#include "codec/classic/classic_image.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <random>

#include "formats/other_formats/image_file.h"

namespace splaypix::core {
namespace {

Image Blank(uint32_t width, uint32_t height, SampleFormat format) {
  Image image;
  image.info.width = width;
  image.info.height = height;
  image.info.format = format;
  image.samples.resize(image.row_bytes() * height);
  return image;
}

// A third of the samples are 0, and a third are the largest.
Image Noise(uint32_t width, uint32_t height, SampleFormat format, std::mt19937& random) {
  Image image = Blank(width, height, format);
  for (uint32_t pixel = 0; pixel < width * height; ++pixel) {
    for (int channel = 0; channel < format.channels; ++channel) {
      const uint32_t choice = random() % 3;
      const uint32_t value = choice == 2 ? random() % (format.maxval + 1) : choice * format.maxval;
      image.view().SetSample(pixel % width, pixel / width, channel, value);
    }
  }
  return image;
}

TEST(ClassicImage, EveryFormatComesBackThroughEveryPipeline) {
  std::mt19937 random(7);
  for (const uint32_t maxval : {1, 100, 255, 256, 4095, 65535}) {
    for (int channels = 1; channels <= 4; ++channels) {
      for (const std::string& name : CoderNames()) {
        const uint32_t width = 1 + random() % 30, height = 1 + random() % 20;
        const Image image = Noise(width, height, {channels, maxval}, random);
        const ClassicOptions options{{.coder = ParseCoder(name)},
                                     static_cast<ClassicCurve>(random() % 2),
                                     static_cast<ClassicPlanes>(random() % 2)};
        Image back = Blank(width, height, image.info.format);
        DecodeClassicBlock(EncodeClassicBlock(image.view(), options), back.view());
        ASSERT_EQ(back.samples, image.samples) << name << " " << channels << " " << maxval;
      }
    }
  }
}

TEST(ClassicImage, ABlockNamesItsOptions) {
  const ClassicOptions options{.coding = {.coder = Coder::kMtf, .states = 16}};
  EXPECT_EQ(DescribeClassicBlock(EncodeClassicBlock(Blank(2, 2, {3, 255}).view(), options)),
            "mtf, 16 states, hilbert, yuv");
  EXPECT_EQ(DescribeClassicBlock(EncodeClassicBlock(Blank(2, 2, {1, 255}).view(), options)),
            "mtf, 16 states, hilbert, rgb");
}

TEST(ClassicImage, CutBlocksAndSamplesAboveMaxvalAreErrors) {
  std::mt19937 random(8);
  Image image = Noise(5, 5, {3, 255}, random);
  const Bytes block = EncodeClassicBlock(image.view(), {});
  for (size_t size = 0; size < block.size(); ++size) {
    EXPECT_THROW(DecodeClassicBlock(ByteSpan(block).first(size), image.view()), Error);
  }
  EXPECT_THROW(DecodeClassicBlock(block, Blank(5, 5, {3, 254}).view()), Error);
}

TEST(ClassicImage, KodakTakesTheBitsOfThePapersPipeline) {
  if (!std::filesystem::exists(CORPUS)) GTEST_SKIP() << "SPLAYPIX_CORPUS names no corpus";
  const std::array<ClassicOptions, 3> ladder{{{{}, ClassicCurve::kRaster, ClassicPlanes::kRgb},
                                              {{}, ClassicCurve::kHilbert, ClassicPlanes::kRgb},
                                              {{}, ClassicCurve::kHilbert, ClassicPlanes::kYuv}}};
  std::array<size_t, 3> bytes{};
  double pixels = 0;
  for (const auto& entry : std::filesystem::directory_iterator(CORPUS "/kodak")) {
    std::ifstream file(entry.path(), std::ios::binary);
    const Image image = ReadImageFile(Bytes(std::istreambuf_iterator<char>(file), {})).front();
    pixels += static_cast<double>(image.view().pixel_count());
    for (size_t rung = 0; rung < ladder.size(); ++rung) {
      bytes[rung] += EncodeClassicBlock(image.view(), ladder[rung]).size();
    }
  }
  EXPECT_NEAR(8 * bytes[0] / pixels / 19.56, 1, 0.03);
  EXPECT_NEAR(8 * bytes[1] / pixels / 17.28, 1, 0.03);
  EXPECT_NEAR(8 * bytes[2] / pixels / 12.75, 1, 0.03);
}

}  // namespace
}  // namespace splaypix::core
