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

struct Decoded {
  Picture picture;
  Palette palette;
  std::string route;  // the methods and models that were met, such as "mixed photo1 words drawn0 "
  // For animation.h. The records lie in the file.
  Colours colours = {};
  Data timeline = {};
  std::vector<Data> frame_records = {};
};

Colours ColourRecord(Reader& in);
// Against the checksum that comes next.
void CheckSamples(const Picture& picture, Reader& in);

std::vector<Decoded> DecodeFile(Data file, const Trained& trained);

// These fill `picture`, whose size and format are set, and add to `route`.
void DecodeBlock(Reader in, const Palette& palette, const Trained& trained, Picture& picture,
                 std::string& route);
void DecodePhoto(Reader in, const std::vector<bool>& is_drawn, const Trained& trained,
                 Picture& picture, std::string& route);
void DecodeDrawn(Reader in, const std::vector<bool>& is_drawn, const Palette& palette,
                 const Trained& trained, Picture& picture, std::string& route);

}  // namespace splaypix::reference
