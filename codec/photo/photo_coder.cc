#include "codec/photo/photo_coder.h"

#include <algorithm>
#include <optional>

#include "codec/photo/entropy/arithmetic_letters.h"
#include "codec/photo/entropy/cost_meter.h"
#include "codec/photo/entropy/word_streams.h"
#include "codec/photo/lanes/tile_group.h"
#include "codec/photo/models/model.h"
#include "codec/photo/tuning/tuner.h"
#include "codec/planes/colour_transform.h"

namespace splaypix::core {
namespace {

enum class Stage : uint8_t { kWords, kArithmetic };

struct Recipe {
  int model;
  Stage stage;
  // Larger slices adapt longer, which is worth most to the colour memory; smaller ones share the
  // work better among threads.
  size_t groups_per_slice;
};
constexpr Recipe kRecipes[] = {{4, Stage::kWords, 3},
                               {1, Stage::kWords, 3},
                               {2, Stage::kArithmetic, 8},
                               {1, Stage::kWords, 3}};  // by level

// With less, hardly a change pays for its bytes, and training would still take a tenth of a second.
constexpr size_t kLeastTunedPixels = 4 * size_t{kSteps}, kLeastTunedBytes = 2048;

// The photo tiles of a block, and how they are coded.
struct Plan {
  explicit Plan(const TileMap& tile_map)
      : map(tile_map), tiles(map.BoundsOf(TileKind::kPhoto)), scales(tiles.size()) {}

  size_t groups() const { return (tiles.size() + kLanes - 1) / kLanes; }
  // The groups are shared out evenly.
  size_t FirstTile(size_t slice) const {
    return std::min((slice * groups() + slices - 1) / slices * kLanes, tiles.size());
  }

