#include "formats/other_formats/common/metadata.h"

#include <algorithm>

#include "formats/container/png_frames.h"
#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/text.h"

namespace splaypix::core {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kLatin1Comment = "Comment\0"sv;
constexpr std::string_view kUtf8Comment = "Comment\0\0\0\0\0"sv;

Chunk Prefixed(const char* type, std::string_view prefix, ByteSpan body) {
  Chunk chunk{type, CopyOf(BytesOf(prefix))};
  Append(chunk.data, body);
  return chunk;
}

}  // namespace

bool IsAnimationChunk(const Chunk& chunk) { return IsAnimationChunkType(chunk.type); }

bool IsDescriptive(const Chunk& chunk) {
  const bool critical = chunk.type[0] <= 'Z';
  return !critical && chunk.type != "tRNS" && chunk.type != kTupleTypeChunk &&
         !IsAnimationChunk(chunk);
}

Chunk CommentChunk(std::string_view text) {
  const bool ascii = std::all_of(text.begin(), text.end(), [](uint8_t c) { return c < 128; });
  return ascii || !IsUtf8(text) ? Prefixed("tEXt", kLatin1Comment, BytesOf(text))
                                : Prefixed("iTXt", kUtf8Comment, BytesOf(text));
}

Chunk XmpChunk(ByteSpan xml) { return Prefixed("iTXt", "XML:com.adobe.xmp\0\0\0\0\0"sv, xml); }

Chunk AspectChunk(uint32_t x, uint32_t y) {
  Chunk chunk{"pHYs", {}};
  AppendBigEndian(chunk.data, x);
  AppendBigEndian(chunk.data, y);
  chunk.data.push_back(0);
  return chunk;
}

Chunk DensityChunk(uint32_t x_per_metre, uint32_t y_per_metre) {
  Chunk chunk = AspectChunk(x_per_metre, y_per_metre);
  chunk.data.back() = 1;  // the unit
  return chunk;
}

std::optional<std::string_view> CommentOf(const Chunk& chunk) {
  if (chunk.type != "tEXt" && chunk.type != "iTXt") return std::nullopt;
  const std::string_view prefix = chunk.type == "tEXt" ? kLatin1Comment : kUtf8Comment;
  if (!TextOf(chunk.data).starts_with(prefix)) return std::nullopt;
  return TextOf(chunk.data).substr(prefix.size());
}

}  // namespace splaypix::core
