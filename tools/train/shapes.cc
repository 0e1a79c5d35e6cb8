#include "tools/train/shapes.h"

#include <algorithm>
#include <bitset>
#include <map>
#include <vector>

#include "codec/photo/models/kernel_tables.h"

namespace splaypix::train {
namespace {

using core::kOrientations;
using core::kSteps;
using Shape = std::vector<int>;
// Which places of the window a step knows, in each orientation.
using Knowledge = std::array<std::bitset<core::kWindowSize>, kOrientations>;

Knowledge KnowledgeAt(int step) {
  Knowledge known;
  for (int orientation = 0; orientation < kOrientations; ++orientation) {
    for (int place = 0; place < core::kWindowSize; ++place) {
      known[orientation][place] =
          core::TileWalk().Knows(step, core::Orient(core::Window()[place], orientation));
    }
  }
  return known;
}

// The nearest known places, in the orientation that puts them first in the window.
Shape OwnShape(const Knowledge& known, size_t taps) {
  std::array<Shape, kOrientations> shapes;
  for (int orientation = 0; orientation < kOrientations; ++orientation) {
    Shape& shape = shapes[orientation];
    for (int place = 0; place < core::kWindowSize && shape.size() < taps; ++place) {
      if (known[orientation][place]) shape.push_back(place);
    }
  }
  return *std::min_element(shapes.begin(), shapes.end());
}

struct Fit {
  double score = -1e9;
  uint8_t orientation = 0;
};

// A tap is worth the inverse fourth power of its distance; one that is not known costs double that.
Fit BestFit(const Shape& shape, const Knowledge& known) {
  Fit best;
  for (uint8_t orientation = 0; orientation < kOrientations; ++orientation) {
    double score = 0;
    for (const int place : shape) {
      const core::Point offset = core::Window()[place];
      const double square = offset.x * offset.x + offset.y * offset.y;
      score += (known[orientation][place] ? 1 : -2) / (square * square);
    }
    if (score > best.score + 1e-9) best = {score, orientation};
  }
  return best;
}

struct Candidate {
  Shape shape;
  std::vector<Fit> fits;  // by step
};

std::vector<Candidate> RecurringShapes(size_t taps) {
  constexpr int kLeastUses = 4;
  std::vector<Knowledge> knowledge(kSteps);
  std::map<Shape, int> uses;
  for (int step = 0; step < kSteps; ++step) {
    knowledge[step] = KnowledgeAt(step);
    ++uses[OwnShape(knowledge[step], taps)];
  }
  std::vector<Candidate> candidates;
  for (const auto& [shape, count] : uses) {
    if (count < kLeastUses || shape.size() < taps) continue;
    Candidate& candidate = candidates.emplace_back(Candidate{shape, {}});
    for (const Knowledge& known : knowledge) candidate.fits.push_back(BestFit(shape, known));
  }
  return candidates;
}

}  // namespace

void ChooseShapes(int count, core::ModelData& model) {
  const std::vector<Candidate> candidates = RecurringShapes(model.architecture().value_taps);
  std::vector<double> scores(kSteps, -100);
  const auto gain = [&](const Candidate& candidate) {
    double sum = 0;
    for (int step = 0; step < kSteps; ++step) {
      sum += std::max(0.0, candidate.fits[step].score - scores[step]);
    }
    return sum;
  };

  model.shapes.clear();
  model.poses.assign(kSteps, {});
  for (int shape = 0; shape < count; ++shape) {
    const Candidate& best = *std::ranges::max_element(candidates, {}, gain);
    if (gain(best) < 1e-6) break;
    model.shapes.emplace_back(best.shape.begin(), best.shape.end());
    for (int step = 0; step < kSteps; ++step) {
      if (best.fits[step].score <= scores[step] + 1e-9) continue;
      scores[step] = best.fits[step].score;
      model.poses[step] = {static_cast<uint8_t>(shape), best.fits[step].orientation};
    }
  }
}

}  // namespace splaypix::train