  const TileMap& map;
  std::vector<Rect> tiles;
  std::vector<TileScale> scales;
  const PhotoModel* model = nullptr;
  Stage stage = Stage::kWords;
  ColourTransform transform = ColourTransform::kRgb;
  size_t slices = 1;
};

void WriteScale(const TileScale& scale, int channels, Bytes& out) {
  out.push_back(scale.fraction_bits[0] | scale.fraction_bits[channels - 1] << 4);
  for (int channel = 0; channel < channels; ++channel) AppendVarint(out, scale.base[channel]);
}

TileScale ReadScale(ByteReader& in, SampleFormat format) {
  TileScale scale;
  const uint8_t bits = in.Byte();
  if (std::max(bits % 16, bits / 16) > kFractionBits)
    ThrowDamaged("a tile has an impossible scale");
  scale.fraction_bits.fill(bits % 16);
  if (format.has_alpha()) scale.fraction_bits[format.channels - 1] = bits / 16;
  for (int channel = 0; channel < format.channels; ++channel) {
    scale.base[channel] = static_cast<uint16_t>(in.Varint(UINT16_MAX));
  }
  return scale;
}

// Walks all planes of a slice. `View` is const when encoding.
template <typename View>
void WalkSlice(const Plan& plan, size_t slice, View block, EntropyStage& stage,
               std::vector<uint32_t>* tile_bits) {
  constexpr bool kEncodes = std::is_same_v<View, ConstPixelView>;
  constexpr Direction kDirection = kEncodes ? Direction::kEncode : Direction::kDecode;
  const KernelTables& tables = plan.model->tables();
  TileGroup group(block.format, plan.transform);
  const size_t end = plan.FirstTile(slice + 1);
  for (size_t first = plan.FirstTile(slice); first < end; first += kLanes) {
    const size_t count = std::min<size_t>(kLanes, end - first);
    group.Start({&plan.tiles[first], count}, {&plan.scales[first], count});
    if constexpr (kEncodes) group.Load(block);
    stage.StartGroup(group);
    if (tile_bits == nullptr) {
      group.Walk(tables, kDirection, stage);
    } else {
      CostMeter meter(*plan.model, block.format.channels, stage);
      group.Walk(tables, kDirection, meter);
      for (size_t lane = 0; lane < count; ++lane) {
        const Rect tile = plan.tiles[first + lane];
        (*tile_bits)[plan.map.TileAt(tile.x, tile.y)] += meter.bits(lane);
      }
    }
    if constexpr (!kEncodes) group.Store(block);
  }
}

std::unique_ptr<EntropyStage> MakeDecoder(const Plan& plan, size_t slice, int channels,
                                          ByteSpan data) {
  if (plan.stage == Stage::kArithmetic) return MakeArithmeticDecoder(*plan.model, channels, data);
  const size_t first = plan.FirstTile(slice), end = plan.FirstTile(slice + 1);
  const auto pixels =
      static_cast<size_t>(PixelsIn(std::span(plan.tiles).subspan(first, end - first)));
  return MakeWordDecoder(*plan.model, channels, pixels, data);
}

// With a `tuning`, the level chooses only the entropy stage.
void WriteStream(ConstPixelView block, Plan plan, Level level, const Tuning* tuning,
                 Workers& workers, Bytes& out, std::vector<uint32_t>* tile_bits) {
  const Recipe& recipe = kRecipes[static_cast<int>(level)];
  const int channels = block.format.channels;
  plan.model = &PhotoModel::Numbered(tuning != nullptr ? kTunableModel : recipe.model);
  std::optional<PhotoModel> tuned;
  if (tuning != nullptr) plan.model = &tuned.emplace(*plan.model, *tuning);
  plan.stage = recipe.stage;
  plan.slices = (plan.groups() + recipe.groups_per_slice - 1) / recipe.groups_per_slice;
  if (plan.slices > 1) plan.slices += plan.slices % 2;  // Threads mostly come in pairs.

  out.push_back(tuning != nullptr ? kTunedModel : recipe.model);
  out.push_back(static_cast<int>(plan.stage) << 4 | static_cast<int>(plan.transform));
  out.push_back(plan.slices);
  if (tuning != nullptr) {
    const Bytes stored = WriteTuning(plan.model->data(), *tuning);
    AppendString(out, stored);
  }
  for (size_t tile = 0; block.format.deep() && tile < plan.tiles.size(); ++tile) {
    WriteScale(plan.scales[tile], channels, out);
  }

  std::vector<Bytes> slices(plan.slices);
  workers.ForEach(plan.slices, [&](size_t slice) {
    const auto stage = plan.stage == Stage::kWords ? MakeWordEncoder(*plan.model, channels)
                                                   : MakeArithmeticEncoder(*plan.model, channels);
    WalkSlice(plan, slice, block, *stage, tile_bits);
    slices[slice] = stage->Finish();
  });
  size_t size = 0;
  for (const Bytes& slice : slices) {
    if (&slice != &slices.back()) AppendVarint(out, slice.size());
    size += slice.size();
  }
  out.reserve(out.size() + size);
  for (const Bytes& slice : slices) Append(out, slice);
}

Plan PlanEncoding(ConstPixelView block, const TileMap& tiles) {
  Plan plan(tiles);
  plan.transform = ChooseColourTransform(block, plan.tiles);
  for (size_t tile = 0; block.format.deep() && tile < plan.tiles.size(); ++tile) {
    plan.scales[tile] = FitScale(block.Crop(plan.tiles[tile]));
  }
  return plan;
}

}  // namespace

void EncodePhoto(ConstPixelView block, const TileMap& tiles, const Request& request,
                 Workers& workers, Bytes& out, std::vector<uint32_t>* tile_bits) {
  const Plan plan = PlanEncoding(block, tiles);
  const size_t start = out.size();
  WriteStream(block, plan, request.level, nullptr, workers, out, tile_bits);
  if (request.level != Level::kTuned || PixelsIn(plan.tiles) < kLeastTunedPixels ||
      out.size() - start < kLeastTunedBytes) {
    return;
  }
  const Tuning tuning =
      TunePhotoModel({block, plan.tiles, plan.scales, plan.transform}, request.progress, workers);
  Bytes tuned;
  WriteStream(block, plan, request.level, &tuning, workers, tuned, nullptr);
  if (tuned.size() >= out.size() - start) return;
  out.resize(start);
  Append(out, tuned);
}

void EncodePhotoWith(const Tuning& tuning, ConstPixelView block, const TileMap& tiles, Level level,
                     Workers& workers, Bytes& out) {
  WriteStream(block, PlanEncoding(block, tiles), level, &tuning, workers, out, nullptr);
}

void DecodePhoto(ByteSpan data, const TileMap& tiles, PixelView block, Workers& workers,
                 std::vector<uint32_t>* tile_bits) {
  ByteReader in(data);
  Plan plan(tiles);
  const uint8_t number = in.Byte();
  plan.model = &PhotoModel::Numbered(number);
  const uint8_t modes = in.Byte();
  plan.stage = static_cast<Stage>(modes / 16);
  plan.transform = static_cast<ColourTransform>(modes % 16);
  if (plan.stage > Stage::kArithmetic || plan.transform > ColourTransform::kYuv) {
    throw Error(Fault::kUnsupported, "unknown way of coding photo tiles");
  }
  plan.slices = in.Byte();
  if (plan.slices == 0 || plan.slices > plan.groups()) ThrowDamaged("impossible number of slices");
  std::optional<PhotoModel> tuned;
  if (number == kTunedModel) {
    const ByteSpan stored = in.Take(in.Varint());
    plan.model =
        &tuned.emplace(*plan.model, ReadTuning(plan.model->data(), block.format.channels, stored));
  }
  for (size_t tile = 0; block.format.deep() && tile < plan.tiles.size(); ++tile) {
    plan.scales[tile] = ReadScale(in, block.format);
  }

  std::vector<uint64_t> sizes(plan.slices - 1);
  for (uint64_t& size : sizes) size = in.Varint();
  std::vector<ByteSpan> slices;
  slices.reserve(plan.slices);
  for (const uint64_t size : sizes) slices.push_back(in.Take(size));
  slices.push_back(in.rest());
  workers.ForEach(plan.slices, [&](size_t slice) {
    const auto stage = MakeDecoder(plan, slice, block.format.channels, slices[slice]);
    WalkSlice(plan, slice, block, *stage, tile_bits);
  });
}

}  // namespace splaypix::core
