#include <gtest/gtest.h>

#include <sstream>

#include "tests/photo/pictures.h"
#include "tools/train/priors.h"
#include "tools/train/shapes.h"
#include "tools/train/weights.h"

namespace splaypix::train {
namespace {

struct Trained {
  core::Bytes file;
  double bits_per_pixel;
};

Trained Train(float rate) {
  const TileSource source({core::Photograph(200, 200, {3, 255}, 1)});
  GroupWalker walker(source);
  Random random(1);
  core::ModelData model;
  model.number = 1;
  std::ostringstream log;
  ChooseShapes(2, model);
  TrainWeights(1, rate, walker, random, model, log);
  const double bits = TrainPriors(1, core::LetterPrior::kMaxLetters, walker, random, model);
  return {core::WriteModelData(model), bits};
}

TEST(Trainer, LearnsAndIsRepeatable) {
  const Trained trained = Train(0.004F);
  EXPECT_LT(trained.bits_per_pixel, 0.97 * Train(0).bits_per_pixel);
  EXPECT_EQ(Train(0.004F).file, trained.file);
  EXPECT_EQ(core::WriteModelData(core::ReadModelData(trained.file)), trained.file);
}

TEST(Trainer, RefusesASetWithoutUsableImages) {
  EXPECT_THROW(TileSource({core::Photograph(100, 100, {3, 255}, 1)}), core::Error);
}

}  // namespace
}  // namespace splaypix::train
