// A .spz file in memory to images. docs/spec/container.md gives the layout.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/workers.h"
#include "codec/block/block_codec.h"
#include "formats/container/block_grid.h"
#include "formats/container/coding.h"
#include "formats/container/contents.h"
#include "formats/container/image.h"
#include "formats/container/page_memory.h"
#include "formats/container/progress.h"

namespace splaypix::core {

// Whether the bytes start with the format's signature.
bool HasSpzSignature(ByteSpan file);

struct DecodeOptions {
  std::optional<Rect> region = {};  // the whole image if absent; must lie inside it
  Progress progress = {};
  // Told how each block was coded, and where it lies in the image. Called on any working thread.
  std::function<void(Rect bounds, const BlockTrace&)> trace = {};
};

// A block that salvage could not recover. Its samples are given as zeros.
struct LostBlock {
  uint64_t index = 0;
  Rect bounds;  // in the image
  std::string cause;
};
using LostBlocks = std::vector<LostBlock>;

// Frames are numbered from 0, and named from 1.
[[noreturn]] void ThrowFrameDamaged(size_t frame, const std::string& how);

// The file's bytes must outlive the reader. All methods may be called from many threads at once.
// Without ReadOptions::salvage damage throws, and the lists of lost blocks are empty.
// Pages of a stack that are decoded in order cost once each; any other costs those that it uses
// too.
class SpzReader {
 public:
  // Reads the headers and metadata, checks the limits, and sees that every block is there and that
  // nothing follows the last. It does not touch the bytes inside the blocks.
  explicit SpzReader(ByteSpan file, const ReadOptions& options = {});

  size_t image_count() const { return contents_.images.size(); }
  const ImageInfo& info(size_t image = 0) const { return Stored(image).info; }
  const Coding& coding(size_t image = 0) const { return Stored(image).coding; }
  PaletteSpan palette(size_t image = 0) const { return Stored(image).palette; }
  BlockGrid grid(size_t image = 0) const { return GridOf(info(image)); }
  // Sentences on what salvage found wrong outside the blocks, such as lost metadata or images.
  const std::vector<std::string>& damage() const { return contents_.damage; }

  const ReadOptions& options() const { return options_; }

  // Null for a still. player.h decodes the frames.
  const Timeline* timeline(size_t image = 0) const {
    return Stored(image).timeline ? &*Stored(image).timeline : nullptr;
  }
  bool IsKeyFrame(size_t image, size_t frame) const;
  // Throws where it is lost, or fails its checksum.
  ByteSpan FrameRecord(size_t image, size_t frame) const;

  // Whether the file can give its source back byte for byte (formats/exact/).
  bool is_exact() const { return contents_.exact_record.has_value(); }
  // Throws where there is none, or it fails its checksum. Decoding pixels never touches it.
  ByteSpan ExactRecord() const;
  // Optional sections of a later version.
  size_t unknown_sections() const { return contents_.unknown_sections; }

  // Such as "default", or "classic: splay, 16 states, hilbert, yuv".
  std::string DescribeCoder(size_t image = 0) const;

  // The region that `options` ask for. Throws where it is empty or not inside the image.
  Rect Region(size_t image, const DecodeOptions& options) const;

  // Decodes into `out`, which has the region's size and the image's format. Only the blocks that
  // meet the region are read, and those wholly inside it are decoded in place.
  LostBlocks Decode(size_t image, PixelView out, Workers& workers,
                    const DecodeOptions& options = {}) const;

  // Allocates the pixels, once the checksums of the blocks' bytes are seen to be right. With a
  // region, the image has the region's size. Without one it has its animation, which borrows the
  // reader.
  Image DecodeImage(size_t image, Workers& workers, const DecodeOptions& options = {},
                    LostBlocks* lost = nullptr) const;

  // Hands over each block's part of the region, on any working thread and in any order. `place` is
  // relative to the region. Holds one block per thread.
  using PieceSink = std::function<void(Rect place, ConstPixelView pixels)>;
  LostBlocks DecodePieces(size_t image, const PieceSink& sink, Workers& workers,
                          const DecodeOptions& options = {}) const;

  // Checks the bytes of the blocks that meet a region, without decoding them.
  void CheckBytes(size_t image, Rect region) const;

  // Decodes every block and frame of every image and keeps nothing. Tests an exact record's
  // checksum.
  void Verify(Workers& workers, const Progress& progress = {}) const;

 private:
  const StoredImage& Stored(size_t image) const;
  ByteSpan CheckedBlock(const StoredImage& stored, uint64_t block) const;
  bool UsesPageBefore(size_t image, uint64_t block) const;
  std::unique_ptr<PageMemory::Entry> PageBefore(size_t image, uint64_t block,
                                                Workers& workers) const;
  // `codes`, if not null, gets those of a band block.
  void DecodeOneBlock(size_t image, uint64_t block, PixelView out, Workers& workers,
                      const DecodeOptions& options, bands::Codes* codes) const;
  void DecodeAndRemember(size_t image, uint64_t block, PixelView out, Workers& workers,
                         const DecodeOptions& options) const;
  // Blocks wholly inside the region go to `in_place` if there is one, and the rest to `sink`.
  LostBlocks DecodeRegion(size_t image, const PixelView* in_place, const PieceSink& sink,
                          Workers& workers, const DecodeOptions& options) const;

  ReadOptions options_;
  Contents contents_;
  mutable PageMemory pages_;
};

}  // namespace splaypix::core
