// docs/spec/drawn-coder.md: mixed decisions, and models 1 to 3, which are made of them.
#include "tests/reference/drawn_prediction.h"

namespace splaypix::reference {
namespace {

using Numbers = std::vector<int>;
using Hashes = std::vector<uint32_t>;

// chance(-2815) to chance(2815)
const Numbers& Chances() {
  static const Numbers chances = [] {
    Numbers all(2 * 2815 + 1);
    int64_t q = int64_t{1} << 32;
    for (int i = 0; i <= 2815; ++i, q -= q * 16744491 >> 32) {
      all[2815 + i] = (int64_t{1} << 48) / ((int64_t{1} << 32) + q);
      all[2815 - i] = 65536 - all[2815 + i];
    }
    return all;
  }();
  return chances;
}
int Chance(int64_t odds) { return Chances()[2815 + std::clamp<int64_t>(odds, -2815, 2815)]; }
int Odds(int p) {
  const Numbers& all = Chances();
  return std::lower_bound(all.begin(), all.end() - 1, 16 * (p >> 4) + 8) - all.begin() - 2815;
}

class Mixer {
 public:
  Mixer(Source& in, Table chances, Table weights, int bits)
      : in_(in), weights_(in.Signed(weights, 1024)), bits_(bits) {
    for (const int odds : in.Signed(chances, 20))
      listed_.push_back({Chance(odds), odds == 0 ? 1 : 16});
  }

  bool Decide(Numbers inputs, const Numbers& listed, const Hashes& hashes, int variant,
              std::array<int, 2> rows) {
    std::vector<Slot*> slots;
    for (const int state : listed) {
      slots.push_back(&listed_.at(state));
      inputs.push_back(Odds(slots.back()->p));
    }
    // A hashed state has five columns, and the input of four of them is 0.
    for (const uint32_t h : hashes) {
      Slot& slot = hashed_[(h >> (32 - bits_)) ^ variant];
      const int check = ((h ^ h >> 8) + variant) % 256;
      if (slot.check != check || slot.n == 0) slot = {32768, 0, check, 60};
      slots.push_back(&slot);
      const int column = (slot.n > 0) + (slot.n > 1) + (slot.n > 3) + (slot.n > 11);
      for (int i = 0; i < 5; ++i) inputs.push_back(i != column ? 0 : i == 0 ? 256 : Odds(slot.p));
    }
    const int columns = std::ssize(inputs);
    int64_t sum = 0;
    for (const int row : rows) {
      for (int i = 0; i < columns; ++i) sum += int64_t{weights_[row * columns + i]} * inputs[i];
    }
    const int c = Chance(sum >> 17);
    const bool yes = in_.Decision(c);
    const int64_t e = 10 * (65536 * yes - c);
    for (const int row : rows) {
      for (int i = 0; i < columns && std::abs(e) > 2048; ++i) {
        int& w = weights_[row * columns + i];
        w = std::clamp<int64_t>(w + ((e * inputs[i] + (1 << 17)) >> 18), -(1 << 19), 1 << 19);
      }
    }
    for (Slot* slot : slots) {
      const int64_t r = 131072 / (2 * slot->n + 3);
      slot->p += yes ? (65535 - slot->p) * r >> 16 : -(slot->p * r >> 16);
      slot->n = std::min(slot->n + 1, slot->limit);
    }
    return yes;
  }

 private:
  struct Slot {
    int p = 0, n = 0, check = 0, limit = 255;
  };
  Source& in_;
  Numbers weights_;
  int bits_;
  std::vector<Slot> listed_;
  std::map<uint32_t, Slot> hashed_;
};

class Mixing {
 public:
  Mixing(const Canvas& canvas, Source& in) : canvas_(canvas), in_(in) {}

  Colour operator()(const Neighbours& around) {
    const auto& n = around.n;
    for (int k = 0; k < 12; ++k) n_[k] = SamplesOf(n[k]);
    keys_[0] = H(0, 1, n[0], n[1]);
    keys_[1] = H(keys_[0], around.kind, n[2], n[3]);
    keys_[2] =
        H(keys_[1], 8 * around.shape + around.orientation, n[4], n[5], n[6], n[7], n[8], n[9]);
    refused_.clear();
    Colour colour = 0;
    const bool offered = Offer(around, colour);
    if (!offered) colour = Spell(around);
    history_ = history_ % 9 * 3 + (offered ? !refused_.empty() : 2);
    for (const uint32_t key : keys_) {
      Tip& tip = Follower(key);
      const bool ours = tip.check == key % 65536;
      if (ours && tip.colour == colour) {
        tip.trust = std::min(tip.trust + 1, 3);
      } else {
        tip = {ours && tip.trust > 1 ? tip.colour : colour, 1, key % 65536};
      }
    }
    return colour;
  }

