// What comes back from the spz command.
#include "formats/container/writer.h"
#include "formats/other_formats/common/metadata.h"
#include "tests/files/shell.h"
#include "tools/spz/compare.h"
#include "tools/spz/console.h"
#include "tools/spz/escape.h"

namespace splaypix::fixtures {
namespace {

using namespace std::string_view_literals;
using core::SourceFormat;

class Command : public Shell {
 protected:
  // Returns the size of the .spz file.
  size_t RoundTrip(const Bytes& file, const std::string& options = "") {
    Put("source", file);
    EXPECT_EQ(Run("spz encode -f source " + options + " && spz decode -f source.spz -o back"), 0)
        << err;
    EXPECT_TRUE(SameImage(Read(Get("back")), Read(file))) << options;
    return Get("source.spz").size();
  }

  // Makes a.spz of three blocks, with a flipped bit in the second.
  Image PutDamaged() {
    Image image = MakeImage(3 * 2048, 8, {1, 255});
    core::Workers workers;
    Bytes file = core::EncodeSpz(image, {}, workers);
    file[file.size() / 2] ^= 4;
    Put("a.spz", file);
    return image;
  }
};

TEST_F(Command, EveryPngTypeComesBackWithItsChunks) {
  std::vector<Image> images = EveryPngType(65, 63, Content::kPhoto);
  for (size_t i = 0; i < images.size(); ++i) {
    images[i].info.source_variant = i % 2 == 0;
    images[i].info.chunks.push_back({"gAMA", {0, 1, 134, 160}});
    images[i].info.chunks.push_back({"prVt", {1, 2}, true});
    Put("in/" + std::to_string(i) + ".png", Png(images[i]));
  }
  ASSERT_EQ(
      Run("spz encode -r in -o packed/ && spz verify -r packed && spz decode -r packed -o out/"), 0)
      << err;
  for (size_t i = 0; i < images.size(); ++i) {
    EXPECT_TRUE(SameImage(Read(Get("out/" + std::to_string(i) + ".png")), images[i])) << i;
  }
}

TEST_F(Command, ColourUnderZeroAlphaSurvives) {
  Image image = MakeImage(64, 64, {4, 255});
  for (size_t i = 3; i < image.samples.size(); i += 4) image.samples[i] = 0;
  RoundTrip(Png(image));
}

TEST_F(Command, StripsAndSinglePixelsComeBack) {
  for (const auto& [width, height] : {std::pair{1, 1}, {1, 5000}, {70001, 2}}) {
    RoundTrip(Png(MakeImage(width, height, {3, 255})));
  }
}

TEST_F(Command, AHugeChunkAndATailComeBack) {
  Image image = MakeImage(4, 4, {3, 255});
  image.info.chunks = {{"tEXt", Bytes(10'000'000, 'a')}};
  EXPECT_LT(RoundTrip(Join({Png(image), Text("tail")})), 100'000U);
}

TEST_F(Command, NoiseHardlyGrows) {
  const Bytes file = core::WriteImageFile({MakeImage(200, 100, {3, 255})}, SourceFormat::kPpm);
  EXPECT_LE(RoundTrip(file), 60'000U + 200);
}

TEST_F(Command, ADitheredPaletteWithTwinsStaysSmallAtEveryLevel) {
  Image image = MakeImage(192, 192, {1, 2});
  for (size_t i = 0; i < image.samples.size(); ++i) {
    image.samples[i] = image.samples[i] * 50 + (i % 192 + i / 192) / 64 * 7;
  }
  image.info.format.maxval = 255;
  image.info.indexed = true;
  image.info.chunks = {{"PLTE", Join({Bytes(6, 9), MakeImage(254, 1, {3, 255}).samples})}};
  const Bytes file = Png(image);
  for (const char* level : {"--level fast", "--level default", "--level max"}) {
    EXPECT_LT(RoundTrip(file, level), file.size()) << level;
  }
}

TEST_F(Command, TheClassicOptionsReachTheFile) {
  RoundTrip(Png(MakeImage(20, 20, {3, 255})),
            "--classic vitter --states 4 --curve raster --planes rgb");
  Run("spz info source.spz");
  EXPECT_TRUE(Mentions(out, "vitter, 4 states, raster, rgb"));
}

TEST_F(Command, NearLosslessKeepsToItsBoundAndSaysSo) {
  const Image source = MakeImage(64, 64, {3, 255}, Content::kPhoto);
  Put("a.png", Png(source));
  ASSERT_EQ(
      Run("spz encode --near 2 --verify a.png && spz decode a.spz -o b.png && spz info a.spz"), 0)
      << err;
  EXPECT_TRUE(Mentions(out, "near-lossless within 2"));
  const Bytes back = Read(Get("b.png")).samples;
  int worst = 0;
  for (size_t i = 0; i < back.size(); ++i)
    worst = std::max(worst, std::abs(back[i] - source.samples[i]));
  EXPECT_EQ(worst, 2);
}

TEST_F(Command, TheSourcesFormatComesBackUnlessAnotherIsNamed) {
  Put("a.ppm", Text("P6\n1 1\n65535\n\1\2\3\4\5\6"));
  Put("b.bmp", Assortment("bmp")[0]);
  ASSERT_EQ(
      Run("spz encode a.ppm b.bmp && spz decode *.spz -o out/ && spz decode a.spz -o c.PNG && "
          "spz decode b.spz --format pam"),
      0)
      << err;
  EXPECT_EQ(Files(), "a.ppm a.spz b.bmp b.pam b.spz c.PNG out/a.ppm out/b.png");
  EXPECT_EQ(Get("out/a.ppm"), Get("a.ppm"));
  EXPECT_EQ(SplitPng(Get("c.PNG"))[0].type, "IHDR");
  EXPECT_EQ(Read(Get("c.PNG")).view().Sample(0, 0, 1), 0x304U);
}

TEST_F(Command, SeveralImagesComeBackAndAreNeverCutToOne) {
  Put("a.pnm", Text("P6\n1 1\n255\nabcP5\n2 1\n255\nde"));
  ASSERT_EQ(Run("spz encode a.pnm && spz decode a.spz -o b.pnm && cmp a.pnm b.pnm"), 0) << err;
  EXPECT_EQ(Run("spz decode a.spz -o c.png"), 1);
  EXPECT_TRUE(Mentions(err, "2 images"));
  EXPECT_EQ(Run("spz decode a.spz -o c.png --image 3"), 1);
  ASSERT_EQ(Run("spz decode a.spz -o c.png --image 2"), 0);
  EXPECT_EQ(Read(Get("c.png")).samples, Text("de"));
}

TEST_F(Command, ALossyConversionIsRefusedOrWarnedOfEvenWhenQuiet) {
  Image image = MakeImage(4, 4, {4, 255});
  image.info.chunks = {{"gAMA", {0, 1, 134, 160}}};
  Put("a.png", Png(image));
  EXPECT_EQ(Run("spz encode a.png && spz decode a.spz -o b.ppm"), 1);
  EXPECT_TRUE(Mentions(err, "a.spz: the image's transparency"));
  EXPECT_EQ(Run("spz decode -q a.spz -o b.pam"), 0);
  EXPECT_TRUE(Mentions(err, "gAMA"));
  EXPECT_EQ(Files(), "a.png a.spz b.pam");
}

TEST_F(Command, StripKeepsThePaletteTransparencyAndFrames) {
  Image image = EveryPngType(4, 4)[1];
  image.info.chunks.push_back({"acTL", Bytes(8)});
  image.info.chunks.push_back({"fdAT", Bytes(8), true});
  Image tagged = image;
  tagged.info.chunks.push_back({"tEXt", Text("Author\0me"sv), true});
  Put("a.png", Join({Png(tagged), Text("tail")}));
  ASSERT_EQ(Run("spz encode --strip a.png && spz decode a.spz -o b.png"), 0);
  EXPECT_TRUE(SameImage(Read(Get("b.png")), image));
}

TEST_F(Command, AJpegIsSaidToGrow) {
  Put("a.jpg", Jpeg(MakeImage(64, 64, {3, 255})));
  EXPECT_EQ(Run("spz encode a.jpg"), 0);
  EXPECT_TRUE(Mentions(err, "larger than the JPEG"));
}

TEST_F(Command, DamageIsNamedAndLeavesNoOutput) {
  PutDamaged();
  for (const char* command : {"spz decode a.spz", "spz verify a.spz"}) {
    EXPECT_EQ(Run(command), 1);
    EXPECT_TRUE(Mentions(err, "a.spz: block 1 is damaged"));
  }
  Put("b.ppm", Text("P6 20 20 255\nshort"));
  EXPECT_EQ(Run("spz encode b.ppm"), 1);
  EXPECT_EQ(Run("head -c 999 a.spz | spz decode - -o c.png"), 1);
  EXPECT_EQ(Files(), "a.spz b.ppm");
}

TEST_F(Command, SalvageKeepsIntactBlocksAndListsTheLost) {
  Image image = PutDamaged();
  EXPECT_EQ(Run("spz decode --salvage a.spz"), 1);
  EXPECT_TRUE(Mentions(err, "lost the region 2048,0,2048,8"));
  for (uint32_t y = 0; y < 8; ++y) std::fill_n(image.view().Pixel(2048, y), 2048, 0);
  EXPECT_TRUE(Read(Get("a.png")).samples == image.samples);
}

TEST_F(Command, ARegionNeedsOnlyItsOwnBlocks) {
  const Image image = PutDamaged();
  ASSERT_EQ(Run("spz decode a.spz --region 5000,3,2,1"), 0) << err;
  EXPECT_EQ(Read(Get("a.png")).samples,
            Bytes(image.view().Pixel(5000, 3), image.view().Pixel(5002, 3)));
  EXPECT_EQ(Run("spz decode -f a.spz --region 0,0,1,9"), 1);
  EXPECT_TRUE(Mentions(err, "6144x8"));
}

TEST_F(Command, ThePixelLimitHoldsInBothDirections) {
  Put("huge.pgm", Text("P5 2000000000 2000000000 255\n"));
  Put("a.png", Png(MakeImage(10, 10, {1, 255})));
  for (const char* command : {"spz encode huge.pgm", "spz encode --max-pixels 99 a.png",
                              "spz encode a.png && spz decode --max-pixels 99 a.spz -o b.png"}) {
    EXPECT_EQ(Run(command), 1);
    EXPECT_TRUE(Mentions(err, "--max-pixels"));
  }
}

TEST_F(Command, OtherFilesAreNamedForWhatTheyAre) {
  for (const auto& [command, name] : {std::pair{"echo NGSP | spz decode -", "splat"},
                                      {"echo NGSP | gzip | spz info -", "splat"},
                                      {"echo P1 1 1 1 | spz verify -", "Netpbm"},
                                      {"echo NGSP | spz encode -", "splat"},
                                      {"spz encode /dev/zero -o -", "not a PNG"},
                                      {"spz encode missing.png", "missing.png: cannot open"}}) {
    EXPECT_EQ(Run(command), 1);
    EXPECT_TRUE(Mentions(err, name));
  }
}

TEST_F(Command, WrongUsageExitsWithTwoAndWritesNothing) {
  Put("a.png", Png(MakeImage(2, 2, {1, 255})));
  for (const char* words :
       {"", "a.png", "encode", "encode a.png --level best", "encode a.png --near -1",
        "encode a.png --states 4", "encode a.png b.png -o c.spz", "encode a.png -o b.png",
        "encode a.png --near 1 --remove-source", "encode - -", "decode a.spz -o b.jpg",
        "decode a.spz -o b.png --format ppm", "decode a.spz --region 1,2,3"}) {
    EXPECT_EQ(Run(std::string("spz ") + words), 2) << words;
    EXPECT_TRUE(Mentions(err, "spz --help"));
  }
  EXPECT_EQ(Files(), "a.png");
}

TEST_F(Command, NamesAndMetadataStayText) {
  Image image = MakeImage(2, 3, {1, 255});
  image.info.chunks = {{"tEXt", Text("Title\0\033[2J\"\\\xE9"sv)}};
  Put("\033]0;x\n.png", Png(image));
  ASSERT_EQ(Run("spz encode *.png && spz info *.spz"), 0) << err;
  EXPECT_TRUE(Mentions(out, R"(\x1b]0;x\x0a.spz: )"));
  EXPECT_TRUE(Mentions(out, R"(Title: \x1b[2J"\\xe9)"));
  EXPECT_EQ(Run("spz encode *.png"), 1);
  EXPECT_EQ(err.find('\033'), std::string::npos);
  ASSERT_EQ(Run("spz info --json *.spz"), 0);
  EXPECT_TRUE(Mentions(out, R"([{"file": "\u001b]0;x\u000a.spz", )"));
  EXPECT_TRUE(Mentions(out, R"("width": 2, "height": 3, )"));
  EXPECT_TRUE(Mentions(out, R"("text": "\u001b[2J\"\\\u00e9"}]}]}])"));
}

