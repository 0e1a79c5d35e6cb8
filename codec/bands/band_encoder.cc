// Specification: docs/spec/samples.md, "Band block" and "The encoder".

#include <algorithm>
#include <utility>
#include <vector>

#include "codec/bands/band_codec.h"
#include "codec/bands/map_choice.h"
#include "codec/bands/prediction_choice.h"
#include "codec/bands/sample_encoder.h"
#include "codec/bands/sheet.h"
#include "codec/block/block_codec.h"
#include "codec/block/plain_block.h"

namespace splaypix::core {
namespace bands {
namespace {

// The bands of one sheet.
struct Group {
  uint32_t first_band = 0;
  SheetShape shape;
};

// One way to code the mapped samples.
struct Layout {
  bool predicts_from_page_before() const {
    return std::any_of(choices.begin(), choices.end(), [](const PredictionChoice& choice) {
      return std::any_of(choice.terms.begin(), choice.terms.end(),
                         [](Term term) { return term.page_before; });
    });
  }

  // By the estimates, at least a 16th.
  bool gains_clearly() const {
    int64_t gain = 0;
    for (const PredictionChoice& choice : choices)
      gain += 15 * choice.bits_without - 16 * choice.bits;
    return gain > 0;
  }

  std::vector<Group> groups;
  std::vector<PredictionChoice> choices;  // by band
};

std::vector<Group> GroupBands(ConstPixelView block, uint32_t bands, bool as_colours) {
  // Enough to fill the photo coder's lanes twice.
  constexpr size_t kSheetPixels = 64 * kTileSide * kTileSide;
  const auto most_layers = static_cast<uint32_t>(
      std::clamp<size_t>(kSheetPixels / block.pixel_count(), 1, kBlockSide / block.height));
  std::vector<Group> groups;
  if (as_colours) groups.push_back({0, {block.width, block.height, 3, 1}});
  for (uint32_t band = as_colours ? 3 : 0; band < bands; band += most_layers) {
    groups.push_back({band, {block.width, block.height, 1, std::min(bands - band, most_layers)}});
  }
  return groups;
}

class BandEncoder {
 public:
  BandEncoder(ConstPixelView block, const BandContext& context, Level level, Workers& workers)
      : block_(block),
        context_(context),
        workers_(workers),
        fast_(level == Level::kFast),
        before_(context.before != nullptr ? &context.before->codes : nullptr),
        plans_(ChooseMaps(block, context, level, workers)),
        mapped_(MapSamples(block, plans_, context)) {}

  // With `as_colours`, the first three bands go to the coders as one image, and they find what
  // those share. That is a few hundredths smaller for photographs, and larger for much else.
  Layout MakeLayout(bool as_colours) const {
    const uint32_t bands = context_.format.bands;
    Layout layout{GroupBands(block_, bands, as_colours), std::vector<PredictionChoice>(bands)};
    workers_.ForEach(bands, [&](size_t index) {
      const auto band = static_cast<uint32_t>(index);
      layout.choices[band] = ChoosePrediction(mapped_.codes, before_, band,
                                              Sources(band, as_colours && band < 3), fast_ ? 3 : 8);
    });
    return layout;
  }

  Bytes Encode(const Layout& layout, const Request& request) const {
    std::vector<Prediction> predictions;
    for (const PredictionChoice& choice : layout.choices) predictions.push_back({choice.terms});
    std::vector<Bytes> sheets(layout.groups.size());
    workers_.ForEach(sheets.size(), [&](size_t i) {
      constexpr uint32_t kSteps = 64;
      const Request part(request.level, [&](uint32_t done, uint32_t total) {
        if (request.progress)
          request.progress(i * kSteps + kSteps * done / total, sheets.size() * kSteps);
      });
      sheets[i] = MakeSheet(layout.groups[i], predictions).Encode(part, workers_);
      part.progress(1, 1);
    });
    const bool stacked = mapped_.copies_page_before || layout.predicts_from_page_before();
    Bytes out{ByteOf(stacked ? Method::kStacked : Method::kBands)};
    for (const MapPlan& plan : plans_) plan.map.Write(context_.format, out);
    for (uint32_t band = 0; band < predictions.size(); ++band) predictions[band].Write(band, out);
    for (const Bytes& sheet : sheets) Append(out, sheet);
    Append(out, mapped_.tail);
    return out;
  }