 private:
  struct Tip {
    Colour colour = 0;
    int trust = 0;
    uint32_t check = 0;
  };

  Samples SamplesOf(Colour c) const {
    return canvas_.indexed ? canvas_.Entry(c) : canvas_.Split(c);
  }
  // The colour as "Spelling out" hashes it.
  Colour Spelled(Colour c) const {
    if (!canvas_.indexed) return c;
    const Samples s = canvas_.Entry(c);
    return s[kRed] | s[kGreen] << 8 | s[kBlue] << 16 | static_cast<Colour>(s[kAlpha]) << 24;
  }
  bool IsRefused(Colour c) const { return std::count(refused_.begin(), refused_.end(), c) > 0; }
  Tip& Follower(uint32_t key) {
    return followers_[key >> (32 - std::clamp(canvas_.size() + 1, 10, 19))];
  }

  std::array<Tip, 5> Tips(const Neighbours& around) {
    std::array<Tip, 5> tips;
    for (int i = 0; i < 2; ++i) {
      if (around.Vector(i) == Point{}) continue;
      int same = 0;
      for (int k = 0; k < 12; ++k) same += (around.HintNeighbour(i, k) == around.n[k]) << (k < 4);
      tips[i] = {around.Hint(i), (same >= 6) + (same >= 11) + (same == 16)};
    }
    for (int i = 0; i < 3; ++i) {
      if (Follower(keys_[i]).check == keys_[i] % 65536) tips[2 + i] = Follower(keys_[i]);
    }
    return tips;
  }

  bool Offer(const Neighbours& around, Colour& taken) {
    const auto& n = around.n;
    std::array<Tip, 5> tips = Tips(around);
    const auto tip = [&](int i) {
      return tips[i].trust < (i == 2 ? 2 : 1) ? n[0] : tips[i].colour;
    };
    const Colour offers[] = {tip(tips[0].trust == 3 ? 0 : 4),
                             n[0],
                             n[1],
                             n[2],
                             tip(4),
                             tip(0),
                             tip(3),
                             tip(1),
                             n[3],
                             tip(2)};
    Prediction prediction(weights_, planes_, maxval_, around.shape, n_);
    Samples guesses{};
    int roughness = 0;
    for (const int plane : planes_) {
      const Prediction::Plane& p = prediction.Guess(plane);
      guesses[plane] = p.guess;
      roughness += p.own_roughness;
    }
    const int r = Rough(roughness / 2), layout = 8 * around.shape + around.orientation;
    for (const Colour c : offers) {
      if (IsRefused(c)) continue;
      const int tried = std::min<int>(std::ssize(refused_), 3);
      int mask = 0, t[5], gaps = 0;
      for (int k = 0; k < 12; ++k) mask |= (n[k] == c) << k;
      for (int i = 0; i < 5; ++i)
        t[i] = 2 * tips[i].trust + (tips[i].trust > 0 && tips[i].colour == c);
      Samples gap{};
      for (const int plane : planes_) {
        gaps += gap[plane] = std::abs(16 * SamplesOf(c)[plane] - guesses[plane]);
      }
      const auto fine = [](int g) { return std::min(Half(g / 3), 7); };
      const Numbers listed = {
          State(mask % 256, {{around.kind, 4}, {tried, 4}}),
          4096 + State(t[0], {{t[1], 8}, {tried, 4}, {(std::popcount(0U + mask) + 3) / 4, 4}}),
          5120 + State(t[2], {{t[3], 8}, {t[4], 8}, {tried, 4}}),
          7168 + State(std::min(Half(gaps / 8), 15), {{r, 12}, {tried, 4}, {history_ % 3, 3}}),
          9472 + State(fine(std::max(gap[kAlpha], gap[kGreen])),
                       {{fine(gap[kRed]), 8}, {fine(gap[kBlue]), 8}, {r / 2, 6}}),
          12544 + State(around.pattern, {{std::countr_zero(mask | 16U), 5}, {history_, 27}})};
      const uint32_t name = H(tried == 0, c);
      const int l = State(mask % 8, {{around.kind, 4}, {around.orientation, 8}});
      Hashes hashes = {H(name, mask % 4),
                       H(name, n[0]),
                       H(name, keys_[0], n[2]),
                       H(name, keys_[1], n[4], layout),
                       0U + State(mask, {{layout, 512}, {around.step % 4, 4}, {tried, 4}}),
                       H(name, tips[0].colour, t[0]),
                       H(around.at.x, l),
                       H(around.at.y, l)};
      for (int i = 0; i < 8; ++i) hashes[i] = H(i + 1, hashes[i], 0);
      if (offers_.Decide({}, listed, hashes, 0,
                         {State(tried, {{around.pattern, 15}}),
                          60 + State(t[0], {{history_ % 3, 3}, {mask != 0, 2}})})) {
        taken = c;
        return true;
      }
      refused_.push_back(c);
      for (Tip& each : tips) each.trust *= each.colour != c;
    }
    return false;
  }

