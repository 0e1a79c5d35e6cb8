// TIFF and BigTIFF, a page at a time. docs/spec/tiff.md says how pages and tags become images and
// chunks.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "codec/base/workers.h"
#include "formats/container/writer.h"
#include "formats/other_formats/common/reading.h"

namespace splaypix::core {

namespace tiff {
struct StoredPage;
}

// It borrows the file.
class TiffReader {
 public:
  // Reads and checks the directories, and gives `context` every warning. `pause` is called now and
  // then, on any working thread, so that the memory of a mapped file can be given back.
  TiffReader(
      ByteSpan file, ReadContext& context, std::function<void()> pause = [] {});
  ~TiffReader();

  // With sub-images.
  size_t page_count() const;
  Image ReadPage(size_t index, Workers& workers) const;

  // Null, or the name of a compression that keeps the file from being given back exactly.
  const char* compression() const { return compression_; }

 private:
  ByteSpan file_;
  std::function<void()> pause_;
  std::vector<tiff::StoredPage> pages_;
  const char* compression_ = nullptr;
};

// The pages for WriteTiff(), which are of types that ConvertTo() gives for TIFF.
struct TiffPages {
  size_t count = 0;
  // Each is asked for all pages in order: first `info`, and then `image`.
  std::function<ImageInfo(size_t)> info;
  std::function<Image(size_t)> image;
  bool is_selection = false;        // they are not all the pages of their source
  std::optional<Rect> region = {};  // they are this part of them
};

// Never seeks, and holds one page, and the compressed bytes of one with its sub-images. Returns
// warnings of the metadata that is left out.
std::vector<std::string> WriteTiff(const TiffPages& pages, const Limits& limits, Workers& workers,
                                   const ByteSink& sink);

// Drops the chunks that are descriptive, and the tags that do not shape the image. Returns whether
// there were any.
bool StripTiffTags(ImageInfo& info, const Limits& limits);

// Drops the record of tags, for another format. Returns those that no other chunk stands for.
std::vector<uint16_t> DropTiffTags(ImageInfo& info, const Limits& limits = {});

}  // namespace splaypix::core
