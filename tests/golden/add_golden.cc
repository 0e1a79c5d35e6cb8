// add_golden: makes those golden files that do not exist yet. A release that writes anything new
// adds its cases here, under new names.
#include <iostream>
#include <random>

#include "tests/golden/description.h"
#include "tests/golden/golden_folder.h"
#include "tests/photo/pictures.h"

namespace splaypix::golden {
namespace {

using namespace core;

uint32_t At(const Image& image, uint32_t x, uint32_t y, int channel) {
  return image.view().Sample(x, y, channel);
}

// The same picture, with `change` of each sample and its channel.
Image Mapped(const Image& image, SampleFormat format,
             const std::function<uint32_t(uint32_t, int)>& change) {
  return Paint(image.info.width, image.info.height, format, [&](uint32_t x, uint32_t y, int c) {
    return change(At(image, x, y, c % image.info.format.channels), c);
  });
}

// From calm to wild, with outliers, so that all the Markov states and the escape occur.
Image Stormy(SampleFormat format) {
  std::mt19937 random(format.maxval + format.channels);
  const Image photo = Photograph(90, 24, format, 2);
  return Paint(90, 24, format, [&](uint32_t x, uint32_t y, int c) {
    const uint32_t reach = random() % 200 == 0 ? format.maxval : format.maxval >> (91 - x) / 6;
    return (At(photo, x, y, c) + random() % (reach + 1)) % (format.maxval + 1);
  });
}

// Terraces with a few specks, which are small even where they cover many tiles.
Image Calm(uint32_t width, uint32_t height) {
  std::mt19937 random(width);
  return Paint(width, height, {1, 255}, [&](uint32_t x, uint32_t y, int) {
    return x / 50 + y / 40 + (random() % 100 == 0);
  });
}

Image Indexed(Image image, uint32_t colours, uint32_t alphas) {
  Bytes palette(3 * colours), transparency(alphas);
  for (uint32_t shade = 0; shade < colours; ++shade) {
    for (int c = 0; c < 3; ++c) palette[shade * 37 % colours * 3 + c] = shade / 2 * 2 / (c + 1);
  }
  for (uint32_t index = 0; index < alphas; ++index) transparency[index] = index * 128 % 251;
  image.info.indexed = true;
  image.info.chunks = {{"PLTE", palette}};
  if (alphas > 0) image.info.chunks.push_back({"tRNS", transparency});
  return image;
}

void AddLevel(const std::string& name, Level level) {
  WriteOptions options;
  options.level = level;
  const auto add = [&](const std::string& kind, const Image& image) {
    AddImages(name + "-" + kind, {image}, options);
  };
  const Image photo = Photograph(70, 40, {3, 255}, 3), page = Page(192, 64);
  add("photo-rgb", Stormy({3, 255}));
  add("photo-yuv", photo);
  add("photo-grey-alpha", Stormy({2, 255}));
  add("photo-grey12", Stormy({1, 4095}));
  add("photo-rgba16", Photograph(70, 20, {4, 65535}, 4));
  add("photo-wild16", Stormy({1, 65535}));
  add("photo-gaps", Mapped(photo, {3, 255}, [](uint32_t v, int) { return v - (v % 29 == 0); }));
  AddAsPhoto(name + "-photo-groups", Calm(70, 1090), level);
  add("drawn-rgb", Drawing({3, 255}));
  add("drawn-rgba", Drawing({4, 255}));
  add("drawn-grey", Drawing({1, 100}));
  add("drawn-rgba16", Drawing({4, 65535}));
  add("drawn-grey-as-rgba", Drawing({4, 255}, 1, true, 255));
  add("drawn-doubled", Drawing({4, 65535}, 257, false, 514));
  add("drawn-palette",
      Indexed(Mapped(Drawing({1, 255}), {1, 255}, [](uint32_t v, int) { return v * 37 % 256; }),
              256, 90));
  add("drawn-two-colours", page);
  if (level != Level::kFast) {
    // The hash tables grow with the block, and the noise overflows the cache of colours.
    const Image noise = Noise(36, 36, {2, 255}, 5), sprite = Drawing({2, 255});
    add("drawn-large", Paint(2048, 130, {2, 255}, [&](uint32_t x, uint32_t y, int c) {
          if (x >= 1000 && x < 1036 && y < 36) return At(noise, x - 1000, y, c);
          return x % 1900 < 101 && y >= 60 ? At(sprite, x % 1900, y - 60, c) : 7;
        }));
    add("drawn-two-colours-large", Paint(2048, 1025, {1, 1}, [&](uint32_t x, uint32_t y, int) {
          return x % 1800 < 192 && y % 900 < 64 && At(page, x % 1800, y % 900, 0) < 128;
        }));
  }
  const Image inset = Photograph(64, 64, {3, 255}, 4);
  add("mixed", Paint(192, 64, {3, 255}, [&](uint32_t x, uint32_t y, int c) {
        return x < 64 ? At(inset, x, y, c) : At(page, x, y, 0);
      }));
  options.near = 2;
  add("near", Photograph(70, 20, {4, 255}, 7));
}

void AddBlockKinds() {
  const Image photo = Photograph(128, 64, {3, 127}, 3), grey = Photograph(128, 64, {1, 255}, 3);
  AddImages("map-grey-opaque",
            {Mapped(grey, {4, 255}, [](uint32_t v, int c) { return c == 3 ? 200 : v; })});
  AddImages("map-one-table", {Mapped(grey, {1, 65535}, [](uint32_t v, int) { return v * 251; })});
  AddImages("map-three-tables",
            {Mapped(photo, {3, 65535}, [](uint32_t v, int c) { return v * (301 + 70 * c); })});
  AddImages("raw", {Noise(9, 5, {3, 255}, 1), Noise(9, 5, {2, 65535}, 2)});
  AddAsPhoto("photo-units", Calm(2048, 193), Level::kFast);
}

void AddPixelTypes() {
  const char* const names[] = {"grey", "grey-alpha", "rgb", "rgba"};
  for (int channels = 1; channels <= 4; ++channels) {
    std::vector<Image> images;
    for (const uint32_t maxval : {1, 3, 15, 100, 255, 1023, 4095, 40000, 65535}) {
      images.push_back(Photograph(13, 9, {channels, maxval}, maxval));
    }
    AddImages(std::string("types-") + names[channels - 1], images);
  }
  std::vector<Image> images;
  for (const uint32_t maxval : {1, 3, 15, 255}) {
    images.push_back(Indexed(
        Mapped(Drawing({1, 255}), {1, maxval}, [=](uint32_t v, int) { return v % (maxval + 1); }),
        maxval + 1, maxval / 2));
  }
  images.push_back(Indexed(Drawing({1, 255}), 100, 0));  // with indices past its end
  images.push_back(Indexed(Drawing({1, 15}), 16, 0));
  images.back().info.chunks[0].data = Noise(16, 1, {3, 255}, 1).samples;  // stored as it is
  AddImages("types-palette", images);

  Image keyed = Drawing({3, 255});
  keyed.info.chunks = {{"PLTE", {1, 2, 3}}, {"tRNS", {0, 255, 0, 255, 0, 255}}};
  AddImages("types-transparent-colour", {keyed});
  AddImages("types-one-pixel", {Noise(1, 1, {3, 255}, 1)});
}

void AddSections() {
  Image image = Indexed(Drawing({1, 3}), 4, 2);
  image.info.chunks.insert(image.info.chunks.begin(), {"tEXt", {'a', 0, 'b'}});
  AddImages("metadata-plain", {image});
  for (const char* type :
       {"zTXt", "iTXt", "pHYs", "gAMA", "cHRM", "sRGB", "iCCP", "sBIT", "bKGD", "tIME", "eXIf",
        "hIST", "sPLT", "oFFs", "cICP", "acTL", "fcTL", "fdAT", "vpAg", "prVt", "PLTE"}) {
    const size_t place = image.info.chunks.size();
    image.info.chunks.push_back({type, Bytes(40, place), place > 15});
  }
  AddImages("metadata-deflated", {image});

  Image blocks = Paint(2050, 2049, {1, 255},
                       [](uint32_t x, uint32_t y, int) { return x / 512 * 40 + y / 512 * 9; });
  blocks.info.chunks = {{"tEXt", {'a', 0, 'b'}}};
  AddImages("four-blocks", {blocks});
  Image strip = Page(2050, 3);
  strip.info.chunks = blocks.info.chunks;
  AddWithOptionalSections("optional-sections", strip);

  std::vector<Image> sources;
  for (int source = 0; source <= static_cast<int>(SourceFormat::kGif); ++source) {
    sources.push_back(source == 4 ? strip : Extremes(3, 2, {1, 1}, source));
    sources.back().info.source = static_cast<SourceFormat>(source);
    sources.back().info.source_variant = source % 2 == 1;
  }
  AddImages("several-images", sources);
}

// Long enough for the adaptive coders to halve their counts.
Bytes Prose() {
  const std::string words[] = {"a ", "an ", "anna ", "banana, ", "nab\n", "\xC3\xA4\xFF "};
  std::mt19937 random(1);
  Bytes text;
  while (text.size() < 17000) {
    const std::string& word = words[random() % (1 + random() % 6)];
    text.insert(text.end(), word.begin(), word.end());
  }
  return text;
}

void AddPapersCoders() {
  const Bytes prose = Prose();
  Bytes passage(prose.begin(), prose.begin() + 2000);
  passage.front() = passage.back() = '!';  // far apart, for a long interval
  const Image photo = Photograph(19, 11, {3, 255}, 1);
  WriteOptions options;
  for (const std::string& name : CoderNames()) {
    CoderOptions coding{.coder = ParseCoder(name)};
    AddBytes("bytes-" + name, prose, coding);
    if (IsAdaptive(coding.coder)) coding.states = 5;
    options.classic = {coding};
    AddImages("classic-" + name, {photo}, options);
  }
  options.classic = {{}, ClassicCurve::kRaster, ClassicPlanes::kRgb};
  AddImages("classic-raster-rgb", {photo, Photograph(19, 11, {2, 15}, 1)}, options);
  options.classic = ClassicOptions{};
  AddImages("classic-rgba16", {Photograph(19, 11, {4, 65535}, 1)}, options);

  AddBytes("bytes-empty", {}, {});
  AddBytes("bytes-scrambled-splay", passage, {.states = 2, .key = kKey});
  AddBytes("bytes-scrambled-splay-arith", passage, {.coder = Coder::kSplayArith, .key = kKey});
  for (const Coder coder : {Coder::kMtf, Coder::kMtfWords, Coder::kInterval}) {
    const std::string name = "bytes-" + std::string(CoderName(coder));
    CoderOptions coding{.coder = coder, .positions = PositionCode::kDelta};
    AddBytes(name + "-delta", passage, coding);
    coding.positions = PositionCode::kHuffman;
    if (coder != Coder::kInterval) coding.list = {.cache = 4, .move_every = 2, .move_ahead = 1};
    AddBytes(name + "-huffman", passage, coding);
  }
}

}  // namespace
}  // namespace splaypix::golden

int main() {
  namespace golden = splaypix::golden;
  using splaypix::core::Level;
  try {
    golden::AddLevel("fast", Level::kFast);
    golden::AddLevel("default", Level::kDefault);
    golden::AddLevel("max", Level::kMax);
    golden::AddBlockKinds();
    golden::AddPixelTypes();
    golden::AddSections();
    golden::AddPapersCoders();
    golden::AddTransforms();
    golden::AddPhotoModels();
    golden::AddDrawnModels();
    golden::AddBands();
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "add_golden: " << error.what() << '\n';
    return 1;
  }
}
