#include "tools/train/weights.h"

#include <algorithm>

#include "tools/train/gradient.h"

namespace splaypix::train {
namespace {

using core::LaneValues;

constexpr int kGroupsPerRound = 8;
// Neighbouring steps say much the same, so only some are kept.
constexpr float kKeptShare = 0.4F;

// One network, and the examples that wait for it.
class Pupil {
 public:
  Pupil(const core::Architecture& size, int guides, Random& random)
      : learner_(size, guides, random),
        odd_(size.OddInputs(guides)),
        even_(size.EvenInputs(guides)) {}

  void Add(const core::Step& step, const LaneValues& value) {
    rows_.insert(rows_.end(), step.odd.begin(), step.odd.begin() + odd_);
    rows_.insert(rows_.end(), step.even.begin(), step.even.begin() + even_);
    LaneValues& target = rows_.emplace_back();
    for (int lane = 0; lane < core::kLanes; ++lane) {
      target[lane] =
          static_cast<int16_t>(value[lane] - step.reference[lane] - step.correction[lane]);
    }
  }

  // Uses up the examples. Adds their cost in bits to `bits`, and their number to `batches`.
  void Study(float rate, Random& random, double& bits, size_t& batches) {
    std::vector<const LaneValues*> examples;
    for (size_t row = 0; row < rows_.size(); row += odd_ + even_ + 1)
      examples.push_back(&rows_[row]);
    if (examples.size() < kExamplesPerBatch) return;
    random.Shuffle(examples);
    for (size_t at = 0; at + kExamplesPerBatch <= examples.size(); at += kExamplesPerBatch) {
      bits += DescendOnce(learner_, std::span(examples).subspan(at, kExamplesPerBatch), rate);
      ++batches;
    }
    rows_.clear();
  }

  const Learner& learner() const { return learner_; }

 private:
  Learner learner_;
  int odd_, even_;
  std::vector<LaneValues> rows_;
};

using Pupils = std::array<std::vector<Pupil>, core::kMaxGuides + 1>;

void Quantise(const Pupils& pupils, core::ModelData& model) {
  for (int guides = 0; guides <= core::kMaxGuides; ++guides) {
    const size_t size = model.architecture().WeightLayout(guides).size;
    model.weights[guides].resize(size * model.shapes.size());
    for (size_t shape = 0; shape < model.shapes.size(); ++shape) {
      pupils[guides][shape].learner().Quantise(
          std::span(model.weights[guides]).subspan(shape * size, size));
    }
  }
}

}  // namespace

void TrainWeights(int rounds, float first_rate, GroupWalker& walker, Random& random,
                  core::ModelData& model, std::ostream& log) {
  Pupils pupils;
  for (int guides = 0; guides <= core::kMaxGuides; ++guides) {
    for (size_t shape = 0; shape < model.shapes.size(); ++shape) {
      pupils[guides].emplace_back(model.architecture(), guides, random);
    }
  }
  Quantise(pupils, model);
  core::KernelTables tables(model);

  // Rare shapes keep all their steps, to get enough of them.
  std::vector<float> kept(model.shapes.size());
  for (const core::Pose pose : model.poses) ++kept[pose.shape];
  for (float& share : kept) share = std::max(kKeptShare, 64 / share);

  double bits = 0;
  size_t batches = 0;
  for (int round = 1; round <= rounds; ++round) {
    for (int group = 0; group < kGroupsPerRound; ++group) {
      walker.Walk(tables, random, [&](int guides, const core::Step& step, const LaneValues& value) {
        const int shape = model.poses[step.index].shape;
        if (step.index > 0 && random.Chance(kept[shape])) pupils[guides][shape].Add(step, value);
      });
    }
    const float rate =
        first_rate * (1 - static_cast<float>(round - 1) / static_cast<float>(rounds));
    for (auto& plane : pupils) {
      for (Pupil& pupil : plane) pupil.Study(rate, random, bits, batches);
    }
    Quantise(pupils, model);
    tables.SetWeights(model);
    if (round % std::max(1, rounds / 10) != 0) continue;
    log << "round " << round << " of " << rounds << ": " << 3 * bits / static_cast<double>(batches)
        << " bits per pixel" << std::endl;
    bits = 0;
    batches = 0;
  }
}

}  // namespace splaypix::train
