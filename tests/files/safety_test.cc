// What the spz command does to the user's files and folders.
#include <sys/xattr.h>

#include <array>

#include "tests/files/shell.h"
#include "tools/spz/output_file.h"

namespace splaypix::fixtures {
namespace {

class Safety : public Shell {
 protected:
  void SetUp() override {
    Shell::SetUp();
    Put("a.png", png);
  }

  const Bytes png = Png(MakeImage(40, 30, {3, 255}));
};

TEST_F(Safety, EveryPositionalWordIsAnInput) {
  Put("b.png", png);
  Put("info", png);
  Put("scan.001", png);
  Put("[a,b]", png);
  ASSERT_EQ(Run("spz encode a.png b.png info scan.001 ./a.png '[a,b]'"), 0) << err;
  EXPECT_EQ(Files(), "[a,b] [a,b].spz a.png a.spz b.png b.spz info info.spz scan.001 scan.001.spz");
  EXPECT_EQ(Get("b.png"), png);
  EXPECT_TRUE(Mentions(err, "5 files encoded"));
}

TEST_F(Safety, TheClosingLineGivesTheBytesSavedUnlessQuiet) {
  Put("b.pgm", Join({Text("P5 100 100 255\n"), Bytes(10000)}));
  Run("spz encode b.pgm");
  EXPECT_TRUE(Mentions(err, "1 file encoded: 10.0 kB to "));
  EXPECT_TRUE(Mentions(err, ", saved 9."));
  EXPECT_EQ(Run("spz encode -q a.png"), 0);
  EXPECT_EQ(out + err, "");
}

TEST_F(Safety, ATerminalGetsAProgressBarAndNoBinaryData) {
  // The input comes late, as the bar waits a moment before it shows.
  const std::string slowly = "{ sleep 0.4; cat a.png; } > in & TERM=xterm ";
  EXPECT_EQ(Run("mkfifo in; " + slowly + "script -qec 'spz encode in' /dev/null"), 0);
  EXPECT_TRUE(Mentions(out, " left\r\033[K"));
  EXPECT_EQ(Run(slowly + "spz encode -f in"), 0);
  EXPECT_FALSE(Mentions(err, "left"));
  EXPECT_EQ(Run("script -qec 'spz encode a.png -o -' /dev/null"), 1);
  EXPECT_TRUE(Mentions(out, "terminal"));
}

TEST_F(Safety, OverwritingNeedsForce) {
  EXPECT_EQ(Run("spz encode a.png && echo newer > a.png && spz decode a.spz"), 1);
  EXPECT_TRUE(Mentions(err, "--force"));
  EXPECT_EQ(Get("a.png"), Text("newer\n"));
  EXPECT_EQ(Run("spz decode --force a.spz"), 0);
  EXPECT_TRUE(SameImage(Read(Get("a.png")), Read(png)));
}

TEST_F(Safety, AFileThatAppearsMeanwhileIsNotOverwritten) {
  const command::InputFile source("a.png");
  command::OutputFile output("b", false, source);
  Put("b", Text("theirs"));
  EXPECT_TRUE(Mentions(FailureOf([&] { output.Commit(); }), "exists"));
  EXPECT_EQ(Get("b"), Text("theirs"));
}

TEST_F(Safety, AnInputIsNeverOverwritten) {
  Put("b.spz", png);
  EXPECT_EQ(Run("spz encode --force --remove-source b.spz -o ./b.spz"), 1);
  EXPECT_EQ(Run("spz encode --force - -o b.spz < b.spz"), 1);
  EXPECT_EQ(Get("b.spz"), png);
}

TEST_F(Safety, InputsThatWouldShareAnOutputAreRefused) {
  Put("a.ppm", Text("P6 1 1 255\nabc"));
  Put("b.png", png);
  EXPECT_EQ(Run("spz encode --force a.png ./a.ppm b.png"), 1);
  EXPECT_TRUE(Mentions(err, "a.png: this and ./a.ppm would share an output"));
  EXPECT_EQ(Files(), "a.png a.ppm b.png b.spz");
  EXPECT_EQ(Run("cp b.spz c.spz && cp b.spz c.png.spz && spz decode --force c.spz c.png.spz"), 1);
  EXPECT_TRUE(Mentions(err, "another output"));
}

TEST_F(Safety, AFailedWriteKeepsTheOldFileAndLeavesNoLitter) {
  Put("a.spz", Text("old"));
  EXPECT_EQ(Run("ulimit -f 1; spz encode --force --remove-source a.png"), 1);
  EXPECT_TRUE(Mentions(err, "cannot write a.spz"));
  EXPECT_EQ(Get("a.spz"), Text("old"));
  EXPECT_EQ(Files(), "a.png a.spz");
  EXPECT_EQ(Run("spz encode a.png -o - > /dev/full"), 1);
}

TEST_F(Safety, AnInterruptLeavesNoLitter) {
  // Nobody empties the pipe of its warnings, so it stops for good with its output still open.
  Put("b.pgm", Text("P5 1 1 255\nabc"));
  EXPECT_EQ(Run(R"(
    set -m; mkfifo ../full; exec 3<>../full
    dd if=/dev/zero of=../full oflag=nonblock bs=1 2>/dev/null
    for signal in INT TERM; do
      env --default-signal spz encode b.pgm 2>&3 &
      until compgen -G '.spz-*' >/dev/null; do sleep 0.01; done
      kill -$signal $!; wait $!; echo $?
    done)"),
            0);
  EXPECT_EQ(out, "130\n143\n");
  EXPECT_EQ(Files(), "a.png b.pgm");
}

TEST_F(Safety, PipesAndFifosWork) {
  const Image large = MakeImage(1500, 1000, {1, 255});
  Put("b.png", Png(large));
  ASSERT_EQ(Run("cat b.png | spz encode --level fast - -o - | spz decode - > c.png"), 0) << err;
  EXPECT_TRUE(Read(Get("c.png")).samples == large.samples);
  ASSERT_EQ(Run("mkfifo in out; cat a.png > in & spz encode in -o out & spz decode out -o d.png && "
                "test -p out"),
            0)
      << err;
  EXPECT_TRUE(SameImage(Read(Get("d.png")), Read(png)));
}

TEST_F(Safety, ClosedStandardErrorDoesNotSpillIntoTheOutput) {
  Put("b.pgm", Text("P5 1 1 255\nabc"));
  EXPECT_EQ(Run("spz encode b.pgm <&- 2>&- && spz verify b.spz"), 0) << err;
}

TEST_F(Safety, ATreeIsMirroredAndOneBadFileStopsNoOther) {
  for (const char* name :
       {"in/a.png", "in/sub/ü 写真.PNG", "in/._a.png", "in/notes.txt", "in/b.webp"})
    Put(name, png);
  Put("in/broken.png", Text("\x89PNG"));
  EXPECT_EQ(Run("ln -s .. in/sub/loop; spz encode --recursive in -o out/"), 1);
  EXPECT_TRUE(Mentions(err, "in/broken.png: "));
  EXPECT_TRUE(Mentions(err, "in/b.webp: note: skipped"));
  EXPECT_TRUE(Mentions(err, "1 failed; 4 other files skipped"));
  EXPECT_EQ(Run("spz encode in"), 1);
  EXPECT_TRUE(Mentions(err, "--recursive"));
  EXPECT_EQ(Run("spz encode -r in/sub/ a.png -o two; rm -r in"), 0);
  EXPECT_EQ(Files(), "a.png out/a.spz out/sub/ü 写真.spz two/a.spz two/sub/ü 写真.spz");
}

TEST_F(Safety, DateAndPermissionsAreKeptBothWays) {
  EXPECT_EQ(Run("chmod 640 a.png; touch -d @1000000000.5 a.png; spz encode a.png && "
                "spz decode a.spz -o b.png && stat -c '%a %.1Y' a.spz b.png"),
            0);
  EXPECT_EQ(out, "640 1000000000.5\n640 1000000000.5\n");
}

TEST_F(Safety, ExtendedAttributesAreKept) {
  if (setxattr("a.png", "user.rating", "5", 1, 0) != 0) GTEST_SKIP() << "the file system has none";
  ASSERT_EQ(Run("spz encode a.png"), 0);
  std::array<char, 4> value{};
  EXPECT_EQ(getxattr("a.spz", "user.rating", value.data(), value.size()), 1);
  EXPECT_EQ(value[0], '5');
}

TEST_F(Safety, TheSourceIsRemovedOnceItsCopyIsProven) {
  ASSERT_EQ(Run("spz encode --remove-source a.png"), 0) << err;
  EXPECT_EQ(Files(), "a.spz");
  ASSERT_EQ(Run("spz decode a.spz"), 0);
  EXPECT_TRUE(SameImage(Read(Get("a.png")), Read(png)));
}

TEST_F(Safety, TheSourceStaysWhereAnythingWouldBeLost) {
  Image image = Read(png);
  image.info.chunks = {{"caBX", {1}}};
  Put("signed.png", Png(image));
  image.info.chunks = {{"gAMA", Bytes(4)}};
  Put("tagged.png", Png(image));
  Put("photo.jpg", Jpeg(image));
  Run("ln -s a.png link.png");
  for (const auto& [words, reason] : {std::pair{"signed.png", "warning above"},
                                      {"tagged.png --strip", "--strip"},
                                      {"photo.jpg", "jpeg"},
                                      {"link.png", "link"},
                                      {"a.png -o /dev/null", "stream"},
                                      {"a.png -o -", "stream"}}) {
    EXPECT_EQ(Run(std::string("spz encode --remove-source ") + words), 1) << words;
    EXPECT_TRUE(Mentions(err, reason));
  }
  EXPECT_EQ(Run("ls a.png signed.png tagged.png photo.jpg link.png"), 0) << err;
}

TEST_F(Safety, ASourceThatChangesIsNoticed) {
  const command::InputFile written_to("a.png");
  EXPECT_FALSE(written_to.HasChanged());
  Run("echo more >> a.png");
  EXPECT_TRUE(written_to.HasChanged());
  const command::InputFile replaced("a.png");
  Run("cp -p a.png b.png && mv b.png a.png");
  EXPECT_TRUE(replaced.HasChanged());
}

}  // namespace
}  // namespace splaypix::fixtures
