// Runs of the spz command on folders: resumed, rehearsed, with links and with private parts.
#include <fcntl.h>

#include <array>
#include <thread>

#include "tests/files/shell.h"
#include "tools/spz/descriptor.h"

namespace splaypix::fixtures {
namespace {

class Folders : public Shell {
 protected:
  void SetUp() override {
    Shell::SetUp();
    Put("in/a.pgm", shrinks);
  }

  const Bytes shrinks = Join({Text("P5\n100 100\n255\n"), Bytes(10000)});
  const Bytes grows = Text("P5 1 1 255\na");
};

TEST_F(Folders, ALargerResultIsNamedEvenWhenQuiet) {
  Put("in/b.pgm", grows);
  EXPECT_EQ(Run("spz encode -qr in"), 0);
  EXPECT_TRUE(Mentions(err, "in/b.pgm: warning: the result is larger"));
  EXPECT_FALSE(Mentions(err, "a.pgm"));
}

TEST_F(Folders, IfSmallerKeepsTheSmallerFileInPlaceAndInAMirror) {
  Put("in/b.pgm", grows);
  EXPECT_EQ(Run("spz encode -r --if-smaller in -o out/"), 0) << err;
  EXPECT_EQ(Run("spz encode -r --if-smaller --remove-source in"), 0) << err;
  EXPECT_TRUE(Mentions(err, "1 file encoded: 10.0 kB to"));
  EXPECT_TRUE(Mentions(err, "1 left"));
  EXPECT_EQ(Files(), "in/a.spz in/b.pgm out/a.spz out/b.pgm");
  EXPECT_EQ(Get("out/b.pgm"), grows);
}

TEST_F(Folders, AStoppedRunGoesOnInBothDirections) {
  Put("in/b.pgm", shrinks);
  Put("out/a.spz", Text("left alone"));
  EXPECT_EQ(Run("spz encode -r --skip-existing in -o out/"), 0) << err;
  EXPECT_TRUE(Mentions(err, "1 there already"));
  EXPECT_EQ(Get("out/a.spz"), Text("left alone"));
  EXPECT_EQ(Run("cp out/b.spz out/a.spz; rm in/b.pgm; spz decode -r --skip-existing out -o in/"),
            0);
  EXPECT_EQ(Files(), "in/a.pgm in/b.pgm out/a.spz out/b.spz");
  EXPECT_EQ(Run("spz encode -rf --skip-existing in"), 2);
}

TEST_F(Folders, AnExistingOutputIsProvenBeforeItsSourceGoes) {
  for (const char* name : {"in/b.pgm", "in/c.pgm"}) Put(name, shrinks);
  Put("other.pgm", grows);
  ASSERT_EQ(Run("spz encode in/a.pgm && spz encode other.pgm -o in/b.spz && touch in/c.spz"), 0);
  EXPECT_EQ(Run("spz encode -r --exact --skip-existing --remove-source in"), 1);
  EXPECT_TRUE(Mentions(err, "it is not exact"));
  EXPECT_EQ(Run("spz encode -r --skip-existing --remove-source in"), 1);
  EXPECT_TRUE(Mentions(err, "in/b.spz exists, but is no copy"));
  EXPECT_EQ(Files(), "in/a.spz in/b.pgm in/b.spz in/c.pgm in/c.spz other.pgm");
}

TEST_F(Folders, ADryRunSaysWhatWouldHappenAndChangesNothing) {
  Put("in/sub/b.pgm", grows);
  EXPECT_EQ(Run("spz encode -qr --dry-run --if-smaller --remove-source in -o out/ && ls"), 0)
      << err;
  EXPECT_TRUE(Mentions(out, "in/a.pgm: would write out/a.spz"));
  EXPECT_TRUE(Mentions(out, "would remove in/a.pgm"));
  EXPECT_TRUE(Mentions(out, "in/sub/b.pgm: would be left"));
  EXPECT_TRUE(out.ends_with("\nin\n"));
  EXPECT_EQ(Files(), "in/a.pgm in/sub/b.pgm");
  EXPECT_EQ(Run("touch in/a.spz; spz encode --dry-run in/a.pgm"), 1);
  EXPECT_TRUE(Mentions(err, "exists already"));
}

TEST_F(Folders, HardLinksStayLinksAndCountOnce) {
  ASSERT_EQ(Run("mkdir in/sub; ln in/a.pgm in/b.pgm; ln in/a.pgm in/sub/c.pgm; "
                "spz encode -r --remove-source in"),
            0)
      << err;
  EXPECT_TRUE(Mentions(err, "3 files encoded, 2 of them as hard links: 10.0 kB to"));
  EXPECT_EQ(Files(), "in/a.spz in/b.spz in/sub/c.spz");
  EXPECT_EQ(Run("spz decode -r in && spz encode -qrf in && stat -c %h in/b.spz in/b.pgm"), 0);
  EXPECT_EQ(out, "3\n3\n");
  EXPECT_FALSE(Mentions(err, "warning"));
  EXPECT_EQ(Run("rm in/b.spz; spz encode -r --skip-existing in && stat -c %h in/b.spz"), 0) << err;
  EXPECT_EQ(out, "3\n");
}

TEST_F(Folders, ASourceStaysWhereALinkWouldBreak) {
  Put("in/b.pgm", shrinks);
  EXPECT_EQ(Run("ln in/a.pgm outside; ln -s b.pgm in/c.pgm; spz encode -qr --remove-source in"), 1);
  EXPECT_TRUE(Mentions(err, "1 hard link outside this run"));
  EXPECT_TRUE(Mentions(err, "the symbolic link in/c.pgm points to it"));
  EXPECT_TRUE(Mentions(err, "in/c.pgm: warning: skipped"));
  EXPECT_EQ(Run("spz encode -f --remove-source in/b.pgm"), 1);
  EXPECT_TRUE(Mentions(err, "1 source not removed"));
  EXPECT_FALSE(Mentions(err, "saved"));
  EXPECT_EQ(Files(), "in/a.pgm in/a.spz in/b.pgm in/b.spz in/c.pgm outside");
}

TEST_F(Folders, ReplacingALinkIsWarnedOf) {
  EXPECT_EQ(Run("touch x y; ln x a.spz; ln -s y b.spz; spz encode -qf in/a.pgm -o a.spz && "
                "spz encode -qf in/a.pgm -o b.spz"),
            0);
  EXPECT_TRUE(Mentions(err, "a.spz has other hard links"));
  EXPECT_TRUE(Mentions(err, "b.spz is a symbolic link"));
}

TEST_F(Folders, NoOutputIsOpenToMorePeopleThanItsSource) {
  Put("in/private/deep/b.pgm", shrinks);
  ASSERT_EQ(Run("umask 022; chmod -R u=rwX,go=rX in; chmod 750 in; chmod 700 in/private; "
                "spz encode -r in -o new/out/ && spz decode -r new/out -o back/ && "
                "stat -c %a new new/out new/out/private new/out/private/deep back/private | xargs"),
            0)
      << err;
  EXPECT_EQ(out, "755 750 700 755 700\n");
  ASSERT_EQ(
      Run("umask 022; mkdir -p old/private; spz encode -r in -o old/ && chmod 600 in/a.pgm && "
          "spz encode - -o c.spz < in/a.pgm && stat -c %a old old/a.spz old/private/deep/b.spz "
          "c.spz | xargs"),
      0)
      << err;
  EXPECT_EQ(out, "755 640 600 600\n");
}

TEST(Descriptor, ANonBlockingPipeGetsEverything) {
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  const command::Descriptor near(ends[0]);
  command::Descriptor far(ends[1]);
  fcntl(far.get(), F_SETFL, O_NONBLOCK);
  size_t received = 0;
  std::thread reader([&] {
    std::array<char, 512> buffer{};
    for (ssize_t got = 0; (got = read(near.get(), buffer.data(), buffer.size())) > 0;)
      received += got;
  });
  EXPECT_TRUE(command::TryWriteAll(far.get(), Bytes(1 << 20)));
  far.Reset();
  reader.join();
  EXPECT_EQ(received, 1U << 20);
}

}  // namespace
}  // namespace splaypix::fixtures
