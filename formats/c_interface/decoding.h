// What decoding an image and playing its frames share.
#pragma once

#include <splaypix/splaypix.h>

#include "formats/c_interface/boundary.h"
#include "formats/container/reader.h"

namespace splaypix::core {

const SpzReader& FileOf(const splaypix_reader* reader);

// Throws Fault::kUnsupported for a band image, with its samples in words and then `why`.
void RefuseBands(const ImageInfo& info, const char* why);

template <typename Result>
Result& Output(Result* result) {
  if (result == nullptr) throw Error(Fault::kInvalidArgument, "the pointer to the result is null");
  return *result;
}

DecodeOptions MakeDecodeOptions(const splaypix_rect* region, CallOptions& call);

}  // namespace splaypix::core
