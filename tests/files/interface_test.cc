// What scripts rely on. A released flag or JSON key never leaves these lists.
#include "tests/files/shell.h"

namespace splaypix::fixtures {
namespace {

using namespace std::string_view_literals;

class Interface : public Shell {
 protected:
  // The distinct lines that `pipeline` prints, sorted and with spaces between.
  std::string Words(const std::string& pipeline) {
    EXPECT_EQ(Run(pipeline + " | LC_ALL=C sort -u | paste -sd ' ' | tr -d '\\n'"), 0) << err;
    return out;
  }
  std::string Flags(const std::string& action) {
    return Words("spz " + action + " --help | grep -oE '^  -[^ ]+' | tr -d ' '");
  }
  std::string Keys(const std::string& command) {
    return Words(command + R"( | grep -oE '"[^" ]+":' | tr -d '":')");
  }
};

TEST_F(Interface, TheSubcommandsAndTheirFlagsAreExactlyThese) {
  EXPECT_EQ(Words("spz --help | sed -n '/^Subcommands/,/^$/s/^  \\([a-z]\\+\\).*/\\1/p'"),
            "bytes decode encode info verify");
  EXPECT_EQ(Flags(""),
            "--max-pixels --threads -V,--version -f,--force -h,--help -q,--quiet -r,--recursive");
  EXPECT_EQ(
      Flags("encode"),
      "--classic --curve --level --max-pixels --near --planes --remove-source --states "
      "--strip --threads --verify -f,--force -h,--help -o,--output -q,--quiet -r,--recursive");
  EXPECT_EQ(Flags("decode"),
            "--format --image --max-pixels --region --salvage --small --threads "
            "-f,--force -h,--help -o,--output -q,--quiet -r,--recursive");
  EXPECT_EQ(Flags("info"),
            "--json --max-pixels --threads -f,--force -h,--help -q,--quiet -r,--recursive");
  EXPECT_EQ(Flags("verify"),
            "--max-pixels --threads -f,--force -h,--help -q,--quiet -r,--recursive");
  EXPECT_EQ(Flags("bytes"),
            "--cache --coder --compare --decode --json --max-pixels --move-ahead --move-every "
            "--positions --scramble --states --threads "
            "-f,--force -h,--help -o,--output -q,--quiet -r,--recursive");
}

TEST_F(Interface, TheJsonKeysAreExactlyThese) {
  Image image = MakeImage(2, 3, {1, 255});
  image.info.chunks = {{"tEXt", Text("Title\0kite"sv)}};
  Put("a.png", Png(image));
  ASSERT_EQ(Run("spz encode a.png && spz bytes a.png -o a.spb"), 0) << err;
  // With the values gone, each key is seen in its place.
  EXPECT_EQ(Words(R"(spz info --json a.spz | sed -E 's/: ("[^"]*"|[0-9.]+)//g; s/[":,]//g')"),
            "[{file bytes bits_per_pixel images [{width height type channels maxval source coder "
            "near blocks chunks [{type bytes keyword text}]}]}]");
  EXPECT_EQ(Keys("spz bytes --json a.png"), "bits coder source_bytes states");
  EXPECT_EQ(Keys("spz bytes --json --compare a.png"), "bits coder source_bytes states");
  EXPECT_EQ(Keys("spz bytes --json --decode a.spb"), "source_bytes");
}

TEST_F(Interface, NoNameHasAMeaningOfItsOwn) {
  for (const char* name : {"a", "++", "b=", "info", "-f", "--", "[c,d]"}) {
    Put(name, Text("P1 1 1 1"));
  }
  ASSERT_EQ(Run("spz encode a ++ b= info -- -f -- '[c,d]'"), 0) << err;
  EXPECT_TRUE(Mentions(err, "7 files encoded"));
}

TEST_F(Interface, AnEmptyValueDoesNotTakeTheNextWord) {
  Put("a", Text("P1 1 1 1"));
  Put("b", Text("P1 1 1 0"));
  for (const char* words : {"-f --output= a b", "-f -o -- a b", "--force=false a", "--"}) {
    EXPECT_EQ(Run(std::string("spz encode ") + words), 2) << words;
  }
  EXPECT_EQ(Get("a"), Text("P1 1 1 1"));
  EXPECT_EQ(Files(), "a b");
}

}  // namespace
}  // namespace splaypix::fixtures
