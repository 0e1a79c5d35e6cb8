// docs/spec/container.md
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <utility>

#include "tests/reference/decoder.h"
#include "tests/reference/entropy.h"

namespace splaypix::reference {
namespace {

void Check(Data data, int seed, Reader& in) {
  const uint64_t hash = XXH3_64bits_withSeed(data.data(), data.size(), seed);
  Require((hash & 0xFFFFFFFF) == in.LittleEndian(4), "a checksum is wrong");
}

// The payload of the next section that is not optional.
Reader Section(Reader& in, bool first, int& kind) {
  const Data start = in.rest();
  const auto so_far = [&] { return start.first(start.size() - in.rest().size()); };
  kind = in.Byte();
  const uint64_t length = in.Varint();
  if (!first) {
    in.Varint();
    in.Varint();
    Check(so_far(), 1, in);
  }
  const Reader payload(in.Take(length));
  Check(so_far(), 1, in);
  return kind < 128 ? payload : Section(in, false, kind);
}

void DecodeColours(RangeDecoder in, size_t colours, size_t alphas, Palette& palette) {
  std::vector<Counts> straight(2, Counts({4, 1}, 4));
  Counts distance({8, 4, 3, 3, 2, 2, 1, 1}, 4);
  std::vector<Counts> widths(7, Counts({4, 2, 3, 4, 5, 5, 5, 4, 1}, 4));
  const auto difference = [&](int set) {
    const int w = widths[set].Decode(in);
    if (w == 0 || w == 8) return -16 * w;
    const int v = in.Bits(w), top = 1 << (w - 1);
    return v >= top ? -v : v + top;
  };
  for (int i = 0, letter = 0; i < static_cast<int>(colours); ++i) {
    const auto back = [&](int n, int c) { return n <= i ? palette[i - n][c] : 0; };
    letter = straight[letter].Decode(in);
    if (letter == 1) {
      for (int c = 0; c < 3; ++c) palette[i][c] = (2 * back(1, c) - back(2, c)) & 255;
      continue;
    }
    const int k = i >= 2 ? distance.Decode(in) : 0, base = (1 << k) + in.Bits(k);
    const int g = difference(0), r = difference(1 + (std::abs(g) >= 16));
    const int b = difference(3 + (r != 0) + (std::abs(r) >= 16));
    palette[i] = {(back(base, 0) + g + r) & 255, (back(base, 1) + g) & 255,
                  (back(base, 2) + g + b) & 255, 255};
  }
  int alpha = 0;
  for (size_t i = 0; i < alphas; ++i) palette[i][3] = alpha = (alpha + difference(6)) & 255;
}

struct Header {
  Decoded image;
  bool has_metadata, has_next, animated;
};

Header HeaderRecord(Reader& in) {
  const int width = static_cast<int>(in.Varint()), height = static_cast<int>(in.Varint());
  const int type = in.Byte(), layout = type & 7, depth = type >> 3 & 7;
  const uint64_t extras = in.Byte() >= 128 ? in.Varint() : 0;
  Require(layout <= 5 && extras < 16, "written by a newer version");
  if (extras & 2) in.Varint();
  if (extras & 4) Require(in.Varint() == 0, "the papers' pipeline is not supported");
  constexpr int kMaxvals[] = {255, 1, 3, 15, 1023, 4095, 65535};
  const int maxval = depth == 7 ? static_cast<int>(in.Varint()) : kMaxvals[depth];
  BandFormat format{layout % 4 + 1, 0, maxval > 255 ? 16 : 8};
  if (layout == 5) format = {static_cast<int>(in.Varint()), in.Byte(), in.Byte(), in.Byte() / 2};
  const Colours colours = type & 64 ? ColourRecord(in) : Colours();
  Decoded image{{width, height, format.bands * (layout == 5 ? format.bytes() : 1), maxval},
                layout == 4 ? colours.Merged() : Palette(),
                "",
                colours};
  image.format = format;
  return {image, type >= 128, extras % 2 == 1, extras >= 8};
}

int BlockSide(int bands) { return bands <= 4 ? 2048 : BlockSide((bands + 3) / 4) / 2; }

// Decodes a block of any method into `picture`, and gives what the next page may use of it.
BandBlock AnyBlock(Reader in, const BandBlock* before, const Trained& trained, Decoded& image,
                   Picture& picture) {
  const BandFormat& format = image.format;
  const size_t parts = picture.channels / format.bands;  // of a sample, in the picture
  BandBlock block{picture.width, picture.height};
  if (const int method = Reader(in).Byte(); method == 10 || method == 11) {
    in.Byte();
    DecodeBands(in, format, method == 11 ? before : nullptr, trained, block, image.route);
    for (size_t i = 0; i < picture.samples.size(); ++i) {
      picture.samples[i] = block.samples[i / parts] >> i % parts * 8 & (parts > 1 ? 255 : 65535);
    }
    return block;
  }
  DecodeBlock(in, image.palette, trained, picture, image.route);
  for (size_t i = 0; i < picture.samples.size() / parts; ++i) {
    uint64_t sample = 0;
    for (size_t k = 0; k < parts; ++k) sample |= uint64_t{picture.samples[i * parts + k]} << 8 * k;
    block.samples.push_back(sample);
    block.codes.push_back(CodeOfSample(sample, format, static_cast<int>(i % format.bands)));
  }
  return block;
}

void BlockRecord(Reader in, Point corner, const Decoded* last, const Trained& trained,
                 Decoded& image) {
  Picture& whole = image.picture;
  const int side = BlockSide(image.format.bands);
  Picture block{std::min(side, whole.width - corner.x), std::min(side, whole.height - corner.y),
                whole.channels, whole.maxval};
  const size_t number = image.blocks.size();
  const BandBlock* before =
      last != nullptr && number < last->blocks.size() ? &last->blocks[number] : nullptr;
  image.blocks.push_back(
      AnyBlock(Reader(in.Take(in.rest().size() - 4)), before, trained, image, block));
  CheckSamples(block, in);
  for (int y = 0; y < block.height; ++y) {
    std::copy_n(&block.At({0, y}, 0), block.width * block.channels,
                &whole.At(corner + Point{0, y}, 0));
  }
}

}  // namespace

Colours ColourRecord(Reader& in) {
  const uint64_t colours = in.Varint(), field = in.Varint(), alphas = field / 2;
  Require(colours <= 256 && alphas <= 256, "the palette is too long");
  Palette palette(256, {0, 0, 0, 255});
  if (field % 2 == 1) {
    DecodeColours(RangeDecoder(in.Take(in.Varint())), colours, alphas, palette);
  } else {
    for (size_t i = 0; i < 3 * colours; ++i) palette[i / 3][i % 3] = in.Byte();
    for (size_t i = 0; i < alphas; ++i) palette[i][3] = in.Byte();
  }
  Colours parts;
  for (size_t i = 0; i < alphas; ++i) parts.alphas.push_back(std::exchange(palette[i][3], 255));
  parts.palette.assign(palette.begin(), palette.begin() + colours);
  return parts;
}

void CheckSamples(const Picture& picture, Reader& in) {
  std::vector<uint8_t> bytes;
  for (const uint16_t sample : picture.samples) {
    bytes.push_back(sample & 255);
    if (picture.deep()) bytes.push_back(sample >> 8);
  }
  Check(bytes, 0, in);
}

std::vector<Decoded> DecodeFile(Data file, const Trained& trained) {
  Reader in(file);
  Require(in.LittleEndian(8) == 0x0A1A0A0D5A505389, "not a .spz file");
  Require(in.Byte() == 1, "written by a newer version");
  int kind = 0;
  const auto expect = [&](int wanted) {
    const Reader payload = Section(in, false, kind);
    Require(kind == wanted, "a section is out of place");
    return payload;
  };
  std::vector<Decoded> images;
  for (bool more = true; more;) {
    Reader payload = Section(in, images.empty(), kind);
    Require(kind == 1 || kind == 2, "a section is out of place");
    Header header = HeaderRecord(payload);
    const Decoded* last = images.size() % 8 != 0 ? &images.back() : nullptr;
    if (kind == 1) {
      if (header.has_metadata) {
        const uint64_t field = payload.Varint();
        payload.Take(field % 2 == 1 ? payload.Varint() : field / 2);
      }
      BlockRecord(payload, {0, 0}, last, trained, header.image);
    } else {
      if (header.has_metadata) expect(3);
      const int width = header.image.picture.width, height = header.image.picture.height;
      const int side = BlockSide(header.image.format.bands);
      for (int y = 0; y < height; y += side) {
        for (int x = 0; x < width; x += side)
          BlockRecord(expect(4), {x, y}, last, trained, header.image);
      }
      if (width > side || height > side) expect(5);
    }
    if (header.animated) {
      header.image.timeline = expect(6).rest();
      size_t bytes = 0;
      while (!in.rest().empty() && in.rest()[0] == 7) {
        bytes += header.image.frame_records.emplace_back(expect(7).rest()).size();
      }
      if (bytes > 16384) expect(5), expect(6);
    }
    images.push_back(header.image);
    more = header.has_next;
  }
  Require(in.rest().empty(), "bytes follow the last section");
  return images;
}

}  // namespace splaypix::reference
