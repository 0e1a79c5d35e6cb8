// The reference decoder's layers, from the outside in. All throw std::runtime_error. They are meant
// for files that a writer made, and do not look for every kind of damage.
#pragma once

#include "tests/reference/basics.h"

namespace splaypix::reference {

// The two parts of a colour record.
struct Colours {
  Palette palette;  // opaque
  std::vector<int> alphas;

  Palette Merged() const {
    Palette merged = palette;
    for (size_t i = 0; i < std::min(merged.size(), alphas.size()); ++i) merged[i][3] = alphas[i];
    return merged;
  }
};

// Of docs/spec/samples.md. It describes an ordinary image too.
struct BandFormat {
  int bands = 0, type = 0, bits = 0, model = 0;

  int bytes() const { return bits <= 8 ? 1 : bits <= 16 ? 2 : bits <= 32 ? 4 : 8; }
};

// A block's interleaved samples, each cut to its bytes, and their codes.
struct BandBlock {
  int width = 0, height = 0;
  std::vector<uint64_t> samples = {};
  std::vector<int32_t> codes = {};
};

// The picture of a band image has a channel for each byte of a pixel.
struct Decoded {
  Picture picture;
  Palette palette;
  std::string route;  // the methods and models that were met, such as "mixed photo1 words drawn0 "
  // For animation.h. The records lie in the file.
  Colours colours = {};
  Data timeline = {};
  std::vector<Data> frame_records = {};
  // For the next page.
  BandFormat format = {};
  std::vector<BandBlock> blocks = {};
};

Colours ColourRecord(Reader& in);
// Against the checksum that comes next.
void CheckSamples(const Picture& picture, Reader& in);

std::vector<Decoded> DecodeFile(Data file, const Trained& trained);

// These fill `picture`, whose size and format are set, and add to `route`.
void DecodeBlock(Reader in, const Palette& palette, const Trained& trained, Picture& picture,
                 std::string& route);
// `in` is after the method's byte. `before` may be null.
void DecodeBands(Reader in, const BandFormat& format, const BandBlock* before,
                 const Trained& trained, BandBlock& block, std::string& route);
// Of a block that is no band block.
int32_t CodeOfSample(uint64_t sample, const BandFormat& format, int band);
void DecodePhoto(Reader in, const std::vector<bool>& is_drawn, const Trained& trained,
                 Picture& picture, std::string& route);
void DecodeDrawn(Reader in, const std::vector<bool>& is_drawn, const Palette& palette,
                 const Trained& trained, Picture& picture, std::string& route);

}  // namespace splaypix::reference
