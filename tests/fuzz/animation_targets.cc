// Everything that decodes frames: the timeline, frame records, slabs, composing, and the frames
// that version 1.0 kept as PNG chunks.
#include "formats/container/player.h"
#include "formats/other_formats/image_file.h"
#include "tests/frames/clips.h"
#include "tests/fuzz/targets.h"

namespace splaypix::fuzz {
namespace {

using namespace core;

void Play(ByteSpan file) {
  const Limits limits{.max_pixels = 1 << 16, .max_metadata_bytes = 1 << 20, .max_images = 48};
  const SpzReader reader(file, {limits, false, true});
  Workers workers;
  Player player(reader, 0);
  const size_t frames = player.timeline().frames.size();
  const DecodeOptions traced{.trace = [](Rect, const BlockTrace&) {}};
  const Bytes first = player.Show(0, workers).samples;
  for (size_t i = 1; i < frames; ++i)
    player.Show(i, workers, i % 2 == 1 ? traced : DecodeOptions{});
  Check(player.Show(0, workers).samples == first, "a frame shows the same again");
}

std::vector<Bytes> Seeds() {
  std::vector<Bytes> seeds;
  for (const auto& [name, clip] : fixtures::Clips()) {
    if (clip.animation->frames.size() <= 48) seeds.push_back(fixtures::EncodeClip(clip));
  }
  Image old = fixtures::MakeImage(5, 4, {3, 255});
  bool after_pixels = false;
  for (const Chunk& chunk :
       fixtures::SplitPng(fixtures::FileOf(fixtures::RandomClip(old, 1, 2), SourceFormat::kPng))) {
    after_pixels |= chunk.type == "IDAT";
    if (chunk.type[0] != 'I') old.info.chunks.push_back({chunk.type, chunk.data, after_pixels});
  }
  seeds.push_back(fixtures::EncodeClip(old));
  return seeds;
}

}  // namespace

std::vector<Target> AnimationTargets() { return {{"animation", Play, Seeds}}; }

}  // namespace splaypix::fuzz
