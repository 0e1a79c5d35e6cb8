// The Windows programs under Wine, beside this machine's spz.
#include <gmock/gmock.h>

#include "tests/files/shell.h"

namespace splaypix::fixtures {
namespace {

using testing::HasSubstr;

class Windows : public Shell {
 protected:
  // In these commands, spz.exe is the Windows build.
  int Run(const std::string& command) {
    return Shell::Run(
        "set -e; spz.exe() { wine \"$SOURCE/build/windows/splaypix/bin/spz.exe\" \"$@\"; }\n" +
        command);
  }

  static Bytes Picture(Content content) { return Png(MakeImage(200, 150, {3, 255}, content)); }
};

TEST_F(Windows, EveryLevelWritesTheSameBytesAsHere) {
  Put("in/photo.png", Picture(Content::kPhoto));
  Put("in/drawn.png", Picture(Content::kDrawn));
  EXPECT_EQ(Run("for level in fast default tuned max; do\n"
                "  spz.exe encode --level $level -r in -o theirs/$level\n"
                "  spz encode --level $level -r in -o ours/$level\n"
                "done; diff -r theirs ours"),
            0)
      << out << err;
}

TEST_F(Windows, EveryFormatIsReadAsHereAndComesBack) {
  for (const std::string format : {"png", "netpbm", "bmp", "tga", "gif", "jpeg"}) {
    const std::string extension = format == "netpbm" ? "pnm" : format;
    int count = 0;
    for (const Bytes& file : Assortment(format)) {
      Put((std::filesystem::path("in") / format / std::to_string(count++))
              .replace_extension(extension),
          file);
    }
  }
  EXPECT_EQ(Run("spz encode -r in -o ours; spz decode -r ours -o a; spz encode -r a -o a2\n"
                "spz.exe encode -r in -o theirs; spz decode -r theirs -o b; diff -r a b\n"
                "spz.exe decode -r ours -o c; spz encode -r c -o c2; diff -r a2 c2"),
            0)
      << out << err;
}

// The .spz files themselves differ, as the two versions of libdeflate pack their tags differently.
TEST_F(Windows, EveryGoldenTiffIsWrittenAndReadAsHere) {
  EXPECT_EQ(Run("spz.exe decode \"$SOURCE\"/tests/golden/bands/*.spz --format tif -o theirs/\n"
                "spz.exe decode \"$SOURCE\"/tests/golden/exact/tiff*.spz -o theirs/\n"
                "spz.exe encode -r theirs -o a; spz encode -r theirs -o b\n"
                "spz decode -r a -o a2; spz decode -r b -o b2; diff -r a2 b2"),
            0)
      << out << err;
}

TEST_F(Windows, NamesOutsideTheCodePageSurvive) {
  Put("фото 写真/é😀.png", Picture(Content::kPhoto));
  ASSERT_EQ(Run("spz.exe encode --remove-source 'фото 写真\\*.png'"), 0) << err;
  EXPECT_EQ(Files(), "фото 写真/é😀.spz");
  ASSERT_EQ(Run("spz.exe decode -r 'фото 写真' -o 'εικόνες\\'"), 0) << err;
  EXPECT_EQ(Files(), "εικόνες/é😀.png фото 写真/é😀.spz");
  EXPECT_EQ(Run("spz.exe info 无.spz"), 1);
  EXPECT_THAT(err, HasSubstr("spz: 无.spz: cannot open it: No such file"));
}

TEST_F(Windows, PipesCarryEveryByte) {
  // Noise of more than the first buffer, with every line end and Ctrl-Z in it.
  Put("a.ppm", Join({Text("P6\n700 600\n255\n"), MakeImage(700, 600, {3, 255}).samples}));
  EXPECT_EQ(Run("cat a.ppm | spz.exe encode - | spz.exe decode - | cmp - a.ppm"), 0) << out << err;
}

TEST_F(Windows, ASourceLargeEnoughToBeMappedIsRemoved) {
  Put("a.pgm", Join({Text("P5\n3000 3000\n255\n"), Bytes(size_t{3000} * 3000, 7)}));
  ASSERT_EQ(Run("cp a.pgm ../kept; touch -d @1000000000 a.pgm\n"
                "spz.exe encode --remove-source a.pgm; spz decode a.spz -o - | cmp - ../kept\n"
                "stat -c %Y a.spz"),
            0)
      << err;
  EXPECT_EQ(out, "1000000000\n");
  EXPECT_EQ(Files(), "a.spz");
}

TEST_F(Windows, NothingIsOverwrittenUnaskedAndNoPartIsLeft) {
  const Bytes png = Picture(Content::kPhoto), jpeg = Jpeg(MakeImage(64, 64, {3, 255}));
  Put("a.png", png);
  Put("a.spz", Text("precious"));
  Put("cut.png", ByteSpan(png).first(png.size() / 2));
  Put("short.jpg", ByteSpan(jpeg).first(jpeg.size() / 2));
  EXPECT_EQ(Run("spz.exe encode a.png cut.png short.jpg"), 1);
  EXPECT_THAT(err, HasSubstr("a.spz exists already"));
  EXPECT_THAT(err, HasSubstr("spz: cut.png: "));
  EXPECT_THAT(err, HasSubstr("spz: short.jpg: "));
  EXPECT_EQ(Get("a.spz"), Text("precious"));
  EXPECT_EQ(Run("cp a.png ../b.dat; spz.exe encode --force ../b.dat -o ../B.DAT"), 1);
  EXPECT_EQ(Get("../b.dat"), png);
  EXPECT_EQ(Run("spz.exe encode --force a.png; spz verify a.spz"), 0) << err;
  EXPECT_EQ(Files(), "a.png a.spz cut.png short.jpg");
}

TEST_F(Windows, ASampleInCRunsOnTheDecodersDll) {
  Put("a.png", Picture(Content::kPhoto));
  EXPECT_EQ(Run("spz encode a.png; spz decode a.spz -o a.ppm\n"
                "wine \"$SOURCE/build/windows/build/bin/decode_to_ppm.exe\" a.spz b.ppm\n"
                "cmp a.ppm b.ppm"),
            0)
      << out << err;
}

}  // namespace
}  // namespace splaypix::fixtures
