#include "codec/transforms/jfif_planes.h"

#include "codec/base/dispatch.h"
#include "codec/transforms/jfif_colour.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/transforms/jfif_planes.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// The loops work on copies of the rows, and run past their ends by less than this many pixels.
constexpr size_t kSlack = 192;

// Makes rows of full chroma from one small plane.
class ChromaRows {
 public:
  ChromaRows(const ChromaSampling& sampling, ConstPixelView plane)
      : sampling_(sampling),
        plane_(plane),
        near_(plane.width + kSlack),
        far_(near_.size()),
        full_(2 * near_.size()),
        blend_(near_.size()) {}

  // Valid until the next call.
  const uint8_t* Row(uint32_t y) {
    const size_t width = plane_.width, lanes = hn::Lanes(Wide());
    std::memcpy(near_.data(), plane_.Row(sampling_.y.Near(y)), width);
    if (sampling_.full()) return near_.data();
    std::memcpy(far_.data(), plane_.Row(sampling_.y.Far(y, plane_.height)), width);
    int16_t* const blend = blend_.data() + 1;
    for (size_t i = 0; i < width; i += lanes) {
      const auto near = hn::PromoteTo(Wide(), hn::LoadU(Narrow(), &near_[i]));
      const auto far = hn::PromoteTo(Wide(), hn::LoadU(Narrow(), &far_[i]));
      hn::StoreU(near + near + near + far, Wide(), blend + i);
    }
    blend[-1] = blend[0];
    blend[width] = blend[width - 1];
    const size_t reach = sampling_.x.filter == ChromaAxis::kSmooth ? 1 : 0;
    const uint8_t* const rounding = &sampling_.rounding[size_t{2} * sampling_.y.Parity(y)];
    const int first_rounding = rounding[0], second_rounding = rounding[1];
    uint8_t* const full = full_.data();
    if (!sampling_.x.halved()) {
      for (size_t i = 0; i < width; i += lanes) {
        hn::StoreU(Blend(blend + i, blend + i, first_rounding), Narrow(), full + i);
      }
      return full;
    }
    for (size_t i = 0; i < width; i += lanes) {
      hn::StoreInterleaved2(Blend(blend + i, blend + i - reach, first_rounding),
                            Blend(blend + i, blend + i + reach, second_rounding), Narrow(),
                            full + 2 * i);
    }
    return full + sampling_.x.phase;
  }

 private:
  using Wide = hn::ScalableTag<int16_t>;
  using Narrow = hn::Rebind<uint8_t, Wide>;

  static HWY_INLINE hn::Vec<Narrow> Blend(const int16_t* near, const int16_t* far, int rounding) {
    const auto most = hn::LoadU(Wide(), near);
    const auto sum = most + most + most + hn::LoadU(Wide(), far);
    return hn::DemoteTo(Narrow(),
                        hn::ShiftRight<4>(sum + hn::Set(Wide(), static_cast<int16_t>(rounding))));
  }

  const ChromaSampling& sampling_;
  ConstPixelView plane_;
  Bytes near_, far_, full_;
  std::vector<int16_t> blend_;
};

// A row of up to four channels, each on its own.
class PlanarRow {
 public:
  explicit PlanarRow(size_t width)
      : width_(width), stride_(width + kSlack), channels_(4 * stride_), pixels_(4 * stride_) {}

  // Into the first channel, and alpha into the last.
  void LoadLumas(ConstPixelView plane, uint32_t y) {
    const bool has_alpha = plane.format.has_alpha();
    std::memcpy(has_alpha ? pixels_.data() : Channel(0), plane.Row(y), plane.row_bytes());
    for (size_t x = 0; has_alpha && x < width_; x += hn::Lanes(Tag())) {
      auto luma = hn::Zero(Tag()), alpha = luma;
      hn::LoadInterleaved2(Tag(), &pixels_[2 * x], luma, alpha);
      hn::StoreU(luma, Tag(), Channel(0) + x);
      hn::StoreU(alpha, Tag(), Channel(3) + x);
    }
  }

