// What every function of the C interface does at the border: errors out, options and structs in.
#pragma once

#include <splaypix/splaypix.h>

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <mutex>

#include "codec/base/bytes.h"
#include "codec/base/host_process.h"
#include "codec/base/workers.h"
#include "formats/container/image.h"
#include "formats/container/progress.h"
#include "formats/container/require.h"

namespace splaypix::core {

// Reports the exception that is being handled.
splaypix_status ReportCurrentException(splaypix_error* error) noexcept;

template <typename Body>
splaypix_status Guarded(splaypix_error* error, const Body& body) noexcept {
  StayLoaded();
  PrepareThread();
  try {
    body();
  } catch (...) {
    return ReportCurrentException(error);
  }
  if (error != nullptr) *error = {};
  return SPLAYPIX_OK;
}

inline ByteSpan ToSpan(const void* data, size_t size) {
  Require(data != nullptr || size == 0, "a pointer is null but its size is not 0");
  return {static_cast<const uint8_t*>(data), size};
}

inline ByteSpan ToSpan(splaypix_bytes bytes) { return ToSpan(bytes.data, bytes.size); }

// Our version of a caller's growable struct. Fields that the caller lacks are zero; fields that we
// lack must be.
template <typename Struct>
Struct ReadGrowable(const Struct& theirs) {
  Require(theirs.struct_size > sizeof theirs.struct_size, "struct_size is not set");
  const ByteSpan bytes = ToSpan(&theirs, theirs.struct_size);
  const size_t known = std::min(bytes.size(), sizeof(Struct));
  if (std::any_of(bytes.begin() + known, bytes.end(), [](uint8_t byte) { return byte != 0; })) {
    throw Error(Fault::kUnsupported, "a field is set that needs a newer version of the library");
  }
  Struct ours{};
  std::memcpy(&ours, bytes.data(), known);
  return ours;
}

// A caller's options, for the length of one call.
class CallOptions {
 public:
  explicit CallOptions(const splaypix_options* options);

  const splaypix_options& given() const { return given_; }
  Limits limits() const;
  Progress progress();
  Workers& workers() { return workers_; }
  // Held around every callback, so that the caller gets one at a time.
  std::mutex& callback_mutex() { return callback_mutex_; }

 private:
  splaypix_options given_;
  Workers workers_;
  std::mutex callback_mutex_;
};

}  // namespace splaypix::core
