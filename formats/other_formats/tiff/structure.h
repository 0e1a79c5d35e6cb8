// Where everything lies in a TIFF. All of it is checked before a sample is read.
#pragma once

#include <vector>

#include "formats/other_formats/common/reading.h"
#include "formats/other_formats/tiff/layout.h"
#include "formats/other_formats/tiff/tag_record.h"

namespace splaypix::core::tiff {

struct StoredPage {
  TagRecord record;
  uint64_t offset = 0;  // of its directory
  Layout layout = {};
  std::vector<Extent> segments = {};  // inside the file; of size 0 where one is absent
};

// Each page is followed by its sub-images. Warns of all that cannot be carried, and calls `pause`
// now and then.
std::vector<StoredPage> FindPages(ByteSpan file, ReadContext& context,
                                  const std::function<void()>& pause);

// The steps of that.

// Throws, and names the kind, if the pages are those of a camera's raw file.
void RefuseCameraRaw(ByteSpan file, std::span<const StoredPage> pages);

// Adds the pages that have no directory, and their bytes to `reached`, which it sorts.
void AddBarePages(ByteSpan file, ReadContext& context, std::vector<Extent>& reached,
                  std::vector<StoredPage>& pages);

// Warns of data outside `reached` and of tags that point into the file, and pins what they need.
void NoteRemnants(ByteSpan file, ReadContext& context, std::vector<Extent> reached,
                  std::vector<StoredPage>& pages);

}  // namespace splaypix::core::tiff
