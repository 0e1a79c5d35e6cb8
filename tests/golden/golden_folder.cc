#include "tests/golden/golden_folder.h"

#include <iomanip>
#include <iostream>

#include "codec/block/method.h"
#include "codec/block/photo_tiles.h"
#include "codec/drawn/drawn_coder.h"
#include "codec/drawn/full_coder.h"
#include "codec/planes/near_lossless.h"
#include "formats/byte_files/byte_file.h"
#include "formats/container/checksum.h"
#include "formats/container/header.h"
#include "formats/container/sections.h"
#include "tests/golden/description.h"

namespace splaypix::golden {
namespace {

using namespace core;

void Store(const std::string& name, const Bytes& file, uint64_t content, uint64_t description,
           const std::filesystem::path& folder = kFolder) {
  if (std::filesystem::exists(folder / name)) return;
  std::ofstream out(folder / name, std::ios::binary),
      list(folder / kList.filename(), std::ios::app);
  out.write(reinterpret_cast<const char*>(file.data()), std::ssize(file));
  list << std::left << std::setw(32) << name << std::right << std::hex << std::setfill('0');
  for (const uint64_t hash : {Hash().Add(file).value, content, description}) {
    list << ' ' << std::setw(16) << hash;
  }
  list << '\n';
  if (!out.flush() || !list.flush()) throw std::runtime_error("cannot write " + name);
  std::cout << "added " << name << '\n';
}

void StoreImages(const std::string& name, const Bytes& file, std::vector<Image> images,
                 uint32_t near, const std::filesystem::path& folder = kFolder) {
  Hash content, description;
  for (Image& image : images) {
    if (near > 0) {
      Coarsen(image.view(), near);
      Restore(image.view(), near);
    }
    content.Add(image.samples);
    AddDescription(image.info, near, description);
  }
  Store(name + ".spz", file, content.value, description.value, folder);
}

void StoreBlock(const std::string& name, const Image& image, Level level, Bytes block) {
  Header header;
  header.info = image.info;
  header.coding.level = level;
  Bytes record;
  AppendHeader(record, header);
  AppendChecksum(block, PixelChecksum(image.view()));
  Bytes file = FrameFirstSection(SectionKind::kHeader, record);
  Append(file, FrameSection({SectionKind::kBlock}, block));
  StoreImages(name, file, {image}, 0);
}

Bytes Encode(const std::vector<Image>& images, const WriteOptions& options) {
  Workers workers(1);
  Bytes file;
  WriteSpz(images, options, workers, [&](ByteSpan part) { Append(file, part); });
  return file;
}

}  // namespace

void AddImages(const std::string& name, const std::vector<Image>& images,
               const WriteOptions& options) {
  StoreImages(name, Encode(images, options), images, options.near);
}

void AddPages(const std::string& name, const std::vector<Image>& pages) {
  WriteOptions options;
  options.use_page_before = true;
  StoreImages(name, Encode(pages, options), pages, 0, kBandFolder);
}

void AddAsPhoto(const std::string& name, const Image& image, Level level) {
  Bytes block{ByteOf(Method::kPhoto)};
  Workers workers(1);
  EncodePhotoTiles(image.view(), TileMap(image.info.width, image.info.height, TileKind::kPhoto),
                   level, workers, block);
  StoreBlock(name, image, level, block);
}

void AddAsDrawn(const std::string& name, const Image& image, Level level) {
  Bytes block{ByteOf(Method::kDrawn)};
  Append(block,
         EncodeDrawn(image.view(), TileMap(image.info.width, image.info.height, TileKind::kDrawn),
                     {}, level));
  StoreBlock(name, image, level, block);
}

void AddAsBlended(const std::string& name, const Image& image, std::array<uint64_t, 2> colours) {
  drawn::Header header;
  header.model = drawn::Model::kTwoColoursBlended;
  header.colours = colours;
  const TileMap tiles(image.info.width, image.info.height, TileKind::kDrawn);
  Bytes block{ByteOf(Method::kDrawn)};
  Append(block, WriteHeader(header, image.info.format));
  const auto encode = [&](const auto& canvas) {
    return drawn::full::Encode(image.view(), canvas, {tiles, header, {}, {DrawnPriors()}, nullptr},
                               drawn::kNoSearch);
  };
  Append(block, image.info.format.pixel_bytes() > 4
                    ? encode(drawn::Canvas<uint64_t>(image.view()))
                    : encode(drawn::Canvas<uint32_t>(image.view())));
  StoreBlock(name, image, Level::kDefault, block);
}

void AddWithOptionalSections(const std::string& name, const Image& image) {
  constexpr auto kUnknown = static_cast<SectionKind>(255);
  const Bytes plain = Encode({image}, {}), payload = {1, 2, 3};
  Bytes file = FrameFirstSection(kUnknown, payload);
  for (const Section& section : FindIntactSections(plain)) {
    Append(file, FrameSection({kUnknown}, payload));
    Append(file, FrameSection(section.label, section.payload));
  }
  StoreImages(name, file, {image}, 0);
}

void AddBytes(const std::string& name, ByteSpan content, const CoderOptions& options) {
  Store(name + ".spb", WriteByteFile(content, options).bytes, Hash().Add(content).value, 0);
}

}  // namespace splaypix::golden
