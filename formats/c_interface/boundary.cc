#include "formats/c_interface/boundary.h"

#include <new>
#include <stdexcept>
#include <string_view>

#include "codec/base/left_out.h"

namespace splaypix::core {
namespace {

// More are of no use, and the number must fit an int.
constexpr uint32_t kMaxThreads = 1024;

splaypix_status StatusOf(Fault fault) {
  switch (fault) {
    case Fault::kInvalidArgument:
      return SPLAYPIX_INVALID_ARGUMENT;
    case Fault::kWrongFormat:
      return SPLAYPIX_WRONG_FORMAT;
    case Fault::kDamaged:
      return SPLAYPIX_DAMAGED;
    case Fault::kUnsupported:
      return SPLAYPIX_UNSUPPORTED;
    case Fault::kLimit:
      return SPLAYPIX_LIMIT;
    case Fault::kCancelled:
      return SPLAYPIX_CANCELLED;
    case Fault::kIo:
      return SPLAYPIX_WRITE_FAILED;
  }
  return SPLAYPIX_INTERNAL;
}

splaypix_status Report(splaypix_error* error, splaypix_status status, std::string_view message) {
  if (error == nullptr) return status;
  *error = {status, {}};
  message.copy(error->message, sizeof error->message - 1);
  return status;
}

}  // namespace

splaypix_status ReportCurrentException(splaypix_error* error) noexcept {
  try {
    throw;
  } catch (const Error& thrown) {
    return Report(error, StatusOf(thrown.fault()), thrown.what());
  } catch (const LeftOut& thrown) {
    return Report(error, SPLAYPIX_UNSUPPORTED, thrown.what());
  } catch (const std::bad_alloc&) {
    return Report(error, SPLAYPIX_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& thrown) {
    return Report(error, SPLAYPIX_INTERNAL, thrown.what());
  } catch (...) {
    return Report(error, SPLAYPIX_INTERNAL, "a callback threw an exception");
  }
}

CallOptions::CallOptions(const splaypix_options* options)
    : given_(options == nullptr ? splaypix_options{} : ReadGrowable(*options)),
      workers_(static_cast<int>(std::min(given_.threads, kMaxThreads))) {}

Limits CallOptions::limits() const {
  Limits limits;
  if (given_.max_pixels != 0) limits.max_pixels = given_.max_pixels;
  if (given_.max_metadata_bytes != 0) limits.max_metadata_bytes = given_.max_metadata_bytes;
  if (given_.max_images != 0) limits.max_images = std::min<uint64_t>(given_.max_images, UINT32_MAX);
  limits.page_by_page = given_.page_by_page != 0;
  return limits;
}

Progress CallOptions::progress() {
  if (given_.on_progress == nullptr) return {};
  return [this](uint64_t done, uint64_t total) {
    const std::lock_guard lock(callback_mutex_);
    return given_.on_progress(given_.user, done, total) == 0;
  };
}

}  // namespace splaypix::core
