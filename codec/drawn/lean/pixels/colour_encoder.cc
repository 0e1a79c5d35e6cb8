#include "codec/drawn/lean/pixels/colour_model.h"

#define SPLAYPIX_NARROW_KERNELS
#include "codec/base/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/drawn/lean/pixels/colour_encoder.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "codec/drawn/lean/pixels/colour_model-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::drawn::lean::HWY_NAMESPACE {

PixelModel* NewForLetterRecorder(LetterRecorder& letters, const ColourSpace& space, bool thorough) {
  return new ColourModel(letters, space, thorough);
}

}  // namespace splaypix::core::drawn::lean::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splaypix::core::drawn::lean {

std::unique_ptr<PixelModel> MakeColourModel(LetterRecorder& letters, const ColourSpace& space,
                                            bool thorough) {
  return std::unique_ptr<PixelModel>(
      SPLAYPIX_DISPATCH(NewForLetterRecorder)(letters, space, thorough));
}

}  // namespace splaypix::core::drawn::lean
#endif
