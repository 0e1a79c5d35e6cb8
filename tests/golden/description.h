#pragma once

#include <string>

#include "formats/container/image.h"
#include "tests/golden/golden_list.h"

namespace splaypix::golden {

// Of the files of `spz bytes` that have "scrambled" in their names.
inline constexpr char kKey[] = "golden key";

// Hashes all that a file says about an image, other than its samples.
inline void AddDescription(const core::ImageInfo& info, uint32_t near, Hash& hash) {
  const auto add = [&](auto... numbers) {
    const std::string text = ((std::to_string(static_cast<uint64_t>(numbers)) + ' ') + ...);
    hash.Add(core::Bytes(text.begin(), text.end()));
  };
  add(info.width, info.height, info.format.channels, info.format.maxval, info.indexed, info.source,
      info.source_variant, near, info.chunks.size());
  if (const auto& bands = info.bands)
    add(bands->type, bands->bits, bands->bands, bands->model, bands->alpha);
  for (const core::Chunk& chunk : info.chunks) {
    add(chunk.after_pixels, chunk.data.size());
    hash.Add(core::Bytes(chunk.type.begin(), chunk.type.end())).Add(chunk.data);
  }
}

}  // namespace splaypix::golden
