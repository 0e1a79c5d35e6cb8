#include "codec/transforms/chroma_recovery.h"

#include <algorithm>
#include <array>
#include <vector>

#include "codec/transforms/chroma_reduction.h"
#include "codec/transforms/jfif_colour.h"

namespace splaypix::core {
namespace {

// The numbers here were chosen on JPEGs made from the training photographs.

// The least gain of a move in each round. The sure moves go first, or their neighbours would move
// to make up for them.
constexpr int kLeastGains[] = {12, 1, 1, 1, 1};
// In these rounds a pixel that stays just wrong gets more weight, to push out of a local minimum.
constexpr size_t kFirstPushingRound = 1, kLastPushingRound = 2;
// The descent stops after so many visits for each pixel of the block. A clipped pixel's count more.
constexpr int64_t kVisitsPerPixel = 8, kClippedVisits = 6;

// The pixels along one axis that a sample has a share in.
struct Footprint {
  uint32_t first = 0, count = 0;
  std::array<int, 4> quarters{};
};

std::vector<Footprint> Footprints(ChromaAxis axis, uint32_t pixels) {
  std::vector<Footprint> footprints(axis.SamplesFor(pixels));
  const auto share = [&](uint32_t sample, uint32_t pixel, int quarters) {
    Footprint& footprint = footprints[sample];
    if (footprint.count == 0) footprint.first = pixel;
    footprint.count = pixel - footprint.first + 1;
    footprint.quarters[footprint.count - 1] += quarters;
  };
  for (uint32_t pixel = 0; pixel < pixels; ++pixel) {
    share(axis.Near(pixel), pixel, 3);
    share(axis.Far(pixel, static_cast<uint32_t>(footprints.size())), pixel, 1);
  }
  return footprints;
}

// How a pixel's enlarged chroma lies to its own.
struct Fit {
  // In 16ths, before rounding down: from 0 to 15 where they are equal.
  int16_t cb = 0, cr = 0;
  uint8_t weight = 1;
  bool clipped = false;

  bool equal() const { return ((cb | cr) & ~15) == 0; }
  bool nearly_equal() const { return std::min(cb, cr) >= -4 && std::max(cb, cr) < 20; }
  Chroma Enlarged(Chroma own, int cb_change = 0, int cr_change = 0) const {
    return {own.cb + ((cb + cb_change) >> 4), own.cr + ((cr + cr_change) >> 4)};
  }
  bool Gives(const uint8_t* rgb) const {
    return clipped ? LumasFor(rgb, Enlarged(ChromaOf(rgb))).misfit() == 0 : equal();
  }
};

// What it costs that a chroma is `beyond` 16ths from fitting. It is bounded, so that a caption does
// not outvote the picture.
constexpr uint64_t Cost(int beyond) { return beyond > 0 ? 4 + std::min(beyond, 24) : 0; }

// The costs if a sample goes down by one, stays, and goes up, in 16 bits each.
using CostTriple = uint64_t;
constexpr CostTriple Triple(uint64_t down, uint64_t staying, uint64_t up) {
  return down | staying << 16 | up << 32;
}
constexpr int CostOf(CostTriple costs, int move) {
  return static_cast<int>(costs >> 16 * (move + 1) & 0xFFFF);
}

// By the sample's share in a pixel and by Fit::cb or cr, which beyond these bounds cost no more.
constexpr int kLeastExcess = -40, kMostExcess = 55;
constexpr auto kTriples = [] {
  std::array<std::array<CostTriple, kMostExcess - kLeastExcess + 1>, 17> triples{};
  const auto cost = [](int excess) { return Cost(std::max(-excess, excess - 15)); };
  for (int share = 0; share <= 16; ++share) {
    for (int excess = kLeastExcess; excess <= kMostExcess; ++excess) {
      triples[share][excess - kLeastExcess] =
          Triple(cost(excess - share), cost(excess), cost(excess + share));
    }
  }
  return triples;
}();

// Of the pixels that a sample has a share in.
struct Costs {
  CostTriple cb = 0, cr = 0;

