// Sizes on real images, against the peers' sizes that come with the corpus.
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

#include "formats/container/writer.h"
#include "tools/common/files.h"

namespace splaypix::core {
namespace {

// The columns of peers.tsv, after the file's name.
enum Peer { kSource, kOptipng, kWebp6, kWebp9, kJxl3, kJxl7, kJxl9 };

double PeerSize(const std::string& file, Peer peer) {
  std::ifstream table(CORPUS "/peers.tsv");
  for (std::string line; std::getline(table, line);) {
    if (!line.starts_with(file + '\t')) continue;
    std::istringstream cells(line);
    for (int column = 0; column <= peer + 1; ++column) std::getline(cells, line, '\t');
    return std::stod(line);
  }
  throw std::runtime_error(file + " is not in peers.tsv");
}

struct Bound {
  std::string set;
  Level level;
  Peer peer;
  double ratio;
};

void PrintTo(const Bound& bound, std::ostream* out) {
  *out << bound.set << (bound.level == Level::kFast ? "_fast" : "_default");
}

class CorpusSize : public testing::TestWithParam<Bound> {};

TEST_P(CorpusSize, BeatsThePeerAndEverySource) {
  if (!std::filesystem::exists(CORPUS)) GTEST_SKIP() << "SPLAYPIX_CORPUS names no corpus";
  const auto& [set, level, peer, ratio] = GetParam();
  Workers workers;
  WriteOptions options;
  options.level = level;
  double ours = 0, theirs = 0;
  for (const auto& [path, image] : tools::ReadImageSet(CORPUS "/" + set)) {
    const std::string name = set + "/" + path.filename().string();
    const auto size = static_cast<double>(EncodeSpz(image, options, workers).size());
    EXPECT_LT(size, PeerSize(name, kSource)) << name;
    ours += size;
    theirs += PeerSize(name, peer);
  }
  EXPECT_LE(ours / theirs, ratio);
}

INSTANTIATE_TEST_SUITE_P(
    Sets, CorpusSize,
    testing::Values(
        Bound{"kodak", Level::kFast, kWebp6, 1.035}, Bound{"kodak", Level::kDefault, kWebp6, 0.985},
        Bound{"gb82", Level::kFast, kWebp6, 0.96}, Bound{"gb82", Level::kDefault, kJxl7, 1.0},
        Bound{"clic", Level::kDefault, kWebp6, 0.925}, Bound{"screen", Level::kFast, kWebp6, 0.88},
        Bound{"icons", Level::kFast, kWebp6, 1.1}, Bound{"screen", Level::kDefault, kWebp6, 0.78},
        Bound{"art", Level::kFast, kWebp6, 0.92}, Bound{"art", Level::kDefault, kWebp6, 0.83},
        Bound{"icons", Level::kDefault, kWebp6, 1.0}, Bound{"grey", Level::kDefault, kJxl7, 1.03},
        Bound{"deep", Level::kDefault, kJxl7, 1.03}));

// Its colours repeat so often that the default level's trial gives every tile to the drawn coder.
TEST(CorpusMax, AFilmScanOfFewColoursGetsTheColourMemory) {
  if (!std::filesystem::exists(CORPUS)) GTEST_SKIP() << "SPLAYPIX_CORPUS names no corpus";
  Workers workers;
  WriteOptions options;
  options.level = Level::kMax;
  size_t size = SIZE_MAX;
  for (const auto& [path, image] : tools::ReadImageSet(CORPUS "/kodak")) {
    if (path.filename() == "kodim02.png") size = EncodeSpz(image, options, workers).size();
  }
  EXPECT_LT(size, 303'000U);  // The drawn coder takes 329 kB.
}

}  // namespace
}  // namespace splaypix::core
