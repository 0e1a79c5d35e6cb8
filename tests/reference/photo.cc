// docs/spec/photo-coder.md: the stream, the models and the walk.
#include <optional>

#include "tests/reference/decoder.h"
#include "tests/reference/photo_tuning.h"

namespace splaypix::reference {
namespace {

using Numbers = std::vector<int>;

int Clamp16(int v) { return std::clamp(v, -32768, 32767); }
int Scale(int w, int x) { return (w * x + 16384) >> 15; }
int Log(int x) { return 128 * (Oct(x) - 2) + ((x << 7) >> (Oct(x) - 1)); }
int Exp(int l) { return ((128 + l % 128) << (l / 128)) >> 7; }

// The filter is 0 for short, 1 for long and 2 for signed.
struct Sizes {
  int k, r, m, s, v, a, pairs_alone, pairs_guided, e, second_pairs, filter, l, c, f, reach;
};
constexpr Sizes kSizes[] = {{6, 0, 2, 2, 4, 0, 0, 0, 0, 0, 0, 1, 3, 4, 256},
                            {8, 0, 2, 2, 4, 0, 8, 4, 7, 0, 0, 1, 3, 4, 256},
                            {20, 6, 8, 4, 12, 4, 40, 40, 64, 20, 1, 2, 6, 5, 4096},
                            {},
                            {5, 0, 2, 0, 0, 0, 0, 0, 0, 0, 2, 1, 3, 4, 1}};

struct Model : Sizes {
  // Taps and ring pixels are given by their steps.
  struct Step {
    Point at;
    int shape = 0, variant = 0;
    Numbers taps, ring;
  };
  std::vector<Step> steps{4096};
  std::array<std::vector<Data>, 3> networks;
  std::array<std::vector<Prior>, 3> priors;

  Model(int number, Reader in) : Sizes(kSizes[number]) {
    Require(in.Byte() == number, "the wrong model file");
    const int shapes = in.Byte();
    const Data places = in.Take(shapes * k);
    FindNeighbours(places, in.Take(4096));
    for (int g = 0; g < 3; ++g) {
      const int odd = Odd(g), even = Even(g);
      const int weights = Pairs(g) * (odd + std::min(e, even)) + 2 * second_pairs * Pairs(g) + odd +
                          even + 2 * (Pairs(g) + second_pairs);
      for (int i = 0; i < shapes; ++i) networks[g].push_back(in.Take(2 * weights));
    }
    for (auto& list : priors) {
      list.resize((9 << l) + (f << l) * (c - 1));
      for (Prior& prior : list) {
        prior.raw_bits = in.Byte();
        prior.weights.resize(in.Byte());
        for (int64_t& weight : prior.weights) weight = static_cast<int64_t>(in.Varint());
      }
    }
    Require(in.rest().empty(), "the model file is too long");
  }

  int Pairs(int guides) const { return guides > 0 ? pairs_guided : pairs_alone; }
  int Odd(int guides) const { return k - 1 + r + guides * (1 + v); }
  int Even(int guides) const { return 2 + (s > 0) + m + s + guides * (1 + (s > 0) + a); }

  // `tuning` may be null.
  PlaneModel ForPlane(int g, TuningReader* tuning) const {
    PlaneModel plane{.networks = {}, .priors = priors[g]};
    for (const Data network : networks[g]) {
      plane.networks.insert(plane.networks.end(), 8, {network.begin(), network.end()});
    }
    if (tuning != nullptr) tuning->Read(Odd(g), Even(g), std::min(e, Even(g)), Pairs(g), plane);
    for (int i = 0; i < 10 << l; ++i) {
      plane.priors.push_back(plane.priors[plane.priors.size() - (1 << l)]);
      plane.priors.back().raw_bits = std::min(plane.priors.back().raw_bits + 1, 15);
    }
    return plane;
  }

