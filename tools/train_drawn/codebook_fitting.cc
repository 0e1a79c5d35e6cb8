// The codebooks are the centres of a k-means clustering under cross-entropy. Its points are each
// context's letters in all images together, which the usual codebook must fit, and in each image
// alone, which an encoder's own choice must fit.
#include "tools/train_drawn/codebook_fitting.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace splaypix::core::drawn::lean {
namespace {

// Counts, chances or costs, by letter.
using Vector = std::vector<float>;

constexpr int kRoundsPerSplit = 3, kLastRounds = 12;
constexpr uint32_t kLeastForOwnPoint = 40;  // fewer letters cannot pay for naming a codebook

float Sum(const Vector& values) { return std::accumulate(values.begin(), values.end(), 0.0F); }

float Dot(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0F);
}

void Add(Vector& sum, const Vector& part, float factor = 1) {
  for (size_t letter = 0; letter < sum.size(); ++letter) sum[letter] += factor * part[letter];
}

// No letter is ruled out.
Vector Chances(Vector counts) {
  const float total = Sum(counts) + 1e-9F;
  for (float& count : counts)
    count = std::max((count + 0.01F) / (total + 0.01F * counts.size()), 2e-5F);
  return counts;
}

Vector Costs(const Vector& counts) {
  Vector costs = Chances(counts);
  for (float& cost : costs) cost = -std::log2(cost);
  return costs;
}

// The root keeps one large image from outvoting many small ones.
Vector Damped(const Histogram& histogram, int letters) {
  Vector counts(histogram.counts.begin(), histogram.counts.begin() + letters);
  for (float& count : counts) count *= std::min(1.0F, 16 / std::sqrt(1.0F * histogram.total));
  return counts;
}

size_t Nearest(const Vector& point, const std::vector<Vector>& costs) {
  size_t best = 0;
  float least = INFINITY;
  for (size_t centre = 0; centre < costs.size(); ++centre) {
    const float cost = Dot(point, costs[centre]);
    if (cost < least) least = cost, best = centre;
  }
  return best;
}

std::vector<Vector> CostsOfAll(const std::vector<Vector>& centres) {
  std::vector<Vector> costs(centres.size());
  std::transform(centres.begin(), centres.end(), costs.begin(), Costs);
  return costs;
}

// Moves the centres to the sums of their points. Returns, for each, the point that it fits worst,
// with the loss of all its points first.
std::vector<std::pair<float, size_t>> Settle(const std::vector<Vector>& points,
                                             const Vector& entropies,
                                             std::vector<Vector>& centres) {
  const std::vector<Vector> costs = CostsOfAll(centres);
  std::vector<Vector> sums(centres.size(), Vector(centres[0].size()));
  std::vector<std::pair<float, size_t>> worst(centres.size());
  Vector most(centres.size());
  for (size_t point = 0; point < points.size(); ++point) {
    const size_t centre = Nearest(points[point], costs);
    Add(sums[centre], points[point]);
    const float loss = Dot(points[point], costs[centre]) - entropies[point];
    worst[centre].first += loss;
    if (loss > most[centre]) most[centre] = loss, worst[centre].second = point;
  }
  for (size_t centre = 0; centre < centres.size(); ++centre) {
    if (Sum(sums[centre]) > 0) centres[centre] = sums[centre];
  }
  return worst;
}

// Grows the clusters by splitting those that lose most.
std::vector<Vector> Cluster(const std::vector<Vector>& points, size_t count) {
  Vector entropies;
  for (const Vector& point : points) entropies.push_back(Dot(point, Costs(point)));
  std::vector<Vector> centres{points[0]};
  while (centres.size() < count) {
    for (int round = 1; round < kRoundsPerSplit; ++round) Settle(points, entropies, centres);
    auto worst = Settle(points, entropies, centres);
    std::sort(worst.rbegin(), worst.rend());
    const size_t more = std::min(count - centres.size(), centres.size() / 3 + 1);
    for (size_t split = 0; split < more; ++split) centres.push_back(points[worst[split].second]);
  }
  for (int round = 0; round < kLastRounds; ++round) Settle(points, entropies, centres);
  return centres;
}

