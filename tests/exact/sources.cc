#include "tests/exact/sources.h"

#include <libdeflate.h>
#include <zlib.h>

#include <algorithm>
#include <random>

#include "formats/exact/deflate/block_writer.h"
#include "formats/exact/deflate/code_lengths.h"
#include "formats/exact/exact_record.h"
#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/image_file.h"
#include "tests/files/tiff_fixtures.h"
#include "tests/frames/clips.h"

namespace splaypix::fixtures {
namespace {

using namespace std::string_view_literals;
using namespace core::deflate;

Token RandomToken(ByteSpan plain, size_t at, std::minstd_rand& random) {
  for (int attempt = 0; attempt < 12 && at > 0; ++attempt) {
    const size_t distance = 1 + random() % std::min<size_t>(at, 2U << random() % 15);
    size_t length = 0;
    while (length < 258 && at + length < plain.size() &&
           plain[at + length] == plain[at + length - distance]) {
      ++length;
    }
    if (length < 3) continue;
    if (random() % 3 == 0) length = 3 + random() % (length - 2);
    return {static_cast<uint16_t>(length), static_cast<uint16_t>(distance)};
  }
  return {};
}

// Codes that are valid but not the best, sent without runs.
void Spoil(CodeHeader& header, std::minstd_rand& random) {
  std::vector<uint8_t*> used;
  for (size_t i = 0; i < header.literal_count; ++i) {
    if (header.lengths[i] != 0) used.push_back(&header.lengths[i]);
  }
  std::swap(*used[random() % used.size()], *used.back());
  header.lengths.resize(header.literal_count + 30);
  header.runs.clear();
  for (size_t at = 0; at < header.lengths.size(); at += header.runs.back().count) {
    LengthRun run = PredictRun(header, at);
    if (random() % 2 == 0) run = {header.lengths[at]};
    if (run.count > run.least_count()) --run.count;
    header.runs.push_back(run);
  }
  header.run_lengths = PredictRunLengths(header.runs);
  header.run_lengths.resize(kRunSymbols);
}

// A grey image, 99 pixels wide, whose image data `deflate` makes of some filtered rows.
template <typename Deflater>
Bytes GreyPng(const Deflater& deflate, size_t chunk_bytes = 8192, size_t height = 40) {
  Bytes rows = MixedText(100 * height, 1);
  for (size_t y = 0; y < height; ++y) rows[100 * y] = y % 7 % 5;
  const Bytes stream = deflate(rows);
  std::vector<Chunk> chunks = {SplitPng(Png(MakeImage(99, height, {1, 255})))[0]};
  for (size_t at = 0; at < stream.size(); at += chunk_bytes) {
    const size_t end = std::min(at + chunk_bytes, stream.size());
    chunks.push_back({"IDAT", {stream.begin() + at, stream.begin() + end}});
  }
  chunks.push_back({"IEND", {}});
  return JoinPng(chunks);
}

void AddPngs(std::vector<NamedFile>& files) {
  const auto add_zlib = [&](const std::string& name, const ZlibOptions& options) {
    files.push_back({name, GreyPng([&](ByteSpan rows) { return Zlib(rows, options); })});
  };
  for (int level = 0; level <= 9; ++level) add_zlib("zlib-" + std::to_string(level), {level});
  add_zlib("zlib-filtered-small", {9, Z_FILTERED, 1, 9});
  add_zlib("zlib-runs", {6, Z_RLE});
  add_zlib("zlib-fixed-flushed", {6, Z_FIXED, 8, 15, 100});
  for (const int level : {1, 3, 6, 12}) {
    files.push_back({"libdeflate-" + std::to_string(level),
                     GreyPng([&](ByteSpan rows) { return Libdeflate(rows, level); }, 300)});
  }
  files.push_back({"wayward", GreyPng([](ByteSpan rows) { return WaywardZlib(rows, 1); })});
  // Its start calls for a deep search, which then misses until the matcher's allowance runs out.
  const auto overdraw = [](Bytes rows) {
    std::minstd_rand random(1);
    for (size_t i = 0; i < rows.size(); ++i) rows[i] = i % 100 == 0 ? 0 : random() >> 9 & 1;
    return Zlib(rows, {.level = 8, .flush_every = 26'000, .then_literals = true});
  };
  files.push_back({"overdrawn", GreyPng(overdraw, 8192, 340)});
  files.push_back({"surplus", GreyPng([](const Bytes& rows) {
                     return Join({Zlib(Join({rows, Text("more")})), Text("junk")});
                   })});

  Image image = MakeImage(13, 9, {4, 65535}, Content::kPhoto);
  image.info.source_variant = true;
  image.info.chunks = {{"gAMA", Bytes(4)}, {"iDOT", Bytes(28)}, {"caBX", {1}}, {"prVt", {}, true}};
  files.push_back({"interlaced-signed", Join({Png(image), Text("tail")})});

  // The bits that fill up its rows are set, a chunk is amid the data, and another's CRC is wrong.
  const Bytes stream = Zlib(Bytes{0, 0xA5, 1, 0x5F, 4, 0xFF});
  Bytes flawed = JoinPng({SplitPng(Png(MakeImage(3, 3, {1, 1})))[0],
                          {"IDAT", {stream.begin(), stream.begin() + 5}},
                          {"tEXt", Text("a\0b"sv)},
                          {"IDAT", {stream.begin() + 5, stream.end()}},
                          {"tEXt", Text("c\0d"sv)}});
  flawed.back() ^= 1;
  files.push_back({"flawed", flawed});
}

Bytes PlainPpm(const char* format, size_t per_line) {
  std::string text = "P3\r\n# made up\r\n20 30 255";
  const Bytes samples = MixedText(1800, 2);
  for (size_t i = 0; i < samples.size(); ++i) {
    std::array<char, 16> number{};
    std::snprintf(number.data(), number.size(), format, samples[i]);
    text.append(i % per_line == 0 ? "\r\n" : "").append(i == 99 ? " # 7\n" : "") += number.data();
  }
  return Text(text + "\r\n");
}

}  // namespace

Bytes Zlib(ByteSpan plain, const ZlibOptions& options) {
  z_stream zlib{};
  deflateInit2(&zlib, options.level, Z_DEFLATED, options.window_bits, options.memory_level,
               options.strategy);
  Bytes stream(2 * plain.size() + 1000);
  zlib.next_out = stream.data();
  zlib.avail_out = stream.size();
  do {
    zlib.next_in = const_cast<uint8_t*>(plain.data());
    zlib.avail_in = std::min(plain.size(), options.flush_every);
    plain = plain.subspan(zlib.avail_in);
    deflate(&zlib, plain.empty() ? Z_FINISH : Z_SYNC_FLUSH);
    if (options.then_literals && !plain.empty())
      deflateParams(&zlib, options.level, Z_HUFFMAN_ONLY);
  } while (!plain.empty());
  stream.resize(zlib.total_out);
  deflateEnd(&zlib);
  return stream;
}

Bytes Libdeflate(ByteSpan plain, int level) {
  libdeflate_compressor* compressor = libdeflate_alloc_compressor(level);
  Bytes stream(libdeflate_zlib_compress_bound(compressor, plain.size()));
  stream.resize(libdeflate_zlib_compress(compressor, plain.data(), plain.size(), stream.data(),
                                         stream.size()));
  libdeflate_free_compressor(compressor);
  return stream;
}

Bytes WaywardZlib(ByteSpan plain, uint32_t seed) {
  std::minstd_rand random(seed);
  Bytes stream = {0x78, 0x9C};
  BlockWriter writer(stream);
  size_t at = 0;
  for (Block block; !block.is_final; at += block.size) {
    block = {};
    block.type = static_cast<BlockType>(std::min<size_t>(random() % 5, 2));
    block.padding = random();
    block.long_258 = random() % 2 == 0;
    const bool stored = block.type == BlockType::kStored;
    const size_t wanted = std::min<size_t>(random() % 4 * (stored ? 30 : 900), plain.size() - at);
    while (block.size < wanted) {
      block.tokens.push_back(stored ? Token{} : RandomToken(plain, at + block.size, random));
      block.size += block.tokens.back().length;
    }
    block.is_final = at + block.size == plain.size();
    block.header = PredictHeader(block, plain.subspan(at, block.size));
    if (random() % 2 == 0) Spoil(block.header, random);
    writer.Write(block, plain.subspan(at, block.size));
  }
  writer.Pad(random());
  core::AppendBigEndian(stream, adler32(1, plain.data(), plain.size()));
  return stream;
}

Bytes MixedText(size_t size, uint32_t seed) {
  std::minstd_rand random(seed);
  Bytes text = {7};
  while (text.size() < size) {
    const size_t kind = random() % 16, far = 2U << random() % 16;
    const size_t distance = 1 + random() % std::min(text.size(), far);
    for (size_t n = 1 + random() % (kind == 0 ? 400 : 24); n > 0; --n) {
      const uint8_t copied = text[text.size() - distance];
      text.push_back(kind < 6 ? copied : kind < 13 ? random() % 3 : random() % 256 >> random() % 8);
    }
  }
  text.resize(size);
  return text;
}

std::vector<NamedFile> ExactSources() {
  std::vector<NamedFile> files;
  AddPngs(files);
  files.push_back(
      {"animated-png", FileOf(RandomClip(MakeImage(9, 7, {3, 255}), 1), core::SourceFormat::kPng)});
  files.push_back({"gif-dithered", FileOf(DitheredClip(3), core::SourceFormat::kGif)});
  // Its table fills up, and each frame has its own palette.
  files.push_back(
      {"gif-noise", FileOf(ScrollingClip(72, 64, {1, 255}, 2), core::SourceFormat::kGif)});
  // Six zeros as the strings 0, 0 and 0, where longer ones are in the table; then 00 by its second
  // code; and 0.
  Bytes wayward = Gif(6, 1, {{{0, 0, 6, 1}, {}}});
  wayward.resize(wayward.size() - 4);
  files.push_back({"gif-wayward", Join({wayward, {2, 128, 0, 5, 0, 0, 131, 0, 129, 0, ';'}})});
  files.push_back({"plain-aligned", PlainPpm("%4d", 12)});
  files.push_back({"plain-zeros", PlainPpm("\t%03d", 7)});
  files.push_back({"plain-counted", PlainPpm(" %d", 17)});
  files.push_back({"plain-wrapped", core::WriteImageFile(core::ReadImageFile(PlainPpm(" %d", 1)),
                                                         core::SourceFormat::kPpm)});
  files.push_back(
      {"raw-with-tail", Text("\xEF\xBB\xBF P5\t#a\r2  1\n#b\n9 \1\2\n\nP4 3 1 \xFF tail")});
  for (const char* format : {"netpbm", "bmp", "tga", "gif"}) {
    int number = 0;
    for (const Bytes& file : Assortment(format)) {
      files.push_back({format + std::to_string(number++), file});
    }
  }
  int number = 0;
  for (const Bytes& file : TiffAssortment())
    files.push_back({"tiff" + std::to_string(number++), file});
  return files;
}

Exact ReadExactly(ByteSpan file) {
  core::ReadContext context;
  context.KeepExactly();
  const auto copy = std::make_shared<const Bytes>(file.begin(), file.end());
  Exact exact{core::ReadImageFile(*copy, context), {}, copy};
  exact.record = core::MakeExactRecord(file, exact.images, context.places());
  return exact;
}

}  // namespace splaypix::fixtures
