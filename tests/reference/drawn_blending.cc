// docs/spec/drawn-coder.md: "Model 6: two colours, blended".
#include "tests/reference/drawn_state.h"

namespace splaypix::reference {
namespace {

class Blending {
 public:
  Blending(const Canvas& canvas, Source& in) : canvas_(canvas), in_(in) {}

  Colour operator()(const Neighbours& around) {
    const auto bit = [](Point step) { return uint64_t{1} << (8 * (step.y + 3) + step.x + 3); };
    const uint64_t ink = around.Disc(true, 18, false);
    uint64_t outer = ink & ~around.Disc(true, 1, false);
    if (last_.x / 4 == around.at.x / 4 && last_.y / 4 == around.at.y / 4) {
      outer &= ~bit({last_.x - around.at.x, last_.y - around.at.y});
    }
    last_ = around.at;
    int variant = 0;
    for (const Point step : {Point{0, 1}, {-1, 0}, {1, 0}, {0, -1}}) {
      variant = 2 * variant + ((ink & bit(step)) != 0);
    }

    std::vector<std::pair<uint64_t, Slot>> met;
    int chance = 32768;
    for (const int r : {2, 5, 10}) {
      const uint64_t key = (outer & around.Disc(false, r, false)) +
                           around.Disc(false, std::min(r, 5), false) * 0xD6E8FEB86659FD93 +
                           met.size();
      const uint64_t hash = key * 0x9E3779B97F4A7C15 >> (56 - bits_);
      const uint64_t number = hash / 256 ^ variant;
      Slot slot = slots_[number];
      const int check = static_cast<int>(hash % 256) ^ variant;
      if (slot.check != check) slot = {slot.p, 0, check};
      chance += (slot.p - chance) * (4096 * slot.n / (slot.n + 3)) >> 12;
      met.emplace_back(number, slot);
    }
    const int yes = in_.Decision(chance + 4 - (chance >> 13));
    for (const auto& [number, slot] : met) {
      slots_[number] = {slot.p + ((65535 * yes - slot.p) * (32768 / (slot.n + 1)) >> 15),
                        std::min(slot.n + 1, 255), slot.check};
    }
    return canvas_.two[yes];
  }

 private:
  struct Slot {
    int p = 0, n = 0, check = 0;
  };

  const Canvas& canvas_;
  Source& in_;
  int bits_ = std::clamp(canvas_.size() + 1, 10, 19);
  std::map<uint64_t, Slot> slots_;
  Point last_{-4, -4};
};

}  // namespace

PixelModel BlendingModel(const Canvas& canvas, Source& in) { return Blending(canvas, in); }

}  // namespace splaypix::reference