  void FindNeighbours(Data places, Data poses) {
    std::vector<Point> window;
    for (int norm = 1; norm <= 32; ++norm) {
      for (int i = 0; i < 81; ++i) {
        if (const Point p{i % 9 - 4, i / 9 - 4}; p.Norm() == norm) window.push_back(p);
      }
    }
    int step_at[64][64];
    for (int t = 0; t < 4096; ++t) {
      steps[t].at = Square{64}.At(t);
      step_at[steps[t].at.y][steps[t].at.x] = t;
    }
    for (int t = 0; t < 4096; ++t) {
      Step& step = steps[t];
      step.shape = poses[t] / 8;
      step.variant = (poses[t] & 4) + 2 * (step.at.y % 2) + step.at.x % 2;
      const auto orient = [&](Point p) {
        p = {poses[t] & 1 ? -p.x : p.x, poses[t] & 2 ? -p.y : p.y};
        return poses[t] & 4 ? Point{p.y, p.x} : p;
      };
      const auto nearest = [&](Point offset) {
        const Point p = step.at + offset;
        return step_at[std::clamp(p.y, 0, 63)][std::clamp(p.x, 0, 63)];
      };
      const auto known = [&](Point offset) {
        return nearest(offset) < t && steps[nearest(offset)].at == step.at + offset;
      };
      for (int i = 0; i < k; ++i) {
        const Point o = orient(window[places[step.shape * k + i]]);
        Point best = o;
        if (!known(o)) {
          int least = 1 << 30;
          for (const Point p : window) {
            const int cost = 4 * (p + o * -1).Norm() + p.Norm();
            if (cost < least && known(p)) least = cost, best = p;
          }
        }
        step.taps.push_back(t == 0 ? 0 : nearest(best));
      }
      for (int i = 0; i < v; ++i) {
        const int ring = nearest(orient(window[i]));
        step.ring.push_back(ring - t >= reach ? t : ring);
      }
    }
  }
};

// Appends the hidden layers' outputs to the signals, and gives `change` and `s`.
std::pair<int, int> RunNetwork(const Model& model, int guides, const uint8_t* weights, Numbers& odd,
                               Numbers& even) {
  const auto dot = [](const uint8_t* w, int stride, const int* x, int n) {
    int sum = 0;
    for (int i = 0; i < n; ++i, w += 2 * stride) sum += Scale(Wrap16(w[0] | w[1] << 8), x[i]);
    return Wrap16(sum);
  };
  const auto layer = [&](int pairs, int odd_at, int odds, int even_at, int evens) {
    for (int p = 0; p < pairs; ++p) {
      const int a = dot(weights + 2 * (p / 4 * 4 * odds + p % 4), 4, &odd[odd_at], odds);
      const int b =
          dot(weights + 2 * (pairs * odds + p / 4 * 4 * evens + p % 4), 4, &even[even_at], evens);
      const int plus = std::max(Clamp16(b + a), 0), minus = std::max(Clamp16(b - a), 0);
      odd.push_back(plus - minus);
      even.push_back(Clamp16(plus + minus));
    }
    weights += 2 * pairs * (odds + evens);
  };
  const int odds = std::ssize(odd), evens = std::ssize(even), pairs = model.Pairs(guides);
  layer(pairs, 0, odds, 0, std::min(model.e, evens));
  layer(model.second_pairs, odds, pairs, evens, pairs);
  return {dot(weights, 1, odd.data(), std::ssize(odd)),
          dot(weights + 2 * odd.size(), 1, even.data(), std::ssize(even))};
}

struct Plane {
  Numbers value = Numbers(4096), residual = Numbers(4096), spread = Numbers(4096, 1024);
  std::array<int, 8> filter{};
  int mean_magnitude = 1024, mean_spread = 1024, f = 6;
};

struct Tile {
  Point corner;
  std::array<int, 4> base{};
  std::array<Plane, 4> planes;
};

struct Forecast {
  Numbers terms;
  int spread, prediction, rounded, direction, state;
};

// "One step", 1 to 5.
Forecast Predict(const Model& model, const PlaneModel& own, int t, std::span<const Plane> guides,
                 const Plane& p) {
  const Model::Step& step = model.steps[t];
  const int one = 1 << p.f, reference = p.value[step.taps[0]];
  Numbers odd, even{one, p.mean_magnitude >> 3};
  if (model.s > 0) even.push_back(p.mean_spread >> 3);
  for (int i = 1; i < model.k; ++i) odd.push_back(Wrap16(p.value[step.taps[i]] - reference));
  for (int i = 0; i < model.r; ++i) odd.push_back(p.residual[step.taps[i]]);
  for (int i = 0; i < model.m; ++i) even.push_back(std::abs(p.residual[step.taps[i]]));
  for (int i = 0; i < model.s; ++i) even.push_back(p.spread[step.taps[i]]);
  for (const Plane& g : guides) {
    odd.push_back(g.residual[t]);
    for (const int ring : step.ring) odd.push_back(Wrap16(g.value[ring] - g.value[t]));
    even.push_back(std::abs(g.residual[t]));
    if (model.s > 0) even.push_back(g.spread[t]);
    for (int i = 0; i < model.a; ++i) even.push_back(std::abs(g.residual[step.ring[i]]));
  }
  const auto [change, s] = RunNetwork(
      model, std::ssize(guides), own.networks[8 * step.shape + step.variant].data(), odd, even);
  const int spread = Clamp16(std::abs(std::max(s, -32767)) + std::max(one / 32, 1));

  const auto sum = [&](int first, int n) {
    int total = 0;
    for (int i = first; i < first + n; ++i) total += odd[i];
    return Wrap16(total);
  };
  const int j = std::min(model.k, 6);
  Numbers terms{Wrap16(change - Scale(32768 / j, sum(0, j - 1)))};
  for (const Plane& g : guides) terms.push_back(g.residual[t]);
  if (model.filter == 1) {
    terms.insert(terms.end(), {change, Wrap16(change - (sum(0, 2) >> 2)), p.residual[step.taps[0]],
                               p.residual[step.taps[1]]});
    if (!guides.empty()) terms.push_back(sum(model.k + model.r, 4) >> 2);
  }
  int prediction = reference + change;
  for (size_t i = 0; i < terms.size(); ++i) prediction += Scale(p.filter[i], terms[i]);

  const int rounded = Wrap16((prediction + one / 2) & -one);
  const int fraction = Wrap16(prediction - rounded), direction = fraction < 0 ? -1 : 1;
  const int level = std::max(Log(spread) - 128 * (p.f - 4), 0) >> (7 - model.l);
  const int n = model.f << model.l;
  const int state =
      level < n ? level * model.c + ((std::abs(fraction) << (6 - p.f)) * 1985 * model.c >> 16)
                : level + n * (model.c - 1);
  return {terms, spread, prediction, rounded, direction, state};
}

// "One step", 6 to 8.
void Advance(const Model& model, const Forecast& forecast, int letter, int rate, int t, Plane& p) {
  const auto& [terms, spread, prediction, rounded, direction, state] = forecast;
  p.value[t] = Wrap16(rounded + direction * (1 << p.f) * Unfold(letter));
  p.residual[t] = std::max(Wrap16(p.value[t] - prediction), -32767);
  p.spread[t] = spread;

  const int magnitude = std::abs(p.residual[t]);
  int norm = 4 * std::min(spread, 16383);
  for (const int term : terms) norm = std::min(norm + std::abs(term), 65535);
  const int g = Log(std::min(magnitude, Clamp16(2 * spread)) | 1) + 1984 + 128 * rate -
                2 * Log(norm >> 1 | 1);
  const int gain = Exp(std::clamp(g, 0, 1919)) * (p.residual[t] < 0 ? -1 : 1);
  for (size_t i = 0; i < terms.size(); ++i) {
    const int move = model.filter == 2
                         ? (p.residual[t] < 0 ? -2 : 2) * std::clamp(terms[i], -128, 128)
                         : Scale(gain, terms[i]);
    p.filter[i] = std::max(Clamp16(p.filter[i] + move), -32767);
  }
  p.mean_magnitude += (std::min(magnitude, 4095) >> 1) - (p.mean_magnitude >> 4);
  p.mean_spread += (std::min(spread, 4095) >> 1) - (p.mean_spread >> 4);
}

// The held value of colour or alpha plane `p`, with the transform undone.
int Held(const Tile& tile, int p, int t, bool is_difference) {
  const int value = tile.planes[p].value[t], green = tile.planes[0].value[t] & 65535;
  if (!is_difference) return value & 65535;
  if (p == 1) return (value + green) & 65535;
  return (value + ((Held(tile, 1, t, true) + green) / 2 & -(1 << tile.planes[0].f))) & 65535;
}

// The entropy stage of one plane of a slice.
struct Letters {
  int NextOfWords(int state) {
    Require(!streams[state].empty(), "a stream has too few letters");
    const int z = streams[state].front();
    streams[state].pop_front();
    return z;
  }