  // Bit 0 or 1 is set if one of the colours agrees with all bits so far and has a 0 or a 1 here.
  int Continuations(const std::vector<Colour>& colours, const Samples& so_far, int plane,
                    int bit) const {
    int found = 0;
    for (const Colour c : colours) {
      const Samples s = SamplesOf(c);
      bool agrees = s[plane] >> (bit + 1) == so_far[plane] >> (bit + 1);
      for (const int earlier : planes_) agrees &= earlier >= plane || s[earlier] == so_far[earlier];
      if (agrees) found |= 1 << (s[plane] >> bit & 1);
    }
    return found;
  }

  std::array<int, 3> Centres(const Neighbours& around, const Samples& so_far, int plane,
                             int predicted) const {
    const auto moved = [&](const Samples& c) {
      return 16 * (c[plane] + (plane >= kRed ? so_far[plane - 1] - c[plane - 1] : 0));
    };
    const auto distance = [&](const Samples& c) {
      int sum = 0;
      for (const int earlier : planes_)
        sum += earlier < plane ? std::abs(c[earlier] - so_far[earlier]) : 0;
      return sum;
    };
    const int shift =
        plane >= kRed ? 0 : n_[0][plane] - SamplesOf(around.HintNeighbour(0, 0))[plane];
    return {predicted, moved(*std::ranges::min_element(n_, {}, distance)),
            moved(SamplesOf(around.Hint(0))) + 16 * shift};
  }

  Colour Spell(const Neighbours& around) {
    std::vector<Colour> entries, bars;
    for (Colour i = 0; canvas_.indexed && i < canvas_.palette.size(); ++i) {
      if (!IsRefused(i)) entries.push_back(i);
    }
    for (const Colour c : refused_) {
      if (!canvas_.indexed && canvas_.Join(canvas_.Split(c)) == c) bars.push_back(c);
    }
    Prediction prediction(weights_, planes_, maxval_, around.shape, n_);
    const Colour n0 = Spelled(around.n[0]), n1 = Spelled(around.n[1]);
    Samples samples{};
    std::array<int, 3> e{};
    uint32_t earlier = 0;
    for (const int plane : planes_) {
      const Prediction::Plane& p = prediction.Predict(plane);
      std::array<int, 3> centres = Centres(around, samples, plane, p.predicted);
      for (int& centre : centres) centre = prediction.Clamp(centre);
      const int c = (p.predicted + 8) / 16, m = plane == kRed ? 1 : plane == kBlue ? 6 : 0;
      const uint32_t x = plane == kBlue  ? samples[kGreen]
                         : plane == kRed ? samples[kGreen] - n_[0][kGreen] + 65536U * n_[0][kRed]
                                         : n_[0][plane];
      const Hashes contexts = {earlier,
                               H(earlier, n0),
                               H(earlier, n0, n1),
                               H(c, std::clamp(e[0] / 16, -2, 2) + 2),
                               x,
                               H(earlier, Spelled(around.Hint(0))),
                               H(earlier, c / 8)};
      Hashes hashes(7);
      constexpr int64_t kAll = int64_t{1} << 41;
      std::array<int64_t, 3> low{}, high{kAll, kAll, kAll}, mass{};
      int& s = samples[plane];
      for (int bit = Oct(maxval_) - 1, variant = 0; bit >= 0; --bit) {
        if (variant == 0 || bit % 4 == 3) {
          variant = 1;
          for (int i = 0; i < 7; ++i)
            hashes[i] = H(contexts[i], State(s, {{bit, 16}, {plane, 4}, {i, 8}}), 0);
        }
        const int middle = s + (1 << bit);
        Numbers given(3);
        for (int i = 0; i < 3; ++i) {
          const int64_t spread =
              3 + (8 * means_[i][plane] + 24 * p.roughness + m * std::abs(e[i])) / 16;
          const int64_t t = 16 * middle - 8 - centres[i],
                        root = (spread << 20) / (spread + std::abs(t));
          mass[i] = t < 0 ? root * root : kAll - root * root;
          given[i] = Odds(65536 * (high[i] - mass[i] + 1) / (high[i] - low[i] + 2));
        }
        const int barred = Continuations(bars, samples, plane, bit);
        int open = bit == 0 && plane == planes_.back() ? 3 - barred : 3;
        if (canvas_.indexed) open = Continuations(entries, samples, plane, bit);
        bool one = middle <= maxval_ && open == 2;
        if (middle <= maxval_ && open != 1 && open != 2) {
          int below = 0, above = 0;
          for (int k = 0; k < 6; ++k) {
            below += n_[k][plane] >> bit == s >> bit;
            above += n_[k][plane] >> bit == middle >> bit;
          }
          const int place = 8 * plane + std::min(bit, 7), coarse = 4 * plane + std::min(bit, 3);
          const int g0 = given[0] + 3072, g1 = given[1] + 3072, rough = Rough(p.roughness);
          const int side = std::clamp((16 * middle - 8 - p.predicted) >> 2, -16, 15) + 16;
          one = bits_.Decide(
              given,
              {State(place, {{g0 >> 8, 24}, {barred, 4}}),
               3072 + State(coarse, {{g0 >> 9, 12}, {g1 >> 9, 12}}),
               5376 + State(place, {{(below + 1) / 2, 4}, {(above + 1) / 2, 4}, {barred, 4}}),
               7424 + State(coarse, {{rough, 12}, {side, 32}})},
              hashes, variant, {place, 32 + State(canvas_.indexed, {{plane > 1, 2}, {rough, 12}})});
        }
        (one ? low : high) = mass;
        s += one << bit;
        variant = 2 * variant + one;
      }
      for (int i = 0; i < 3; ++i) {
        e[i] = 16 * s - centres[i];
        means_[i][plane] += (std::abs(e[i]) - means_[i][plane]) >> 2;
      }
      prediction.Learn(plane, s);
      earlier = H(earlier, s + 1);
    }
    if (!canvas_.indexed) return canvas_.Join(samples);
    std::erase_if(entries, [&](Colour i) { return canvas_.palette[i] != samples; });
    return entries.at(entries.size() > 1 ? in_.Number(kTwin, 0) : 0);
  }

