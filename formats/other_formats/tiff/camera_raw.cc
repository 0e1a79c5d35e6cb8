// Raw files borrow TIFF's structure, but their first page is a preview, and the sensor's data
// needs its maker's software. They must not pass for pictures.
#include <string>
#include <utility>

#include "formats/other_formats/common/text.h"
#include "formats/other_formats/tiff/structure.h"

namespace splaypix::core::tiff {
namespace {

using Name = std::pair<std::string_view, std::string_view>;

[[noreturn]] void Refuse(std::string_view kind) {
  ThrowUnsupportedFile("this is a camera raw file" +
                       (kind.empty() ? "" : " (" + std::string(kind) + ")") +
                       ", which only looks like a TIFF");
}

bool HoldsSensorData(const Directory& tags) {
  constexpr std::array<uint64_t, 2> kMosaicOrLinear = {32803, 34892};
  constexpr std::array<uint64_t, 8> kMakersCompressions = {262,   32767, 32769, 32770,
                                                           32772, 34713, 65000, 65535};
  constexpr uint16_t kMosaicPattern = 33422, kMakersPrivateData = 50740;
  return IsAmong(tags.Number(kPhotometric, 0), kMosaicOrLinear) ||
         IsAmong(tags.Number(kCompression, 0), kMakersCompressions) || tags.Has(kMosaicPattern) ||
         tags.Has(kMakersPrivateData);
}

std::string_view KindByMaker(std::string_view make) {
  constexpr auto kMakers = std::to_array<Name>({{"nikon", "Nikon NEF"},
                                                {"sony", "Sony ARW"},
                                                {"pentax", "Pentax PEF"},
                                                {"ricoh", "Pentax PEF"},
                                                {"samsung", "Samsung SRW"},
                                                {"hasselblad", "Hasselblad 3FR"},
                                                {"epson", "Epson ERF"},
                                                {"kodak", "Kodak DCR or KDC"},
                                                {"mamiya", "Mamiya MEF"},
                                                {"leaf", "Leaf MOS"}});
  std::string lower(make);
  for (char& letter : lower) letter |= 'a' - 'A';
  for (const auto& [maker, kind] : kMakers) {
    if (lower.find(maker) != std::string::npos) return kind;
  }
  return "";
}

}  // namespace

void RefuseCameraRaw(ByteSpan file, std::span<const StoredPage> pages) {
  constexpr auto kAfterHeader = std::to_array<Name>(
      {{"CR\2", "Canon CR2"}, {"IIIICwaR", "Phase One IIQ"}, {"MMMMRawC", "Phase One IIQ"}});
  const std::string_view text = TextOf(file).substr(std::min<size_t>(file.size(), 8));
  for (const auto& [mark, kind] : kAfterHeader) {
    if (text.starts_with(mark)) Refuse(kind);
  }
  for (const StoredPage& page : pages) {
    if (page.record.tags.Has(kDngVersion)) Refuse("DNG");
    if (HoldsSensorData(page.record.tags)) Refuse(KindByMaker(pages[0].record.tags.Text(kMake)));
  }
}

}  // namespace splaypix::core::tiff