  int NextOfArithmetic(RangeDecoder& in, int state, const Prior& prior,
                       std::optional<ColourMemory::Weighed>& weighed) {
    int h = weighed ? ColourMemory::Decode(in, counts[state], prior.escape(), *weighed)
                    : counts[state].Decode(in);
    if (h == prior.escape()) {
      const int k = excess.Decode(in);
      h += (1 << k) + in.Bits(k) - 1;
    }
    return h << prior.raw_bits | in.Bits(prior.raw_bits);
  }

  std::vector<std::deque<int>> streams;
  std::vector<Counts> counts;
  Counts excess = EvenCounts(17);
  ColourMemory memory;
};

void DecodeSlice(Data data, const Model& model, std::span<const PlaneModel> by_plane, bool words,
                 bool yuv, std::span<Tile> tiles, Picture& picture) {
  const auto guides_of = [&](int p) { return p < picture.colours() ? p : 0; };
  std::vector<Letters> planes(picture.channels);
  std::vector<BitReader> tracks;
  if (Reader slice(data); words) {
    tracks.emplace_back(slice.Take(slice.Varint()));
    tracks.emplace_back(slice.rest());
  }
  RangeDecoder in(data);
  for (int p = 0; p < picture.channels; ++p) {
    for (const Prior& prior : by_plane[p].priors) {
      if (words) planes[p].streams.push_back(WordStream(tracks, prior));
      Numbers counts;
      for (const int64_t weight : prior.weights) counts.push_back((weight >> 8) + 1);
      planes[p].counts.emplace_back(counts, 8, 40000);
    }
  }
  for (size_t first = 0; first < tiles.size(); first += 32) {
    const auto group = tiles.subspan(first, std::min<size_t>(32, tiles.size() - first));
    for (int p = 0; p < picture.channels; ++p) {
      const int guides = guides_of(p), channel = picture.colours() == 3 && p < 2 ? 1 - p : p;
      const bool is_grey = picture.colours() == 1 && p == 0;
      const bool remembered = !words && !picture.deep() && (is_grey || guides > 0);
      const bool is_difference = yuv && guides > 0;
      Letters& letters = planes[p];
      for (int t = 0, pseudocount = 0; t < 4096; ++t) {
        if (remembered && t % 256 == 0) pseudocount = 48 << 2 * in.Bits(2);
        std::vector<Forecast> forecasts;
        std::vector<std::optional<ColourMemory::Weighed>> weighed(group.size());
        for (size_t lane = 0; lane < group.size(); ++lane) {
          auto& own = group[lane].planes;
          if (t == 0) own[p].value[0] = is_difference ? 0 : 8192;  // what the taps of step 0 read
          forecasts.push_back(Predict(model, by_plane[p], t, std::span(own).first(guides), own[p]));
          const Forecast& f = forecasts.back();
          const Prior& prior = by_plane[p].priors[f.state];
          const Point at = group[lane].corner + model.steps[t].at;
          if (!remembered || prior.raw_bits > 0 || !picture.Holds(at)) continue;
          const int g = guides > 0 ? picture.At(at, 1) : 0, r = guides > 1 ? picture.At(at, 0) : 0;
          const int centre = (f.rounded >> 6) + (is_difference ? (g + r) / guides : 0);
          weighed[lane] = letters.memory.Weigh(letters.counts[f.state], prior.escape(), pseudocount,
                                               {guides, g, r, centre, f.direction, picture.maxval});
        }
        for (size_t lane = 0; lane < group.size(); ++lane) {
          Tile& tile = group[lane];
          const Point at = tile.corner + model.steps[t].at;
          const int state = forecasts[lane].state;
          const int z = !picture.Holds(at) ? 0
                        : words            ? letters.NextOfWords(state)
                                : letters.NextOfArithmetic(in, state, by_plane[p].priors[state],
                                                           weighed[lane]);
          Advance(model, forecasts[lane], z, by_plane[p].rate, t, tile.planes[p]);
          if (!picture.Holds(at)) continue;
          picture.At(at, channel) =
              (Held(tile, p, t, is_difference) >> tile.planes[p].f) + tile.base[channel];
        }
        for (const auto& letter : weighed) {
          if (letter) ColourMemory::Learn(*letter);
        }
      }
    }
  }
}

}  // namespace

void DecodePhoto(Reader in, const std::vector<bool>& is_drawn, const Trained& trained,
                 Picture& picture, std::string& route) {
  const int number = in.Byte(), kind = in.Byte(), slices = in.Byte();
  Require(number < 5 && kind / 16 < 2 && kind % 16 < 2, "written by a newer version");
  route += "photo" + std::to_string(number) + (kind < 16 ? " words " : " arithmetic ");
  route += kind % 16 == 1 ? "yuv " : "rgb ";
  if (slices > 1) route += "slices ";
  const int base = number == 3 ? 1 : number;
  const Model model(base, Reader(trained.photo[base]));
  std::optional<TuningReader> tuning;
  if (number == 3) tuning.emplace(in.Take(in.Varint()));
  std::vector<PlaneModel> by_plane(picture.channels);
  for (int p = 0; p < picture.channels; ++p) {
    by_plane[p] = model.ForPlane(p < picture.colours() ? p : 0, tuning ? &*tuning : nullptr);
  }
  std::vector<Tile> tiles;
  for (int i = 0; i < std::ssize(is_drawn); ++i) {
    if (is_drawn[i]) continue;
    Tile& tile = tiles.emplace_back();
    tile.corner = Point{i % picture.tiles_across(), i / picture.tiles_across()} * 64;
    if (!picture.deep()) continue;
    const int fractions = in.Byte();
    for (int c = 0; c < picture.channels; ++c) {
      tile.planes[c].f = c < picture.colours() ? fractions % 16 : fractions / 16;
      tile.base[c] = static_cast<int>(in.Varint());
    }
  }
  std::vector<size_t> sizes;
  for (int u = 1; u < slices; ++u) sizes.push_back(in.Varint());
  const size_t groups = (tiles.size() + 31) / 32;
  const auto start = [&](int u) {
    return std::min((u * groups + slices - 1) / slices * 32, tiles.size());
  };
  for (int u = 0; u < slices; ++u) {
    DecodeSlice(u + 1 < slices ? in.Take(sizes[u]) : in.rest(), model, by_plane, kind < 16,
                kind % 16 == 1, std::span(tiles).subspan(start(u), start(u + 1) - start(u)),
                picture);
  }
}

}  // namespace splaypix::reference
