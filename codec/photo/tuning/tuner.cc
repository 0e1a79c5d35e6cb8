#include "codec/photo/tuning/tuner.h"

#include <algorithm>
#include <limits>
#include <memory>
#include <numbers>
#include <numeric>

#include "codec/photo/models/model.h"
#include "codec/photo/tuning/filter_rate.h"
#include "codec/photo/tuning/histograms.h"
#include "codec/photo/tuning/own_priors.h"
#include "codec/photo/tuning/shape_learner.h"

namespace splaypix::core {
namespace {

// A round walks at most kWalkedGroups, and keeps as many examples as kKeptGroups have, in 23 MB.
constexpr size_t kWalkedGroups = 8, kKeptGroups = 3;

// These spend about the time that JPEG XL takes at its best. A large block has more rounds, since
// each sees only a part of it.
constexpr int kLeastRounds = 5, kTilesPerRound = 48, kEpochs = 4;

// In these first rounds the network is trained as if there were no adaptive filter. Otherwise it
// would leave to the filter, which starts anew in every tile, what holds for the whole block.
constexpr int kRoundsWithoutFilter = 4;
static_assert(kRoundsWithoutFilter < kLeastRounds);

// Variants crowd the decoder's caches, so a plane has none unless they save about 0.1%.
constexpr float kLeastVariantNatsPerPixel = 0.002F;

// Quantising usually costs a plane's letters less than this, and is tried so often at most.
constexpr double kUsualLossFactor = 1.003, kUsualLossNats = 6000;
constexpr int kAttempts = 3;

class Tuner {
 public:
  Tuner(const PhotoTiles& tiles, const BlockProgress& progress, Workers& workers)
      : channels_(tiles.block.format.channels),
        rounds_(kLeastRounds + static_cast<int>(tiles.bounds.size()) / kTilesPerRound),
        pixels_(PixelsIn(tiles.bounds)),
        progress_(progress),
        workers_(workers),
        sample_(tiles),
        tuning_(channels_, PlaneTuning(model_.data())) {}

  Tuning Run() {
    OwnPriors priors(model_, pixels_);
    for (int plane = 0; plane < channels_; ++plane) {
      TunePlane(plane);
      sample_.Draw(kKeptGroups + 1);
      priors.Try(tables_, plane, sample_);
    }
    priors.KeepBest(tuning_);
    return std::move(tuning_);
  }

 private:
  using Learners = std::vector<ShapeLearner>;

  void TunePlane(int plane) {
    PlaneTuning& tuning = tuning_[plane];
    PlaneTuning best = tuning;
    double least = PixelNats(plane) + StoredNats();
    Learners learners = MakeLearners(GuideCount(channels_, plane));
    const double trained = Train(plane, learners);
    // A network's spreads and residuals are its later inputs, which the gradient knows nothing of.
    // So now and then, rounding tips it into a cycle that costs dearly in some tiles. A round on
    // just those signals mends that.
    for (int attempt = 1;; ++attempt) {
      Quantise(plane, learners);
      const double nats = PixelNats(plane), with_changes = nats + StoredNats();
      if (with_changes < least) best = tuning, least = with_changes;
      if (nats <= trained * kUsualLossFactor + kUsualLossNats || attempt == kAttempts) break;
      RunRound(plane, true, true, {kEpochs, RateAt(rounds_ - 1), 0}, learners);
    }
    tuning = best;
    Retune(plane);
  }

  // Returns the nats that the plane came down to.
  double Train(int plane, Learners& learners) {
    double least = std::numeric_limits<double>::max();
    for (int round = 0; round < rounds_; ++round) {
      if (progress_) progress_(plane * rounds_ + round, channels_ * rounds_);
      if (round == kRoundsWithoutFilter) {
        sample_.Draw(kKeptGroups);
        tuning_[plane].filter_rate =
            ChooseFilterRate(model_, tables_, plane, tuning_[plane], sample_);
        Retune(plane);
      }
      const int left = rounds_ - round;
      RunRound(plane, round >= kRoundsWithoutFilter, round == 0 || left % 2 == 1,
               {kEpochs, RateAt(round), RateAt(round + 1)}, learners);
      if (left <= 2) least = std::min(least, PixelNats(plane));
    }
    return least;
  }

  float RateAt(int round) const {
    return 1 - static_cast<float>(round) / static_cast<float>(rounds_);
  }

  void RunRound(int plane, bool with_filter, bool measures, const Passes& passes,
                Learners& learners) {
    CollectExamples(plane, with_filter, learners);
    workers_.ForEach(learners.size(), [&](size_t shape) {
      if (measures) learners[shape].MeasureCurvature();
      learners[shape].Study(passes, tuning_[plane]);
    });
    Retune(plane);
  }

