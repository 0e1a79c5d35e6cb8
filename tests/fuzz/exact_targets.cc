// The exact record: the deflate parser, the encoder on any source, and the decoder.
#include <algorithm>

#include "formats/container/deflate.h"
#include "formats/container/metadata_record.h"
#include "formats/exact/deflate/parser.h"
#include "formats/exact/deflate/stream_model.h"
#include "formats/exact/exact_record.h"
#include "formats/exact/pieces/piece.h"
#include "formats/other_formats/image_file.h"
#include "tests/exact/sources.h"
#include "tests/fuzz/targets.h"

namespace splaypix::fuzz {
namespace {

using namespace core;

constexpr size_t kMostText = 1 << 14;
constexpr Limits kExactLimits{.max_pixels = kMostText, .max_metadata_bytes = 1 << 20};

void ParseAndRebuild(ByteSpan stream) {
  deflate::Parser parser(stream, kMostText);
  for (deflate::Block block; !block.is_final;) parser.Next(block);
  const std::optional<Bytes> plain = Inflate(stream, DeflateWrapper::kNone, kMostText);
  if (!plain) return;
  const auto [corrections, size] = DescribeStream(stream, *plain, {}, deflate::Care::kThorough);
  Bytes back;
  try {
    deflate::RebuildStream(corrections, *plain, stream.size(), back);
  } catch (const Error& error) {
    Check(false, error.what());
  }
  Check(std::ranges::equal(back, stream.first(size)), "the stream comes back");
}

std::vector<Bytes> DeflateSeeds() {
  std::vector<Bytes> seeds;
  for (int i = 0; i < 10; ++i) {
    const Bytes text = fixtures::MixedText(100 + 200 * i, 1 + i);
    for (const Bytes& stream : {fixtures::Zlib(text, {i}), fixtures::Libdeflate(text, i + 3),
                                fixtures::WaywardZlib(text, 1 + i)}) {
      seeds.emplace_back(stream.begin() + 2, stream.end() - 4);
    }
  }
  return seeds;
}

// MakeExactRecord() proves its own result, so that only a failure is a finding.
void DescribeSource(ByteSpan file) {
  ReadContext context(kExactLimits);
  context.KeepExactly();
  const std::vector<Image> images = ReadImageFile(file, context);
  RequireExactSupport(images[0].info.source);
  try {
    MakeExactRecord(file, images, context.places());
  } catch (const Error& error) {
    Check(false, error.what());
  }
}

std::vector<Bytes> SourceSeeds() {
  std::vector<Bytes> seeds;
  for (fixtures::NamedFile& file : fixtures::ExactSources()) seeds.push_back(std::move(file.bytes));
  return seeds;
}

const std::vector<fixtures::Exact>& Sources() {
  static const std::vector<fixtures::Exact> sources = [] {
    std::vector<fixtures::Exact> all;
    for (const Bytes& file : SourceSeeds()) all.push_back(fixtures::ReadExactly(file));
    return all;
  }();
  return sources;
}

// A byte that chooses the images, and then a piece.
void RebuildAnyPiece(ByteSpan bytes) {
  ByteReader in(bytes);
  const std::vector<Image>& images = Sources()[in.Byte() % Sources().size()].images;
  RebuildPiece(in.rest(), images, 1 << 18);
}

std::vector<Bytes> PieceSeeds() {
  std::vector<Bytes> seeds;
  for (const fixtures::Exact& source : Sources()) {
    ByteReader in(ByteSpan(source.record).subspan(8));
    Budget budget({});
    Bytes seed(1, seeds.size()), inflated;
    Append(seed, UnpackList(in, budget, inflated));
    seeds.push_back(seed);
  }
  return seeds;
}

}  // namespace

std::vector<Target> ExactTargets() {
  return {{"deflate", ParseAndRebuild, DeflateSeeds},
          {"exact_source", DescribeSource, SourceSeeds},
          {"exact_record", RebuildAnyPiece, PieceSeeds}};
}

}  // namespace splaypix::fuzz
