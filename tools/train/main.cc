// Trains one photo model from a folder of photographs. See docs/training.md.
#include <CLI/CLI.hpp>
#include <iostream>
#include <string>

#include "tools/common/files.h"
#include "tools/train/priors.h"
#include "tools/train/shapes.h"
#include "tools/train/weights.h"

namespace splaypix::train {
namespace {

struct Schedule {
  int rounds;
  float rate;
  size_t most_letters = core::LetterPrior::kMaxLetters;
};
// By model: what the models in the library were made with. Model 3 has no file.
constexpr Schedule kSchedules[] = {
    {150, 0.002F}, {4000, 0.005F}, {2400, 0.0008F}, {0, 0}, {150, 0.002F, 10}};
static_assert(std::size(kSchedules) == core::kArchitectures.size());

int Run(int argc, char** argv) {
  constexpr int kShapes = 32;
  std::string folder, output;
  core::ModelData model;
  int rounds = 0;
  float rate = 0;
  uint64_t seed = 1;
  CLI::App app("Trains the weights and priors of a photo model.");
  app.add_option("folder", folder, "8-bit RGB photographs")->required();
  app.add_option("-o,--output", output, "The model file to write")->required();
  app.add_option("--model", model.number, "4 fast, 1 default, 2 max, or 0, the former fast")
      ->required()
      ->check(CLI::IsMember({0, 1, 2, 4}));
  app.add_option("--rounds", rounds, "Rounds of 256 tiles")->check(CLI::Range(1, 1000000));
  app.add_option("--rate", rate, "The first learning rate")->check(CLI::PositiveNumber);
  app.add_option("--seed", seed, "Decides every random choice");
  CLI11_PARSE(app, argc, argv);

  const Schedule schedule = kSchedules[model.number];
  if (rounds == 0) rounds = schedule.rounds;
  if (rate == 0) rate = schedule.rate;
  std::vector<core::Image> images;
  for (tools::NamedImage& named : tools::ReadImageSet(folder))
    images.push_back(std::move(named.image));
  const TileSource source(std::move(images));
  GroupWalker walker(source);
  Random random(seed);
  ChooseShapes(kShapes, model);
  TrainWeights(rounds, rate, walker, random, model, std::cout);
  const double bits =
      TrainPriors(std::min(4 * rounds, 400), schedule.most_letters, walker, random, model);
  std::cout << "entropy of the letters: " << bits << " bits per pixel\n";
  tools::WriteFile(output, core::WriteModelData(model));
  return 0;
}

}  // namespace
}  // namespace splaypix::train

int main(int argc, char** argv) {
  try {
    return splaypix::train::Run(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "spz-train: " << error.what() << '\n';
    return 1;
  }
}
