#include "formats/container/stack.h"

#include "tests/container/band_pictures.h"
#include "tests/container/fixtures.h"

namespace splaypix::core {
namespace {

constexpr BandFormat kGrey16{SampleType::kUnsigned, 16, 1, ColourModel::kGrey};

// The same scene in a rising light.
std::vector<Image> Pages(uint32_t count, const BandFormat& format = kGrey16, uint32_t width = 40) {
  std::vector<Image> pages;
  for (uint32_t page = 0; page < count; ++page) {
    pages.push_back(BandPicture(width, 2000 / width + 1, format, [&](auto x, auto y, auto band) {
      const int32_t value = Heights(x, y, band) + 10 * page;
      return format.type == SampleType::kFloat ? BitsOf(static_cast<float>(value) / 10) : value;
    }));
  }
  return pages;
}

WriteOptions Stacked(Level level = Level::kFast) {
  WriteOptions options;
  options.level = level;
  options.use_page_before = true;
  return options;
}

TEST(Stack, LikePagesCostLittleAndComeBackInAnyOrder) {
  const BandFormat formats[] = {
      kGrey16, {SampleType::kUnsigned, 16, 3, ColourModel::kRgb}, {SampleType::kFloat, 32, 2}};
  for (const BandFormat& format : formats) {
    const std::vector<Image> pages = Pages(10, format);
    for (const Level level : {Level::kFast, Level::kDefault}) {
      const Bytes file = Write(pages, Stacked(level));
      EXPECT_LT(file.size(), 3 * Write({pages[0]}, Stacked(level)).size());
      const SpzReader reader(file);
      Workers workers;
      for (const size_t page : {7, 0, 1, 2, 2, 5, 3, 9, 8}) {
        EXPECT_EQ(reader.DecodeImage(page, workers).samples, pages[page].samples);
      }
    }
  }
}

TEST(Stack, ManyThreadsMayReadOneAtOnce) {
  const std::vector<Image> pages = Pages(12, kGrey16, 2100);
  const Bytes file = Write(pages, Stacked());
  EXPECT_EQ(Write(pages, Stacked(), 3), file);
  const SpzReader reader(file);
  Workers workers(4);
  workers.ForEach(pages.size(), [&](size_t page) {
    EXPECT_EQ(reader.DecodeImage(page, workers).samples, pages[page].samples);
  });
}

TEST(Stack, InOrderNoPageIsReadTwice) {
  const std::vector<Image> pages = Pages(4);
  Bytes file = Write(pages, Stacked());
  const std::vector<Section> sections = FindIntactSections(file);
  const SpzReader reader(file);
  Workers workers;
  for (size_t page = 0; page < pages.size(); ++page) {
    EXPECT_EQ(reader.DecodeImage(page, workers).samples, pages[page].samples);
    file[OffsetOf(sections[page], file) + 20] ^= 1;
  }
  EXPECT_TRUE(Fails(Fault::kDamaged, "block 0", [&] { reader.DecodeImage(0, workers); }));
}

TEST(Stack, PagesThatGainNothingAreStoredAsWithoutIt) {
  std::vector<Image> pages = {Noise(40, 30), Noise(40, 31), Noise(40, 31, {1, 255})};
  pages.push_back(pages.back());
  std::shuffle(pages.back().samples.begin(), pages.back().samples.end(), std::mt19937(1));
  EXPECT_EQ(Write(pages, Stacked(Level::kDefault)), Write(pages));
}

TEST(Stack, ThePageWriterGivesTheSameBytesAsItGoes) {
  const std::vector<Image> pages = Pages(3);
  const WriteOptions options = Stacked();
  Workers workers;
  Bytes file;
  PageWriter writer(options, workers, [&](ByteSpan part) { Append(file, part); });
  for (const Image& page : pages) {
    const size_t before = file.size();
    const Image passing = page;  // NOLINT(performance-unnecessary-copy-initialization)
    writer.Add({passing.info, passing.view()}, &page == &pages.back());
    EXPECT_GT(file.size(), before);
  }
  EXPECT_EQ(file, Write(pages, options));
  EXPECT_TRUE(Fails(Fault::kInvalidArgument, "last image", [&] {
    writer.Add({pages[0].info, pages[0].view()}, true);
  }));
}

TEST(Stack, DamageEndsAtTheNextPageThatStandsAlone) {
  const std::vector<Image> pages = Pages(kMostPagesInChain + 2);
  Bytes file = Write(pages, Stacked());
  file[OffsetOf(FindIntactSections(file)[3], file) + 20] ^= 1;
  const SpzReader reader(file, {.salvage = true});
  ASSERT_EQ(reader.image_count(), pages.size() - 1);
  Workers workers;
  for (size_t image = 0; image < reader.image_count(); ++image) {
    const size_t page = image < 3 ? image : image + 1;
    LostBlocks lost;
    const Image saved = reader.DecodeImage(image, workers, {}, &lost);
    EXPECT_EQ(lost.empty(), page < 3 || page >= kMostPagesInChain) << page;
    EXPECT_EQ(saved.samples == pages[page].samples, lost.empty()) << page;
  }
}

TEST(Stack, PageByPageTheLimitOfPixelsIsForEach) {
  const std::vector<Image> pages = Pages(3);
  WriteOptions options = Stacked();
  options.limits.max_pixels = pages[0].view().pixel_count();
  EXPECT_TRUE(Fails(Fault::kLimit, "pixels", [&] { Write(pages, options); }));
  Limits each = options.limits;
  each.page_by_page = options.limits.page_by_page = true;
  const Bytes file = Write(pages, options);
  Verify(file, {each});
  EXPECT_TRUE(
      Fails(Fault::kLimit, "pixels", [&] { Verify(file, {{.max_pixels = each.max_pixels}}); }));
  --each.max_pixels;
  EXPECT_TRUE(Fails(Fault::kLimit, "pixels", [&] { Verify(file, {each}); }));
}

}  // namespace
}  // namespace splaypix::core
