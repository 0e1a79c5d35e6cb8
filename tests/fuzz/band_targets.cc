// Band images and stacks: files without their checksums, and samples for the encoder.
#include <algorithm>

#include "formats/container/reader.h"
#include "formats/container/writer.h"
#include "tests/fuzz/targets.h"
#include "tests/golden/golden_list.h"

namespace splaypix::fuzz {
namespace {

using namespace core;

void DecodeBands(ByteSpan file) {
  const SpzReader reader(file,
                         {{.max_pixels = 1 << 14, .max_images = 16}, file.size() % 4 == 0, true});
  Workers workers;
  reader.DecodeImage(reader.image_count() - 1, workers, {.trace = [](Rect, const BlockTrace&) {}});
  reader.Verify(workers);
}

std::vector<Bytes> Files() {
  std::vector<Bytes> seeds;
  for (const golden::Entry& entry : golden::Entries(golden::kBandFolder))
    seeds.push_back(entry.Load());
  return seeds;
}

// A byte each for the type, the size of a sample, the bands and the width; then one or two pages.
void RoundTrip(ByteSpan bytes) {
  ByteReader in(bytes);
  const uint8_t kind = in.Byte();
  const BandFormat format{static_cast<SampleType>(kind % 3), 8 << in.Byte() % 4,
                          in.Byte() % 8U + 1};
  std::vector<Image> pages(kind / 3 % 2 + 1);
  const uint32_t width = in.Byte() + 1;
  const size_t height = in.rest().size() / pages.size() / format.pixel_bytes() / width;
  for (Image& page : pages) {
    page.info.width = width;
    page.info.height = static_cast<uint32_t>(height);
    SetBandFormat(page.info, format);
    Append(page.samples, in.Take(page.row_bytes() * height));
  }
  WriteOptions options;
  options.level = kind < 128 ? Level::kFast : Level::kDefault;
  options.use_page_before = true;
  Workers workers;
  Bytes file;
  WriteSpz(pages, options, workers, [&](ByteSpan part) { Append(file, part); });
  try {
    const SpzReader reader(file);
    for (size_t i = 0; i < pages.size(); ++i) {
      Check(reader.DecodeImage(i, workers).samples == pages[i].samples, "the samples come back");
    }
  } catch (const Error&) {
    Check(false, "what was written can be read");
  }
}

std::vector<Bytes> Samples() {
  std::vector<Bytes> seeds;
  Workers workers;
  for (const Bytes& file : Files()) {
    const Image image = SpzReader(file).DecodeImage(0, workers);
    const BandFormat format = BandFormatOf(image.info);
    seeds.push_back({static_cast<uint8_t>(format.type),
                     static_cast<uint8_t>(std::countr_zero(format.sample_bytes())),
                     static_cast<uint8_t>(format.bands - 1),
                     static_cast<uint8_t>(image.info.width - 1)});
    Append(seeds.back(),
           ByteSpan(image.samples).first(std::min<size_t>(image.samples.size(), 4000)));
  }
  return seeds;
}

}  // namespace

std::vector<Target> BandTargets() {
  return {{"bands", DecodeBands, Files}, {"bands_source", RoundTrip, Samples}};
}

}  // namespace splaypix::fuzz