  // Call it last.
  void HandOverCodes() {
    if (context_.codes != nullptr) *context_.codes = std::move(mapped_.codes);
  }

 private:
  // What a band's prediction may draw on. The page before also tells how the last bands changed.
  std::vector<Term> Sources(uint32_t band, bool is_colour) const {
    std::vector<Term> sources;
    if (before_ != nullptr) sources.push_back({band, true});
    const uint32_t reach = is_colour ? 0 : std::min(band, fast_ ? 4U : 12U);
    for (uint32_t back = 1; back <= reach; ++back) {
      sources.push_back({band - back});
      if (before_ != nullptr && back <= 2) sources.push_back({band - back, true});
    }
    return sources;
  }

  // Sets the offsets of the group's predictions.
  Sheet MakeSheet(const Group& group, std::vector<Prediction>& predictions) const {
    const SheetShape& shape = group.shape;
    const size_t width = shape.width;
    std::vector<uint32_t> residuals(width * shape.height * shape.bands()), offsets(shape.bands());
    std::vector<uint64_t> sums(width);
    uint32_t* row = residuals.data();
    for (uint32_t band = group.first_band; band < group.first_band + shape.bands(); ++band) {
      for (uint32_t y = 0; y < shape.height; ++y, row += width) {
        predictions[band].Predict(mapped_.codes, y, before_, y, sums, row);
        const int32_t* const codes = mapped_.codes.Row(band, y);
        for (size_t x = 0; x < width; ++x) row[x] = codes[x] - row[x];
      }
    }
    Sheet sheet =
        Sheet::Of(shape, residuals,
                  std::span(mapped_.marks).subspan(group.first_band, shape.bands()), offsets);
    for (uint32_t i = 0; i < shape.bands(); ++i)
      predictions[group.first_band + i].offset = offsets[i];
    return sheet;
  }

  ConstPixelView block_;
  const BandContext& context_;
  Workers& workers_;
  bool fast_;
  const Codes* before_;
  std::vector<MapPlan> plans_;
  MappedSamples mapped_;
};

// Codes both ways at level default, and the better again if a slower level is asked for.
template <typename First, typename Second>
Bytes Smaller(const Request& request, const First& first, const Second& second) {
  Bytes one = first(Level::kDefault), other = second(Level::kDefault);
  const bool first_wins = one.size() <= other.size();
  if (request.level != Level::kDefault) return first_wins ? first(request) : second(request);
  return first_wins ? std::move(one) : std::move(other);
}

}  // namespace
}  // namespace bands

Bytes EncodeBandBlock(ConstPixelView block, const BandContext& context, const Request& request,
                      Workers& workers) {
  bands::BandEncoder encoder(block, context, request.level, workers);
  const auto way = [&](bool as_colours) {
    return [&, as_colours](const Request& asked) {
      return encoder.Encode(encoder.MakeLayout(as_colours), asked);
    };
  };
  const BandFormat& format = context.format;
  const bool tries_both = request.level != Level::kFast && (format.bands == 3 || format.bands == 4);
  Bytes coded = tries_both ? bands::Smaller(request, way(true), way(false))
                           : way(format.model == ColourModel::kRgb && format.bands <= 4)(request);
  if (coded.size() > block.row_bytes() * block.height) return EncodeRaw(block);
  encoder.HandOverCodes();
  return coded;
}

Bytes EncodeOrdinaryPage(ConstPixelView block, const BandContext& context, const Request& request,
                         Workers& workers) {
  bands::BandEncoder encoder(block, context, request.level, workers);
  const bands::Layout layout = encoder.MakeLayout(context.format.bands >= 3);
  const auto alone = [&](const Request& asked) { return EncodeBlock(block, {}, asked, workers); };
  const auto stacked = [&](const Request& asked) { return encoder.Encode(layout, asked); };
  const bool fast = request.level == Level::kFast;
  if (!layout.predicts_from_page_before() || (fast && !layout.gains_clearly()))
    return alone(request);
  Bytes coded = fast ? stacked(request) : bands::Smaller(request, alone, stacked);
  if (IsBandBlock(coded)) encoder.HandOverCodes();
  return coded;
}

}  // namespace splaypix::core