  const Canvas& canvas_;
  Source& in_;
  Numbers planes_ = canvas_.indexed ? Numbers{kAlpha, kGreen, kRed, kBlue} : canvas_.planes;
  int maxval_ = canvas_.indexed ? 255 : canvas_.maxval, history_ = 0;
  Numbers weights_ = in_.Signed(kPredictor, 256);
  Mixer offers_{in_, kOfferChances, kOfferWeights, std::clamp(canvas_.size() + 3, 12, 21)};
  Mixer bits_{in_, kBitChances, kBitWeights, std::clamp(canvas_.size() + 6, 14, 22)};
  std::map<uint32_t, Tip> followers_;
  std::array<Samples, 3> means_{};
  // Of the pixel in hand:
  std::array<Samples, 12> n_{};
  std::array<uint32_t, 3> keys_{};
  std::vector<Colour> refused_;
};

Colour TwoColourPixel(const Neighbours& around, Mixer& mixer, int contexts) {
  const Canvas& canvas = around.canvas;
  constexpr std::pair<int, bool> kContexts[] = {{5, false},  {9, true},  {13, false},
                                                {2, false},  {5, true},  {8, false},
                                                {10, false}, {13, true}, {18, false}};
  Hashes hashes;
  for (int i = 0; i < contexts; ++i) {
    const auto [r, oriented] = kContexts[i];
    const uint64_t key = around.Disc(true, r, oriented) * 0x9E3779B97F4A7C15 +
                         around.Disc(false, std::min(r, 5), oriented);
    hashes.push_back((key ^ key >> 29) * (0xD6E8FEB86659FD93 + 2 * i) >> 32);
  }
  int near = 0;
  for (int k = 0; k < 8; ++k) near |= (around.n[k] != canvas.two[0]) << k;
  const int ink = std::popcount(around.Disc(true, 18, false));
  const int share = ink == 0 ? 0 : 1 + 14 * ink / std::popcount(around.Disc(false, 18, false));
  return canvas.two[mixer.Decide({},
                                 {State(around.shape, {{near, 256}}),
                                  13056 + State(share, {{near % 16, 16}, {around.step, 16}})},
                                 hashes, 0, {State(around.kind, {{near % 4, 4}}), 16 + share})];
}

}  // namespace

PixelModel MixingModel(const Canvas& canvas, Source& in) { return Mixing(canvas, in); }

PixelModel TwoColourModel(const Canvas& canvas, Source& in, bool wide) {
  Mixer mixer(in, kInkChances, wide ? kWideInkWeights : kInkWeights,
              std::clamp(canvas.size() + 1, 10, wide ? 22 : 19));
  return [mixer, wide](const Neighbours& around) mutable {
    return TwoColourPixel(around, mixer, wide ? 9 : 3);
  };
}

}  // namespace splaypix::reference
