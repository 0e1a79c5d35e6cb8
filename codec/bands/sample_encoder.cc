#include "codec/bands/sample_encoder.h"

#include <algorithm>
#include <utility>

#include "codec/bands/hole_filling.h"
#include "codec/entropy/bit_io.h"

namespace splaypix::core::bands {
namespace {

class SampleEncoder {
 public:
  SampleEncoder(ConstPixelView block, const BandContext& context)
      : block_(block),
        context_(context),
        format_(context.format),
        mapped_{
            Codes(block.width, block.height, format_.bands), std::vector<Bytes>(format_.bands), {}},
        holes_(format_.bands),
        row_(block.width),
        above_(block.width),
        band_before_(block.width),
        page_before_(block.width) {}

  void EncodeRow(const MapPlan& plan, const Numbering& numbering, LatticeMemory& memory,
                 uint32_t band, uint32_t y) {
    band_ = band, y_ = y;
    LoadRow(block_, format_, band, y, row_.data());
    int32_t* const codes = mapped_.codes.Row(band, y);
    if (CodesAreSamples(plan)) {
      std::transform(row_.begin(), row_.end(), codes,
                     [](Word w) { return static_cast<int32_t>(w); });
      return;
    }
    has_neighbours_ = false;
    const auto key_at = [&](uint32_t x, uint32_t line) {
      return KeyOf(line == y ? row_[x] : above_[x], format_, plan.map.spare);
    };
    const bool gradients = plan.map.kind == MapKind::kGradient;
    if (gradients) LoadNeighbours();
    for (uint32_t x = 0; x < block_.width; ++x) {
      std::optional<Numbering::Number> number = numbering.NumberOf(row_[x]);
      if (number && gradients) number->value -= GradientAt(x, y, key_at);
      const int mark = EncodeSample(plan, number, memory, x, codes[x]);
      if (mark != kUnmarked) At(mapped_.marks, x) = static_cast<uint8_t>(mark);
    }
    for (const auto& [bits, count] : finer_) tail_.Put(bits, count);
    for (const uint64_t gamma : corrections_) tail_.PutGamma(gamma);
    for (const Word sample : whole_) {
      for (size_t i = 0; i < format_.sample_bytes(); ++i) tail_.Put(sample >> 8 * i & 255, 8);
    }
    finer_.clear(), corrections_.clear(), whole_.clear();
  }

  MappedSamples Finish() {
    for (uint32_t band = 0; band < format_.bands; ++band) {
      if (!holes_[band].empty()) FillHoles(holes_[band], band, mapped_.codes);
    }
    mapped_.tail = tail_.Finish();
    return std::move(mapped_);
  }

 private:
  bool CodesAreSamples(const MapPlan& plan) const {
    const NumberMap& map = plan.map;
    return format_.type != SampleType::kFloat && format_.bits < 32 && plan.outliers.empty() &&
           map.kind == MapKind::kPlain && map.tail_bits == 0 && map.origin == 0 && map.step == 1;
  }

  uint8_t& At(std::vector<Bytes>& planes, uint32_t x) const {
    if (planes[band_].empty()) planes[band_].resize(block_.pixel_count());
    return planes[band_][size_t{y_} * block_.width + x];
  }

  // Sets the code, and gives the mark.
  int EncodeSample(const MapPlan& plan, const std::optional<Numbering::Number>& number,
                   LatticeMemory& memory, uint32_t x, int32_t& code) {
    const NumberMap& map = plan.map;
    const auto distance = static_cast<int64_t>(number ? number->value - map.origin : 0);
    const auto step = static_cast<int64_t>(map.step);
    const int64_t steps = step == 1 ? distance : distance / step;
    code = static_cast<int32_t>(steps >> map.tail_bits);
    if (!number || steps * step != distance || code != steps >> map.tail_bits) {
      At(holes_, x) = 1;
      return MarkOfStranger(x);
    }
    if (map.tail_bits + number->finer_bits >= kLeastBitsForMark) {
      if (plan.IsFrequent(row_[x])) return MarkOfStranger(x);
      if (const int mark = MarkOfCopy(x); mark != kUnmarked) return mark;
    }
    if (map.kind == MapKind::kLattice && !PutOnLattice(map, *number, memory)) {
      return MarkOfStranger(x);
    }
    if (map.tail_bits > 0) tail_.Put(LowBits(steps, map.tail_bits), map.tail_bits);
    if (number->finer_bits > 0) {
      finer_.emplace_back(LowBits(row_[x] >> map.spare, number->finer_bits), number->finer_bits);
    }
    return kUnmarked;
  }

