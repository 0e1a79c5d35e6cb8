#include <algorithm>

#include "codec/drawn/drawn_coder.h"
#include "codec/frames/frame_codec.h"
#include "codec/frames/holes.h"
#include "codec/frames/motion.h"
#include "codec/frames/squares.h"

namespace splaypix::core::frames {
namespace {

constexpr size_t kWholeShare = 256;

// Of the bytes, rounded up.
size_t ChangedShare(ConstPixelView pixels, ConstPixelView prediction) {
  uint64_t changed = 0;
  for (uint32_t y = 0; y < pixels.height; ++y) {
    const uint8_t *one = pixels.Row(y), *other = prediction.Row(y);
    for (size_t at = 0, end = pixels.row_bytes(); at < end; ++at) changed += one[at] != other[at];
  }
  const uint64_t all = uint64_t{pixels.row_bytes()} * pixels.height;
  return static_cast<size_t>((changed * kWholeShare + all - 1) / all);
}

class SlabEncoder {
 public:
  SlabEncoder(Rect place, ConstPixelView pixels, const std::optional<Hole>& hole, History& history,
              Workers& workers)
      : place_(place),
        pixels_(pixels),
        history_(history),
        workers_(workers),
        filled_(CopyOfPixels(pixels)),
        prediction_(pixels.width, pixels.height, pixels.format) {
    history.reference.Fetch(place.x, place.y, prediction_.view());
    Bytes mask;
    if (hole) mask = FillHoles(filled_.view(), prediction_.view(), *hole);
    const Motion motion = FindMotion(history.reference, place, filled_.view(), prediction_.view());
    ApplyMotion(motion, history.reference, place, prediction_.view());
    opening_.push_back((motion.empty() ? 0 : kHasMotion) | (hole ? kHasMask : 0));
    if (!motion.empty()) AppendString(opening_, EncodeMotion(motion));
    if (hole) AppendString(opening_, mask);
    changed_share_ = ChangedShare(filled_.view(), prediction_.view());
  }

  Bytes Run(TrialRecord& trials, const Request& request) {
    const Level level = std::min(request.level, Level::kDefault);
    const std::vector<SlabMethod> methods = Contenders(trials);
    std::vector<Bytes> results(methods.size());
    workers_.ForEach(methods.size(), [&](size_t i) { results[i] = Encode(methods[i], level); });
    const auto smaller = [](const Bytes& a, const Bytes& b) { return a.size() < b.size(); };
    Bytes best = *std::min_element(results.begin(), results.end(), smaller);
    // The change coder earns later from what it learns now.
    if (methods[0] == SlabMethod::kChanges && results[0].size() <= best.size() + best.size() / 16) {
      best = results[0];
    }
    const size_t close = best.size() + best.size() / 8;
    for (size_t i = 0; i < methods.size(); ++i) {
      TrialRecord::Method& record = trials.methods[static_cast<size_t>(methods[i])];
      record.losses = results[i].size() > close ? std::min(record.losses + 1, 4) : 0;
      record.rest = (1 << record.losses) - 1;
      record.changed_share = changed_share_;
      // The slow levels only redo what came close, so that they take no longer than they must.
      const bool has_levels = methods[i] != SlabMethod::kChanges && methods[i] != SlabMethod::kCopy;
      if (request.level == level || !has_levels || results[i].size() > close + close / 4) continue;
      if (Bytes better = Encode(methods[i], request); smaller(better, best)) best = better;
    }
    if (static_cast<SlabMethod>(best[0] & kMethodMask) == SlabMethod::kChanges) {
      history_.change_model = std::move(taught_model_);
    }
    return best;
  }

 private:
  std::vector<SlabMethod> Contenders(TrialRecord& trials) const {
    const bool indexed = history_.reference.indexed();
    std::vector<SlabMethod> suited, rested;
    if (changed_share_ == 0) {
      suited = {SlabMethod::kCopy};
    } else {
      suited = {indexed ? SlabMethod::kChanges : SlabMethod::kDifference, SlabMethod::kDrawn};
    }
    // A block needs neither mask nor motion, but has to spell out all that did not change.
    if (changed_share_ > kWholeShare / 16 || opening_.size() > pixels_.pixel_count() / 256 + 8) {
      suited.push_back(SlabMethod::kBlock);
    }
    for (const SlabMethod method : suited) {
      TrialRecord::Method& record = trials.methods[static_cast<size_t>(method)];
      const auto [low, high] = std::minmax(record.changed_share, changed_share_);
      const bool other_scene = high > 3 * low + 4;
      if (record.rest == 0 || other_scene || method == SlabMethod::kCopy) {
        rested.push_back(method);
      } else {
        --record.rest;
      }
    }
    return rested.empty() ? suited : rested;
  }

  Bytes Encode(SlabMethod method, const Request& request) {
    const PaletteSpan palette = history_.reference.palette();
    Bytes out = method == SlabMethod::kBlock ? Bytes{0} : opening_;
    out[0] |= static_cast<uint8_t>(method);
    if (method == SlabMethod::kBlock) {
      Append(out, EncodeBlock(pixels_, palette, request, workers_));
    } else if (method == SlabMethod::kDrawn) {
      AppendDrawn(palette, request.level, out);
    } else if (method == SlabMethod::kDifference) {
      const PixelBuffer difference = CopyOfPixels(filled_.view());
      Subtract(prediction_.view(), difference.view());
      Append(out, EncodeBlock(difference.view(), {}, request, workers_));
    } else if (method == SlabMethod::kChanges) {
      taught_model_ = history_.change_model;
      if (!taught_model_) taught_model_.emplace();
      const ChangeJob job{history_.reference, place_, prediction_.view()};
      Append(out, EncodeChanges(job, filled_.view(), *taught_model_));
    }
    return out;
  }

  void AppendDrawn(PaletteSpan palette, Level level, Bytes& out) const {
    Stack stack(prediction_.view());
    CopyPixels(filled_.view(), stack.slab());
    const TileMap own(place_.width, place_.height, TileKind::kOther);
    for (size_t tile = 0; tile < own.kinds.size(); ++tile) {
      if (tile % 8 == 0) out.push_back(0);
      const Rect area = own.Bounds(tile);
      if (SamePixels(filled_.view().Crop(area), prediction_.view().Crop(area))) continue;
      out.back() |= 1 << tile % 8;
      stack.tiles.kinds[stack.first_tile() + tile] = TileKind::kDrawn;
    }
    Append(out, EncodeDrawn(stack.block(), stack.tiles, palette, level, nullptr, &workers_));
  }

  Rect place_;
  ConstPixelView pixels_;
  History& history_;
  Workers& workers_;
  PixelBuffer filled_, prediction_;
  Bytes opening_;  // the flags, the motion and the mask
  size_t changed_share_ = 0;
  std::optional<ChangeModel> taught_model_;
};

}  // namespace

Bytes EncodeFrame(Rect place, ConstPixelView pixels, const std::optional<Hole>& hole,
                  History& history, TrialRecord& trials, const Request& request, Workers& workers) {
  const std::vector<Rect> slabs = SlabsOf(place.width, place.height);
  Bytes out;
  for (const Rect& slab : slabs) {
    const Rect on_canvas{place.x + slab.x, place.y + slab.y, slab.width, slab.height};
    const Bytes coded =
        SlabEncoder(on_canvas, pixels.Crop(slab), hole, history, workers).Run(trials, request);
    if (&slab != &slabs.back()) AppendVarint(out, coded.size());
    Append(out, coded);
  }
  history.reference.Store(place, pixels, hole);
  return out;
}

}  // namespace splaypix::core::frames
