// Our own formats: .spz and the files of `spz bytes`, each with and without its checksums.
#include "codec/block/method.h"
#include "codec/classic/classic_image.h"
#include "codec/drawn/drawn_coder.h"
#include "codec/drawn/lean/lean_coder.h"
#include "formats/byte_files/byte_file.h"
#include "formats/container/checksum.h"
#include "formats/container/header.h"
#include "formats/container/reader.h"
#include "formats/container/writer.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/convert.h"
#include "formats/other_formats/image_file.h"
#include "tests/files/fixtures.h"
#include "tests/fuzz/targets.h"
#include "tests/golden/golden_list.h"

namespace splaypix::fuzz {
namespace {

using namespace core;
using fixtures::Content;

constexpr Limits kLimits = {.max_pixels = 1 << 15, .max_metadata_bytes = 1 << 20, .max_images = 16};

// Goes the whole way of `spz decode`, so that odd chunks and types reach the writers too.
void Decode(ByteSpan file, bool salvage, bool ignore_checksums) {
  const SpzReader reader(file, {kLimits, salvage, ignore_checksums});
  Workers workers;
  for (size_t i = 0; i < reader.image_count(); ++i) {
    Image image = reader.DecodeImage(i, workers);
    IccProfile(image.info, kLimits.max_metadata_bytes);
    ExifOrientation(Exif(image.info));
    const SourceFormat format = DefaultOutputFormat(image.info);
    ConvertTo(format, image);
    WriteImageFile({image}, format);
  }
}

std::vector<CoderOptions> EveryCoder() {
  std::vector<CoderOptions> all;
  for (const std::string& name : CoderNames()) {
    const Coder coder = ParseCoder(name);
    all.push_back({coder, 1});
    if (IsAdaptive(coder)) all.push_back({coder, 3});
  }
  return all;
}

std::vector<Bytes> SpzSeeds() {
  std::vector<Bytes> seeds;
  Workers workers;
  const auto add = [&](const std::vector<Image>& images, const WriteOptions& options) {
    seeds.emplace_back();
    WriteSpz(images, options, workers, [&](ByteSpan part) { Append(seeds.back(), part); });
  };
  WriteOptions options;
  for (const Level level : {Level::kFast, Level::kDefault, Level::kMax}) {
    options.level = level;
    for (const Content content : {Content::kPhoto, Content::kDrawn}) {
      for (const Image& image : fixtures::EveryPngType(37, 21, content)) add({image}, options);
    }
    add({fixtures::MakeImage(70, 66, {3, 4095}, Content::kPhoto)}, options);
    Image mixed = fixtures::MakeImage(130, 64, {3, 255}, Content::kDrawn);
    CopyPixels(fixtures::MakeImage(64, 64, {3, 255}, Content::kPhoto).view(),
               mixed.view().Crop({0, 0, 64, 64}));
    add({mixed}, options);
  }
  options = {};
  Image small = fixtures::MakeImage(12, 9, {3, 255}, Content::kPhoto);
  Image described = fixtures::MakeImage(3, 3, {2, 1000});
  described.info.chunks = {
      IccChunk(Bytes(300, 7)),
      CommentChunk(std::string(500, 'a')),
      {"eXIf", {'M', 'M', 0, '*', 0, 0, 0, 8, 0, 1, 1, 18, 0, 3, 0, 0, 0, 1, 0, 6, 0, 0}, true}};
  add({described, small}, options);
  add({fixtures::MakeImage(2100, 2, {1, 255}, Content::kDrawn), described}, options);
  options.near = 2;
  add({small}, options);
  options.near = 0;
  for (const CoderOptions& coding : EveryCoder()) {
    const bool other = coding.states > 1;
    options.classic = {coding, other ? ClassicCurve::kRaster : ClassicCurve::kHilbert,
                       other ? ClassicPlanes::kRgb : ClassicPlanes::kYuv};
    add({other ? fixtures::MakeImage(5, 4, {2, 65535}) : small}, options);
  }
  return seeds;
}

// Two lean slices of one tile each.
Bytes InTwoSlices() {
  const Image tile = fixtures::MakeImage(64, 20, {1, 255}, Content::kDrawn);
  const Bytes slice = EncodeDrawn(tile.view(), TileMap(64, 20, TileKind::kDrawn), {}, Level::kFast);
  ByteReader in(ByteSpan(slice).subspan(1));
  const uint64_t opening = in.Varint();
  Header header;
  header.info = fixtures::MakeImage(128, 20, {1, 255}).info;
  Bytes payload;
  AppendHeader(payload, header);
  payload.insert(payload.end(), {ByteOf(Method::kDrawn), slice[0]});
  AppendVarint(payload, opening | drawn::lean::kMoreSlicesFlag);
  AppendVarint(payload, 1);
  AppendVarint(payload, in.rest().size() - (opening >> drawn::lean::kSliceFlagBits));
  Append(payload, in.rest());
  Append(payload, ByteSpan(slice).subspan(1));
  AppendChecksum(payload, 0);
  return FrameFirstSection(SectionKind::kSmallImage, payload);
}

// Also the golden files that are within the limits, which between them take every route.
std::vector<Bytes> BlockSeeds() {
  std::vector<Bytes> seeds = SpzSeeds();
  std::vector<golden::Entry> entries = golden::Entries();
  std::ranges::copy(golden::Entries(golden::kBandFolder), std::back_inserter(entries));
  for (const golden::Entry& entry : entries) {
    try {
      Bytes file = entry.Load();
      const SpzReader within_limits(file, {kLimits});
      seeds.push_back(std::move(file));
    } catch (const Error&) {
      continue;
    }
  }
  // No image within the limits is large enough to be split.
  seeds.push_back(InTwoSlices());
  return seeds;
}

Bytes Message() { return fixtures::Text("the tree that is splayed is the tree that is used"); }

std::vector<Bytes> ByteFileSeeds() {
  std::vector<Bytes> seeds;
  for (const CoderOptions& options : EveryCoder()) {
    seeds.push_back(WriteByteFile(Message(), options).bytes);
  }
  return seeds;
}

// What lies behind a byte file's checksum: options, a count and the coded letters.
void DecodeUncheckedLetters(ByteSpan bytes) {
  ByteReader reader(bytes);
  const CoderOptions options = ReadCoderOptions(reader);
  const size_t count = reader.Varint(1 << 12);
  Check(DecodeLetters(reader.rest(), count, options).size() == count, "all letters are there");
}

std::vector<Bytes> LetterSeeds() {
  std::vector<Bytes> seeds;
  for (const CoderOptions& options : EveryCoder()) {
    AppendCoderOptions(seeds.emplace_back(), options);
    AppendVarint(seeds.back(), Message().size());
    Append(seeds.back(), EncodeLetters(Message(), options).bytes);
  }
  return seeds;
}

}  // namespace

std::vector<Target> ContainerTargets() {
  // The file's length decides on salvage, so that the input stays a plain .spz file.
  return {{"spz", [](ByteSpan file) { Decode(file, file.size() % 4 != 0, false); }, SpzSeeds},
          {"spz_unchecked", [](ByteSpan file) { Decode(file, file.size() % 4 == 0, true); },
           BlockSeeds},
          {"bytes", [](ByteSpan file) { ReadByteFile(file); }, ByteFileSeeds},
          {"bytes_unchecked", DecodeUncheckedLetters, LetterSeeds}};
}

}  // namespace splaypix::fuzz