  // Whether the point can stand for the key.
  bool PutOnLattice(const NumberMap& map, const Numbering::Number& number, LatticeMemory& memory) {
    const auto n = static_cast<int32_t>(number.value);
    LatticeMemory::Slot& slot = memory.SlotOf(n);
    if (slot.Holds(n)) return slot.key == number.key;
    const uint64_t off = number.key - map.lattice.KeyAt(n, FloatLayout(format_.bits, map.spare));
    const std::optional<uint64_t> gamma = CorrectionGamma(off);
    if (!gamma || (off != 0 && !map.lattice.corrected)) return false;
    if (map.lattice.corrected) corrections_.push_back(*gamma);
    slot = {number.key, n, true};
    return true;
  }

  // For a sample that does not come from its code.
  int MarkOfStranger(uint32_t x) {
    const size_t place =
        std::find(remembered_.begin(), remembered_.end(), row_[x]) - remembered_.begin();
    if (place == remembered_.size()) {
      const bool full = kFirstRemembered + place > UINT8_MAX;
      if (const int mark = full ? MarkOfCopy(x) : kUnmarked; mark != kUnmarked) return mark;
      whole_.push_back(row_[x]);
      if (full) return kInTail;
      remembered_.push_back(row_[x]);
    }
    return kFirstRemembered + static_cast<int>(place);
  }

  void LoadNeighbours() {
    if (std::exchange(has_neighbours_, true)) return;
    if (y_ > 0) LoadRow(block_, format_, band_, y_ - 1, above_.data());
    if (band_ > 0) LoadRow(block_, format_, band_ - 1, y_, band_before_.data());
    if (context_.before == nullptr) return;
    LoadRow(context_.before->pixels.view(), format_, band_, y_, page_before_.data());
  }

  // The farthest source comes first, since it tends to hold for the largest area.
  int MarkOfCopy(uint32_t x) {
    LoadNeighbours();
    if (context_.before != nullptr && page_before_[x] == row_[x]) {
      mapped_.copies_page_before = true;
      return kAsPageBefore;
    }
    if (band_ > 0 && band_before_[x] == row_[x]) return kAsBandBefore;
    if (y_ > 0 && above_[x] == row_[x]) return kAsAbove;
    return x > 0 && row_[x - 1] == row_[x] ? kAsLeft : kUnmarked;
  }

  ConstPixelView block_;
  const BandContext& context_;
  BandFormat format_;
  MappedSamples mapped_;
  std::vector<Bytes> holes_;  // as the marks; 1 where the code is free to choose
  BitWriter tail_;
  std::vector<Word> remembered_;

  uint32_t band_ = 0, y_ = 0;
  std::vector<Word> row_, above_, band_before_, page_before_;
  bool has_neighbours_ = false;  // the last three are loaded
  // What follows the row's tail bits.
  std::vector<std::pair<uint64_t, int>> finer_;
  std::vector<uint64_t> corrections_;
  std::vector<Word> whole_;
};

}  // namespace

MappedSamples MapSamples(ConstPixelView block, const std::vector<MapPlan>& plans,
                         const BandContext& context) {
  std::vector<Numbering> numberings;
  std::vector<LatticeMemory> memories;
  for (const MapPlan& plan : plans) {
    numberings.emplace_back(plan, context.format);
    memories.push_back(plan.map.MakeMemory(block.pixel_count()));
  }
  SampleEncoder encoder(block, context);
  for (uint32_t y = 0; y < block.height; ++y) {
    uint32_t band = 0;
    for (size_t i = 0; i < plans.size(); ++i) {
      for (const uint32_t end = band + plans[i].map.bands; band < end; ++band) {
        encoder.EncodeRow(plans[i], numberings[i], memories[i], band, y);
      }
    }
  }
  return encoder.Finish();
}

}  // namespace splaypix::core::bands