  void Quantise(int plane, const Learners& learners) {
    PlaneTuning& tuning = tuning_[plane];
    std::vector<float> savings(learners.size());
    workers_.ForEach(learners.size(), [&](size_t shape) {
      savings[shape] = ShapeLearner(learners[shape]).Finish(tuning);
    });
    if (std::accumulate(savings.begin(), savings.end(), 0.0F) <
        kLeastVariantNatsPerPixel * static_cast<float>(pixels_)) {
      std::fill(tuning.variants.begin(), tuning.variants.end(), Changes());
    }
    Retune(plane);
  }

  void Retune(int plane) { tables_.Tune(RoleOf(channels_, plane), model_.data(), tuning_[plane]); }

  // The entropy of the plane's letters in all the tiles.
  double PixelNats(int plane) {
    Histograms letters(model_.states());
    sample_.Draw(SIZE_MAX / kLanes);
    for (size_t group = 0; group < sample_.groups(); ++group) {
      sample_.Prepare(group, plane, tables_);
      sample_.Walk(tables_,
                   [&](const Step& step, const LaneValues& /*values*/) { letters.Add(step); });
    }
    return letters.Nats();
  }

  double StoredNats() const {
    return static_cast<double>(WriteTuning(model_.data(), tuning_).size()) * 8 * std::numbers::ln2;
  }

  Learners MakeLearners(int guides) const {
    std::vector<std::array<float, kVariants>> samples(model_.data().shapes.size());
    for (int step = 1; step < kSteps; ++step) {
      const int variant = tables_.VariantAt(step);
      samples[variant / kVariants][variant % kVariants] += static_cast<float>(pixels_) / kSteps;
    }
    Learners learners;
    learners.reserve(samples.size());
    for (size_t shape = 0; shape < samples.size(); ++shape) {
      learners.emplace_back(model_.data(), guides, static_cast<int>(shape), samples[shape]);
    }
    return learners;
  }

  void CollectExamples(int plane, bool with_filter, Learners& learners) {
    const Architecture& architecture = model_.data().architecture();
    const NetworkSize size(architecture, GuideCount(channels_, plane));
    sample_.Draw(kWalkedGroups);
    const size_t groups = sample_.groups(), kept = std::min(groups, kKeptGroups);
    if (rows_ == nullptr) {
      const NetworkSize largest(architecture, channels_ >= 3 ? kMaxGuides : 0);
      rows_ = std::make_unique_for_overwrite<LaneValues[]>(kept * kSteps * largest.example_rows());
    }
    // Each step is kept in `kept` groups in a row, from a random one on.
    std::vector<uint8_t> shifts(kSteps);
    for (uint8_t& shift : shifts) shift = static_cast<uint8_t>(draws_.Below(groups));
    for (ShapeLearner& learner : learners) learner.StartRound();

    LaneValues* next = rows_.get();
    const auto no_pixel = static_cast<int16_t>(model_.states());
    for (size_t group = 0; group < groups; ++group) {
      const int lanes = sample_.Prepare(group, plane, tables_);
      sample_.Walk(tables_, [&](const Step& step, const LaneValues& values) {
        if (step.index == 0 || (shifts[step.index] + group) % groups >= kept) return;
        const int variant = tables_.VariantAt(step.index);
        learners[variant / kVariants].Add(variant % kVariants, {next, lanes});
        LaneValues one = step.even[0], change;
        for (int lane = 0; lane < kLanes; ++lane) {
          one[lane] = step.state[lane] == no_pixel ? int16_t{0} : one[lane];
          change[lane] = static_cast<int16_t>(values[lane] - step.reference[lane] -
                                              step.correction[lane] * with_filter);
        }
        next = std::copy_n(step.odd.begin(), size.odd, next);
        *next++ = one;
        next = std::copy_n(step.even.begin() + 1, size.even - 1, next);
        *next++ = change;
      });
    }
  }

  const PhotoModel& model_ = PhotoModel::Numbered(kTunableModel);
  const int channels_, rounds_;
  const uint64_t pixels_;
  const BlockProgress& progress_;
  Workers& workers_;
  TileSample sample_;
  Tuning tuning_;
  KernelTables tables_ = model_.tables();
  std::unique_ptr<LaneValues[]> rows_;  // of the round's examples
  Draws draws_{2};
};

}  // namespace

Tuning TunePhotoModel(const PhotoTiles& tiles, const BlockProgress& progress, Workers& workers) {
  return Tuner(tiles, progress, workers).Run();
}

}  // namespace splaypix::core