std::vector<uint32_t> Weights(const Vector& centre) {
  std::vector<uint32_t> weights;
  for (const float chance : Chances(centre)) {
    weights.push_back(std::max(1L, std::lround(chance * (1 << Codebooks::kWeightBits))));
  }
  return weights;
}

// The trust with which adaptive counts would have coded the images in the fewest bits.
int BestTrust(const std::vector<uint32_t>& weights, const std::vector<const Histogram*>& uses) {
  // A few images cannot make the prior sure of itself.
  const int most = std::min(Codebooks::kTrusts - 1, 2 + Octave(uses.size()));
  int best = 2;
  double best_likelihood = -INFINITY;
  for (int trust = 0; trust <= most && uses.size() > 2; ++trust) {
    double likelihood = 0;
    for (const Histogram* use : uses) {
      double mass = 0;
      for (size_t letter = 0; letter < weights.size(); ++letter) {
        const double prior = Codebooks::PriorCount(weights[letter], trust) / 32.0;
        mass += prior;
        if (use->counts[letter] == 0) continue;
        likelihood += std::lgamma(use->counts[letter] + prior) - std::lgamma(prior);
      }
      likelihood -= std::lgamma(use->total + mass) - std::lgamma(mass);
    }
    if (likelihood > best_likelihood) best_likelihood = likelihood, best = trust;
  }
  return best;
}

struct Tables {
  Bytes weights, usual, trusts;

  Bytes File() const {
    Bytes file = weights;
    Append(file, usual);
    Append(file, trusts);
    return file;
  }
};

// `uses` has the histograms of each of the alphabet's contexts.
void FitAlphabet(const AlphabetShape& shape, std::span<const std::vector<const Histogram*>> uses,
                 Tables& tables) {
  std::vector<Vector> pooled(uses.size(), Vector(shape.letters)), points;
  Vector all(shape.letters, 1);
  for (size_t context = 0; context < uses.size(); ++context) {
    for (const Histogram* use : uses[context]) {
      const Vector counts = Damped(*use, shape.letters);
      Add(pooled[context], counts);
      if (use->total >= kLeastForOwnPoint) points.push_back(counts);
    }
    Add(all, pooled[context]);
  }
  // The whole alphabet's mix of letters stands in where a context was seldom or never met.
  for (Vector& counts : pooled) {
    const bool met = Sum(counts) > 0;
    Add(counts, all, 1 / Sum(all));
    if (met) points.push_back(counts);
  }
  points.push_back(all);
  const std::vector<Vector> centres = Cluster(points, shape.codebooks), costs = CostsOfAll(centres);
  for (const Vector& centre : centres) {
    for (const uint32_t weight : Weights(centre)) AppendVarint(tables.weights, weight);
  }
  for (size_t context = 0; context < uses.size(); ++context) {
    const size_t usual = Nearest(pooled[context], costs);
    tables.usual.push_back(static_cast<uint8_t>(usual));
    tables.trusts.push_back(
        static_cast<uint8_t>(BestTrust(Weights(centres[usual]), uses[context])));
  }
}

}  // namespace

Bytes UntrainedCodebooks() {
  Tables tables{{}, Bytes(kAll.context), Bytes(kAll.context)};
  for (const AlphabetShape& shape : kAlphabets) {
    for (int entry = 0; entry < shape.codebooks * shape.letters; ++entry) {
      AppendVarint(tables.weights, (1 << Codebooks::kWeightBits) / shape.letters);
    }
  }
  return tables.File();
}

Bytes FitCodebooks(std::span<const Histogram> histograms) {
  std::vector<std::vector<const Histogram*>> uses(kAll.context);
  for (const Histogram& histogram : histograms) {
    if (histogram.total > 0) uses[histogram.context].push_back(&histogram);
  }
  Tables tables;
  for (size_t alphabet = 0; alphabet < kAlphabets.size(); ++alphabet) {
    const AlphabetShape& shape = kAlphabets[alphabet];
    FitAlphabet(shape, std::span(uses).subspan(FirstOf(alphabet).context, shape.contexts), tables);
  }
  return tables.File();
}

}  // namespace splaypix::core::drawn::lean