TEST_F(Command, TheManualAndTheCompletionKnowEveryOption) {
  EXPECT_EQ(Run(R"(
    options=$(for action in encode decode info verify bytes; do spz $action --help; done |
              grep -oE -- '--[a-z][a-z-]+' | sort -u)
    [[ $options == *--salvage* ]] || exit 1
    for option in $options; do
      sed 's/\\-/-/g' "$SOURCE/tools/spz/spz.1" | grep -c -- $option >/dev/null || echo $option
    done
    source "$SOURCE/tools/spz/completion.bash"
    offer() { COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _spz; echo "${COMPREPLY[*]}"; }
    offer spz en; offer spz decode --sal; offer spz encode --level f; offer spz encode --classic vi)"),
            0);
  EXPECT_EQ(out, "encode\n--salvage\nfast\nvitter\n") << err;
}

TEST(Escape, LeavesWritingAloneAndNothingThatControlsATerminal) {
  EXPECT_EQ(command::Printable("ü 写真 🪁"), "ü 写真 🪁");
  EXPECT_EQ(command::Printable("\x7F\xC2\x9B\xE2\x80\xA8"), R"(\x7f\u009b\u2028)");
  EXPECT_EQ(command::JsonString("\xC0\x80\xED\xA0\x80"), R"("\u00c0\u0080\u00ed\u00a0\u0080")");
}

TEST(Console, ShowsSizesAndTheTimeLeft) {
  EXPECT_EQ(command::HumanSize(999), "999 bytes");
  EXPECT_EQ(command::HumanSize(999'600), "1.00 MB");
  EXPECT_EQ(command::ProgressBar(0.25, 30), "[#####...............]  25%  1:30 left");
}

TEST(Verification, NoticesOneChangedSampleOrChunk) {
  core::Workers workers;
  const Image image = MakeImage(2100, 2, {3, 255});
  const Bytes file = core::EncodeSpz(image, {}, workers);
  const auto objection = [&](const Image& source, uint32_t tolerance) {
    return FailureOf(
        [&] { command::RequireSameImage(core::SpzReader(file), 0, source, tolerance, workers); });
  };
  EXPECT_EQ(objection(image, 0), "(no failure)");
  Image changed = image;
  changed.samples.back() ^= 1;
  EXPECT_EQ(objection(changed, 0), "the pixels differ");
  EXPECT_EQ(objection(changed, 1), "(no failure)");
  changed.info.chunks = {{"tEXt", {}}};
  EXPECT_TRUE(Mentions(objection(changed, 1), "metadata"));
}

}  // namespace
}  // namespace splaypix::fixtures
