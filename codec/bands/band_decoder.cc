// The sheets are decoded side by side. Then each row goes from residuals to samples, band after
// band, while it is in the cache. Specification: docs/spec/samples.md, "Band block".

#include <utility>
#include <vector>

#include "codec/bands/band_codec.h"
#include "codec/bands/prediction.h"
#include "codec/bands/sample_decoder.h"
#include "codec/bands/sheet.h"

namespace splaypix::core {
namespace bands {
namespace {

struct Parts {
  std::vector<NumberMap> maps;
  std::vector<Prediction> predictions;
  std::vector<Sheet> sheets;
  ByteSpan tail;
};

Parts ReadParts(ByteReader& in, const BandContext& context, ConstPixelView block) {
  const uint32_t bands = context.format.bands;
  Parts parts;
  for (uint32_t band = 0; band < bands; band += parts.maps.back().bands) {
    parts.maps.push_back(NumberMap::Read(in, context.format, bands - band, block.pixel_count()));
  }
  for (uint32_t band = 0; band < bands; ++band) {
    parts.predictions.push_back(Prediction::Read(in, band, context.before != nullptr));
  }
  for (uint32_t band = 0; band < bands; band += parts.sheets.back().bands()) {
    parts.sheets.push_back(Sheet::Read(in, block.width, block.height, bands - band));
  }
  parts.tail = in.rest();
  return parts;
}

void DecodeSheets(Parts& parts, ConstPixelView block, Workers& workers, BlockTrace* trace) {
  std::vector<BlockTrace> traces(trace != nullptr ? parts.sheets.size() : 0,
                                 BlockTrace::Blank(block.width, block.height));
  workers.ForEach(parts.sheets.size(), [&](size_t i) {
    parts.sheets[i].Decode(workers, trace != nullptr ? &traces[i] : nullptr);
  });
  if (trace == nullptr) return;
  *trace = std::move(traces[0]);
  for (size_t tile = 0; tile < trace->tile_bits.size(); ++tile) {
    for (size_t i = 1; i < traces.size(); ++i) trace->tile_bits[tile] += traces[i].tile_bits[tile];
    const Rect bounds = trace->tiles.Bounds(tile);
    trace->tile_bits[tile] +=
        uint64_t{8} * parts.tail.size() * bounds.width * bounds.height / block.pixel_count();
  }
  trace->MarkAll(kBandsTile);
}

void DecodeRows(const Parts& parts, const BandContext& context, PixelView block) {
  const size_t width = block.width;
  const bool keeps_codes = context.codes != nullptr;
  Codes codes(block.width, keeps_codes ? block.height : 1, context.format.bands);
  const Codes* const before = context.before != nullptr ? &context.before->codes : nullptr;
  std::vector<uint32_t> residuals(width * context.format.bands), predicted(width);
  std::vector<uint64_t> sums(width);
  Bytes marks(width);
  SampleDecoder samples(parts.maps, parts.tail, context, block);
  for (uint32_t y = 0; y < block.height; ++y) {
    const uint32_t own_y = keeps_codes ? y : 0;
    uint32_t band = 0;
    for (const Sheet& sheet : parts.sheets) {
      for (uint32_t i = 0; i < sheet.bands(); ++i, ++band) {
        const Prediction& prediction = parts.predictions[band];
        uint32_t* const own = &residuals[band * width];
        sheet.LoadResiduals(i, y, own);
        prediction.Predict(codes, own_y, before, y, sums, predicted.data());
        int32_t* const row = codes.Row(band, own_y);
        const uint32_t offset = prediction.offset;
        for (size_t x = 0; x < width; ++x)
          row[x] = static_cast<int32_t>(own[x] + predicted[x] + offset);
        samples.DecodeRow(band, y, row, sheet.LoadMarks(i, y, marks.data()));
      }
    }
  }
  samples.Finish();
  if (keeps_codes) *context.codes = std::move(codes);
}

}  // namespace
}  // namespace bands

void DecodeBandBlock(ByteSpan data, const BandContext& context, PixelView block, Workers& workers,
                     BlockTrace* trace) {
  SPLAYPIX_ASSERT(IsBandBlock(data) && UsesPageBefore(data) == (context.before != nullptr));
  ByteReader in(data.subspan(1));
  bands::Parts parts = bands::ReadParts(in, context, block);
  bands::DecodeSheets(parts, block, workers, trace);
  bands::DecodeRows(parts, context, block);
}

}  // namespace splaypix::core
