// For splaypix-core.wasm, which lacks the model of level max until index.js hands it over. It is
// linked before splaypix_core, so the linker does not take the embedded one.
#include <utility>

#include "codec/base/left_out.h"
#include "formats/c_interface/decoding.h"

namespace splaypix::core {
namespace {

// The module has one thread.
constinit const uint8_t* model = nullptr;
constinit bool missed = false;

}  // namespace

ByteSpan PhotoModel2() {
  if (model != nullptr) return {model, SPLAYPIX_MAX_MODEL_BYTES};
  missed = true;
  ThrowMaxLeftOut();
}

extern "C" {

// Whether a call has failed for want of the model.
bool splaypix_missed_max_model() { return std::exchange(missed, false); }

// `bytes` must stay for good. Returns false if they cannot be the model.
bool splaypix_set_max_model(const uint8_t* bytes, size_t size) {
  if (size != SPLAYPIX_MAX_MODEL_BYTES) return false;
  model = bytes;
  return true;
}

bool splaypix_may_miss_max_model(const splaypix_reader* reader) {
  const SpzReader& file = FileOf(reader);
  for (size_t image = 0; model == nullptr && image < file.image_count(); ++image) {
    if (file.coding(image).level == Level::kMax) return true;
  }
  return false;
}

}  // extern "C"

}  // namespace splaypix::core