  void AddUnclipped(Fit fit, int share) {
    const CostTriple* const triples = kTriples[share].data() - kLeastExcess;
    cb += fit.weight * triples[std::clamp<int>(fit.cb, kLeastExcess, kMostExcess)];
    cr += fit.weight * triples[std::clamp<int>(fit.cr, kLeastExcess, kMostExcess)];
  }

  void AddClipped(const uint8_t* rgb, Fit fit, int share) {
    const Chroma own = ChromaOf(rgb);
    const LumaBounds bounds(rgb);
    const auto cost = [&](int cb_change, int cr_change) {
      return Cost(4 * bounds.For(fit.Enlarged(own, cb_change, cr_change)).misfit());
    };
    const uint64_t staying = cost(0, 0);
    cb += Triple(cost(-share, 0), staying, cost(share, 0));
    cr += Triple(cost(0, -share), staying, cost(0, share));
  }
};

class Descent {
 public:
  // `planes` hold the first guess at the chroma.
  Descent(ConstPixelView block, const ChromaSampling& sampling, std::span<const PixelBuffer> planes)
      : block_(block),
        sampling_(sampling),
        cb_(planes[1].view()),
        cr_(planes[2].view()),
        columns_(Footprints(sampling.x, block.width)),
        rows_(Footprints(sampling.y, block.height)),
        fits_(block.pixel_count()),
        doubtful_(cb_.pixel_count()),
        visits_left_(kVisitsPerPixel * static_cast<int64_t>(block.pixel_count())) {
    for (uint32_t y = 0; y < block.height; ++y) StartRow(y);
  }

  void Run() {
    for (size_t round = 0; round < std::size(kLeastGains) && visits_left_ > 0; ++round) {
      const bool push = round >= kFirstPushingRound && round <= kLastPushingRound;
      for (uint32_t row = 0; row < cb_.height; ++row) {
        const uint8_t* const doubtful = &doubtful_[size_t{row} * cb_.width];
        for (uint32_t column = 0; column < cb_.width; ++column) {
          if (doubtful[column] != 0) Improve(column, row, kLeastGains[round], push);
        }
      }
    }
  }

  size_t WriteLumas(PixelView lumas, uint32_t margin) const {
    const size_t channels = block_.format.channels;
    size_t wrong = 0;
    for (uint32_t y = 0; y < block_.height; ++y) {
      const uint8_t* rgb = block_.Row(y);
      uint8_t* out = lumas.Row(y);
      const Fit* const fits = &fits_[size_t{y} * block_.width];
      for (uint32_t x = 0, width = block_.width; x < width; ++x, rgb += channels) {
        int luma = LumaOf(rgb);
        if (!fits[x].equal() || fits[x].clipped) {
          const LumaRange range = LumasFor(rgb, fits[x].Enlarged(ChromaOf(rgb)));
          luma = range.Nearest(luma);
          wrong += range.misfit() > 0 && std::min(x, y) >= margin && x + margin < width &&
                   y + margin < block_.height;
        }
        *out++ = static_cast<uint8_t>(luma);
        if (channels == 4) *out++ = rgb[3];
      }
    }
    return wrong;
  }

 private:
  void StartRow(uint32_t y) {
    const SmallPlaneRow cb(cb_, sampling_, y), cr(cr_, sampling_, y);
    const uint8_t* rgb = block_.Row(y);
    Fit* const fits = &fits_[size_t{y} * block_.width];
    const size_t channels = block_.format.channels;
    for (uint32_t x = 0, width = block_.width; x < width; ++x, rgb += channels) {
      const Chroma own = ChromaOf(rgb);
      fits[x] = {.cb = static_cast<int16_t>(cb.Sixteenths(x) - 16 * own.cb),
                 .cr = static_cast<int16_t>(cr.Sixteenths(x) - 16 * own.cr),
                 .clipped = MayBeClipped(rgb)};
      if (!fits[x].Gives(rgb)) DoubtSamplesOf(x, y);
    }
  }

