// Against libtiff at work on whole files, with its own predictors and byte swapping.
#include <tiffio.h>

#include <memory>

#include "tests/files/shell.h"
#include "tests/tiff/round_trip.h"

namespace splaypix::fixtures {
namespace {

using Handle = std::unique_ptr<TIFF, decltype(&TIFFClose)>;

struct Case {
  int compression, predictor;
  TiffPage page;
  bool comes_back_so = true;
};

class TiffCompression : public Shell {
 protected:
  // The decoded strips or tiles.
  static std::vector<Bytes> ByLibtiff(ByteSpan file) {
    Put("in.tif", file);
    const Handle in(TIFFOpen("in.tif", "rc"), TIFFClose);
    const bool tiled = TIFFIsTiled(in.get()) != 0;
    std::vector<Bytes> segments(tiled ? TIFFNumberOfTiles(in.get()) : TIFFNumberOfStrips(in.get()));
    for (uint32_t i = 0; i < segments.size(); ++i) {
      segments[i].resize(tiled ? TIFFTileSize(in.get()) : TIFFStripSize(in.get()));
      const auto read = tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
      segments[i].resize(std::max<tmsize_t>(0, read(in.get(), i, segments[i].data(), -1)));
    }
    return segments;
  }

  static Bytes Compressed(const Case& how, bool unusual = false) {
    const TiffPage& page = how.page;
    std::vector<Bytes> segments = ByLibtiff(Tiff({page}));
    // libtiff 4.5 writes predicted floats wrongly in big-endian.
    Handle out(TIFFOpen("out.tif", unusual && how.predictor != 3 ? "wb8" : "wl"), TIFFClose);
    const auto set = [&](uint32_t tag, uint32_t value) { TIFFSetField(out.get(), tag, value); };
    set(256, page.width), set(257, page.height), set(258, page.bits), set(262, page.photometric);
    set(277, page.samples), set(284, page.planar ? 2 : 1), set(339, page.sample_format);
    set(259, how.compression), set(266, unusual ? FILLORDER_LSB2MSB : FILLORDER_MSB2LSB);
    if (how.predictor > 1) set(317, how.predictor);
    if (how.compression == COMPRESSION_CCITTFAX3) set(292, GROUP3OPT_2DENCODING);
    if (how.compression == COMPRESSION_WEBP) set(TIFFTAG_WEBP_LOSSLESS, 1);
    page.tile > 0 ? (set(322, page.tile), set(323, page.tile)) : set(278, page.rows_per_strip);
    for (uint32_t i = 0; i < segments.size(); ++i) {
      const auto write = page.tile > 0 ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip;
      EXPECT_GT(write(out.get(), i, segments[i].data(), std::ssize(segments[i])), 0);
    }
    out.reset();
    return Get("out.tif");
  }
};

TEST_F(TiffCompression, EveryLosslessKindIsReadAndWrittenAsLibtiffDoesIt) {
  const TiffPage bilevel{.width = 70, .bits = 1, .photometric = 0};
  const TiffPage rgb{.samples = 3, .photometric = 2};
  std::vector<Case> cases = {{COMPRESSION_CCITTRLE, 1, bilevel},
                             {COMPRESSION_CCITTFAX3, 1, bilevel},
                             {COMPRESSION_CCITTFAX4, 1, bilevel},
                             {COMPRESSION_CCITTFAX4, 1, {.bits = 1, .tile = 16}},
                             {COMPRESSION_JBIG, 1, {.bits = 1, .rows_per_strip = 5}, false},
                             {COMPRESSION_PACKBITS, 1, {.bits = 16, .tile = 16}},
                             {COMPRESSION_LERC, 1, {.bits = 16, .sample_format = 2}, false},
                             {COMPRESSION_WEBP, 1, rgb, false},
                             {COMPRESSION_DEFLATE, 2, rgb},
                             {COMPRESSION_LZMA, 2, {.rows_per_strip = 5}}};
  for (const int kind : {COMPRESSION_LZW, COMPRESSION_ADOBE_DEFLATE, COMPRESSION_ZSTD}) {
    cases.insert(
        cases.end(),
        {{kind, 1, {.bits = 12}},
         {kind, 2, rgb},
         {kind, 2, {.bits = 16, .samples = 3, .photometric = 2, .planar = true, .tile = 16}},
         {kind, 2, {.bits = 64}},
         {kind, 3, {.bits = 32, .samples = 3, .sample_format = 3, .photometric = 2}}});
  }
  for (const Case& how : cases) {
    if (TIFFIsCODECConfigured(how.compression) == 0) continue;
    for (const bool unusual : {false, true}) {
      SCOPED_TRACE(std::to_string(how.compression) + " " + std::to_string(how.page.bits) +
                   (unusual ? " unusual" : ""));
      const Bytes file = Compressed(how, unusual), again = WriteAgain(file);
      EXPECT_EQ(Warnings(file), "");
      EXPECT_TRUE(SameSamples(file, Tiff({how.page})));
      EXPECT_TRUE(how.comes_back_so ? SameTiff(again, file) : SameSamples(again, file));
      EXPECT_TRUE(!how.comes_back_so || ByLibtiff(again) == ByLibtiff(file));
    }
  }
}

TEST_F(TiffCompression, ALastRowOfOneByteOfRunsIsReadRightly) {
  const TiffPage page{
      .width = 8, .height = 2, .bits = 1, .tags = {{259, 3, {2}}, {273, 4, {8}}, {279, 4, {2}}}};
  const Bytes file = Tiff({page}, {.after_header = {0b1011'011'0, 0b10011'000}});
  EXPECT_EQ(Read(file).samples, (Bytes{0, 0, 0, 0, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0}));
}

TEST_F(TiffCompression, PredictedFloatsInBigEndianAreWrittenAsLibtiffReadsThem) {
  const TiffPage page{.bits = 32, .sample_format = 3};
  Image image = Read(Tiff({page}, {true}));
  Image other = Read(Tiff({{.tags = {{274, 3, {3}}}}}, {true}));
  image.info.chunks = {other.info.chunks[0]};  // big-endian Exif, and no record
  const Bytes file = core::WriteImageFile({image}, core::SourceFormat::kTiff);
  EXPECT_TRUE(reference::ReadTiff(file).big_endian);
  EXPECT_EQ(reference::ReadTiff(file).pages[0].tags[317], "3: 3");
  EXPECT_EQ(ByLibtiff(file), std::vector<Bytes>(1, image.samples));
}

TEST_F(TiffCompression, DamageThatLibtiffWouldPassOverIsRefused) {
  const TiffPage page{.width = 200, .height = 40, .bits = 1, .rows_per_strip = 40, .smooth = true};
  for (const int kind :
       {COMPRESSION_CCITTFAX3, COMPRESSION_CCITTFAX4, COMPRESSION_ADOBE_DEFLATE, COMPRESSION_LZW}) {
    Bytes file = Compressed({kind, 1, page});
    std::fill_n(file.begin() + 20, 12, kind == COMPRESSION_LZW ? 255 : 0);
    EXPECT_TRUE(Mentions(Refusal(file), "data is damaged")) << kind;
  }
}

}  // namespace
}  // namespace splaypix::fixtures
