// The input of `spz encode`: an image file, or a .spz file that is to be recoded.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "formats/container/reader.h"
#include "tools/spz/batch.h"
#include "tools/spz/input_file.h"

namespace splaypix::command {

struct Source {
  std::unique_ptr<core::SpzReader> reader;  // of a .spz file
  std::vector<core::Image> images;          // whose animations borrow the input, or `reader`
  core::Bytes exact_record;                 // empty for none
  uint32_t earlier_near = 0;                // of a .spz file
  bool is_spz = false;
  std::string loss;  // why its output is no full substitute for it, or nothing
};

// Throws unless a file that starts so can be encoded.
void RequireSource(core::ByteSpan start);

// Prints the warnings, and moves the progress bar on to `share`. The input's bytes are given back
// as they are read, unless an option needs them again.
Source ReadSource(Task& task, InputFile& input, double share);

}  // namespace splaypix::command