  // Replaces the lumas by colours.
  void SetColours(const uint8_t* cbs, const uint8_t* crs) {
    const hn::ScalableTag<int32_t> wide;
    const hn::Rebind<uint8_t, decltype(wide)> narrow;
    const auto neutral = hn::Set(wide, kNeutralChroma), half = hn::Set(wide, 32768);
    uint8_t *const reds = Channel(0), *const greens = Channel(1), *const blues = Channel(2);
    for (size_t x = 0, width = width_; x < width; x += hn::Lanes(wide)) {
      const auto luma = hn::ShiftLeft<16>(hn::PromoteTo(wide, hn::LoadU(narrow, reds + x))) + half;
      const auto cb = hn::PromoteTo(wide, hn::LoadU(narrow, cbs + x)) - neutral;
      const auto cr = hn::PromoteTo(wide, hn::LoadU(narrow, crs + x)) - neutral;
      const auto red = luma + cr * hn::Set(wide, kRedPerCr);
      const auto green = luma + cb * hn::Set(wide, kGreenPerCb) + cr * hn::Set(wide, kGreenPerCr);
      const auto blue = luma + cb * hn::Set(wide, kBluePerCb);
      hn::StoreU(hn::DemoteTo(narrow, hn::ShiftRight<16>(red)), narrow, reds + x);
      hn::StoreU(hn::DemoteTo(narrow, hn::ShiftRight<16>(green)), narrow, greens + x);
      hn::StoreU(hn::DemoteTo(narrow, hn::ShiftRight<16>(blue)), narrow, blues + x);
    }
  }

  void Store(PixelView block, uint32_t y) {
    const int count = block.format.channels;
    for (size_t x = 0; x < width_; x += hn::Lanes(Tag())) {
      const auto red = hn::LoadU(Tag(), Channel(0) + x), green = hn::LoadU(Tag(), Channel(1) + x);
      const auto blue = hn::LoadU(Tag(), Channel(2) + x), alpha = hn::LoadU(Tag(), Channel(3) + x);
      if (count == 3) hn::StoreInterleaved3(red, green, blue, Tag(), &pixels_[3 * x]);
      if (count == 4) hn::StoreInterleaved4(red, green, blue, alpha, Tag(), &pixels_[4 * x]);
    }
    std::memcpy(block.Row(y), pixels_.data(), block.row_bytes());
  }

 private:
  using Tag = hn::ScalableTag<uint8_t>;

  uint8_t* Channel(size_t channel) { return &channels_[channel * stride_]; }

  size_t width_, stride_;
  Bytes channels_, pixels_;
};

}  // namespace

void ConvertRows(const ChromaSampling& sampling, std::span<const PixelBuffer> planes,
                 PixelView block) {
  PlanarRow row(block.width);
  ChromaRows cb(sampling, planes[1].view()), cr(sampling, planes[2].view());
  for (uint32_t y = 0; y < block.height; ++y) {
    row.LoadLumas(planes[0].view(), y);
    row.SetColours(cb.Row(y), cr.Row(y));
    row.Store(block, y);
  }
}

}  // namespace splaypix::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splaypix::core {
namespace {

ChromaAxis AxisFrom(int nibble) {
  const ChromaAxis axis{static_cast<ChromaAxis::Filter>(nibble / 2),
                        static_cast<uint8_t>(nibble % 2)};
  if (axis.filter > ChromaAxis::kSmooth || (!axis.halved() && axis.phase != 0)) {
    throw Error(Fault::kUnsupported, "unknown chroma sampling");
  }
  return axis;
}

}  // namespace

ChromaSampling ChromaSampling::Read(ByteReader& in) {
  const uint8_t axes = in.Byte();
  ChromaSampling sampling{AxisFrom(axes % 16), AxisFrom(axes / 16)};
  for (size_t i = 0; !sampling.full() && i < sampling.rounding.size(); i += 2) {
    const uint8_t pair = in.Byte();
    sampling.rounding[i] = pair % 16;
    sampling.rounding[i + 1] = pair / 16;
  }
  return sampling;
}

void ChromaSampling::Write(Bytes& out) const {
  out.push_back((2 * x.filter + x.phase) | (2 * y.filter + y.phase) << 4);
  for (size_t i = 0; !full() && i < rounding.size(); i += 2) {
    out.push_back(rounding[i] | rounding[i + 1] << 4);
  }
}

std::vector<PixelBuffer> MakeJfifPlanes(const ChromaSampling& sampling, ConstPixelView block) {
  std::vector<PixelBuffer> planes;
  planes.emplace_back(block.width, block.height, SampleFormat{block.format.channels - 2, 255});
  while (planes.size() < 3) {
    planes.emplace_back(sampling.x.SamplesFor(block.width), sampling.y.SamplesFor(block.height),
                        SampleFormat{1, 255});
  }
  return planes;
}

void ConvertJfifPlanes(const ChromaSampling& sampling, std::span<const PixelBuffer> planes,
                       PixelView block) {
  SPLAYPIX_DISPATCH(ConvertRows)(sampling, planes, block);
}

}  // namespace splaypix::core
#endif
