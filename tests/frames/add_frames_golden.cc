// Writes the golden animations that are missing, and never changes one.
#include <iomanip>

#include "formats/other_formats/common/text.h"
#include "tests/frames/clips.h"
#include "tests/golden/golden_list.h"

int main() {
  using namespace splaypix;
  std::filesystem::create_directories(golden::kFolder);
  std::ofstream list(golden::kList, std::ios::app);
  for (const auto& [stem, image] : fixtures::Clips()) {
    const std::string name = stem + ".spz";
    if (std::filesystem::exists(golden::kFolder / name)) continue;
    const core::Bytes file = fixtures::EncodeClip(image);
    std::ofstream(golden::kFolder / name, std::ios::binary) << core::TextOf(file);
    list << name << std::hex << std::setfill('0');
    for (const auto& parts : {{file}, fixtures::FramesOf(image), fixtures::PicturesOf(image)}) {
      golden::Hash hash;
      for (const core::Bytes& part : parts) hash.Add(part);
      list << ' ' << std::setw(16) << hash.value;
    }
    list << '\n';
  }
  return list.flush() ? 0 : 1;
}
