// The input of `spz encode`: an image file, or a .spz file that is to be recoded.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "formats/container/reader.h"
#include "tools/spz/batch.h"
#include "tools/spz/input_file.h"

namespace splaypix::command {

struct Source {
  // Valid until another is asked for.
  const core::Image& Page(size_t index);

  size_t count = 0;
  // A TIFF's pages are read one at a time, unless an exact record needs them all. `images` then has
  // only the page `held`.
  std::function<core::Image(size_t)> read_page;
  size_t held = 0;
  std::unique_ptr<core::SpzReader> reader;  // of a .spz file
  std::vector<core::Image> images;          // whose animations borrow the input, or `reader`
  core::Bytes exact_record;                 // empty for none
  uint32_t earlier_near = 0;                // of a .spz file
  bool is_spz = false;
  // Why its output is no full substitute for it, or nothing. Known once every page has been read.
  std::string loss;
};

// Throws unless a file that starts so can be encoded.
void RequireSource(core::ByteSpan start);

// Prints the warnings, and moves the progress bar on to `share`. The input's bytes are given back
// as they are read, unless an option needs them again. `source` must stay where it is.
void ReadSource(Task& task, InputFile& input, double share, Source& source);

}  // namespace splaypix::command
