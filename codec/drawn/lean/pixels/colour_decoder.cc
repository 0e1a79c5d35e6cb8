#include "codec/drawn/lean/pixels/colour_model.h"

#include "codec/drawn/lean/letters/counted_letters.h"
#include "codec/drawn/lean/letters/streamed_letters.h"
#define SPLAYPIX_NARROW_KERNELS
#include "codec/base/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/drawn/lean/pixels/colour_decoder.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "codec/drawn/lean/pixels/colour_model-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::drawn::lean::HWY_NAMESPACE {

PixelModel* NewForCountedDecoder(CountedDecoder& letters, const ColourSpace& space) {
  return new ColourModel(letters, space);
}

PixelModel* NewForStreamedDecoder(StreamedDecoder& letters, const ColourSpace& space) {
  return new ColourModel(letters, space);
}

}  // namespace splaypix::core::drawn::lean::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splaypix::core::drawn::lean {

std::unique_ptr<PixelModel> MakeColourModel(CountedDecoder& letters, const ColourSpace& space) {
  return std::unique_ptr<PixelModel>(SPLAYPIX_DISPATCH(NewForCountedDecoder)(letters, space));
}

std::unique_ptr<PixelModel> MakeColourModel(StreamedDecoder& letters, const ColourSpace& space) {
  return std::unique_ptr<PixelModel>(SPLAYPIX_DISPATCH(NewForStreamedDecoder)(letters, space));
}

}  // namespace splaypix::core::drawn::lean
#endif