  // But for the one with the least share.
  void DoubtSamplesOf(uint32_t x, uint32_t y) {
    uint8_t* const near = &doubtful_[size_t{sampling_.y.Near(y)} * cb_.width];
    uint8_t* const far = &doubtful_[size_t{sampling_.y.Far(y, cb_.height)} * cb_.width];
    near[sampling_.x.Near(x)] = near[sampling_.x.Far(x, cb_.width)] = far[sampling_.x.Near(x)] = 1;
  }

  // Calls visit(x, y, fit, sixteenths) for the pixels that a sample has a share in.
  template <typename Visit>
  void ForEachShare(uint32_t column, uint32_t row, const Visit& visit) {
    const Footprint across = columns_[column], down = rows_[row];
    for (uint32_t j = 0; j < down.count; ++j) {
      Fit* const fits = &fits_[size_t{down.first + j} * block_.width + across.first];
      for (uint32_t i = 0; i < across.count; ++i) {
        visit(across.first + i, down.first + j, fits[i], across.quarters[i] * down.quarters[j]);
      }
    }
  }

  void Improve(uint32_t column, uint32_t row, int least_gain, bool push) {
    Costs costs;
    int visits = 0;
    ForEachShare(column, row, [&](uint32_t x, uint32_t y, Fit fit, int share) {
      visits += fit.clipped ? kClippedVisits : 1;
      if (!fit.clipped) return costs.AddUnclipped(fit, share);
      if (share > 1) costs.AddClipped(block_.Pixel(x, y), fit, share);
    });
    visits_left_ -= visits;
    uint8_t &cb = cb_.Row(row)[column], &cr = cr_.Row(row)[column];
    const int staying = CostOf(costs.cb, 0) + CostOf(costs.cr, 0);
    Chroma best{0, 0};
    int best_gain = 0;
    for (const Chroma move : std::span(kChromaMoves).first<4>()) {
      const int gain = staying - CostOf(costs.cb, move.cb) - CostOf(costs.cr, move.cr);
      if (gain <= best_gain || !(Chroma{cb, cr} + move).valid()) continue;
      best = move;
      best_gain = gain;
    }
    if (best_gain > 0 && best_gain < least_gain) return;
    uint8_t& doubtful = doubtful_[size_t{row} * cb_.width + column];
    doubtful = 0;
    if (best_gain > 0) {
      cb = static_cast<uint8_t>(cb + best.cb);
      cr = static_cast<uint8_t>(cr + best.cr);
      ForEachShare(column, row, [&](uint32_t x, uint32_t y, Fit& fit, int share) {
        fit.cb = static_cast<int16_t>(fit.cb + best.cb * share);
        fit.cr = static_cast<int16_t>(fit.cr + best.cr * share);
        if (!fit.Gives(block_.Pixel(x, y))) DoubtSamplesOf(x, y);
      });
    } else if (push && staying > 0) {
      ForEachShare(column, row, [&](uint32_t, uint32_t, Fit& fit, int share) {
        if (share == 1 || fit.equal() || fit.clipped || !fit.nearly_equal()) return;
        ++fit.weight;
        doubtful = 1;
      });
    }
  }

  ConstPixelView block_;
  ChromaSampling sampling_;
  PixelView cb_, cr_;
  std::vector<Footprint> columns_, rows_;
  std::vector<Fit> fits_;
  Bytes doubtful_;  // 1 for a sample that may gain by a move
  int64_t visits_left_;
};

}  // namespace

size_t RecoverSmallPlanes(ConstPixelView block, const ChromaSampling& sampling,
                          std::span<const PixelBuffer> planes, uint32_t margin) {
  EstimateSmallPlanes(block, sampling, planes[1].view(), planes[2].view());
  Descent descent(block, sampling, planes);
  descent.Run();
  return descent.WriteLumas(planes[0].view(), margin);
}

}  // namespace splaypix::core
