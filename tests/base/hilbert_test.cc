#include "curves/hilbert.h"

#include <gtest/gtest.h>

#include <cstdlib>
#include <random>
#include <vector>

namespace splaypix::core {
namespace {

std::vector<Point> Walk(uint32_t width, uint32_t height) {
  std::vector<Point> points;
  WalkHilbert(width, height, [&](Point point) { points.push_back(point); });
  return points;
}

TEST(Hilbert, FourByFourIsTheTextbookCurve) {
  std::vector<int> cells;
  for (const Point point : Walk(4, 4)) cells.push_back(4 * point.y + point.x);
  EXPECT_EQ(cells, (std::vector{0, 1, 5, 4, 8, 12, 13, 9, 10, 14, 15, 11, 7, 6, 2, 3}));
}

TEST(Hilbert, ASquareIsWalkedInUnitStepsAndAtAgrees) {
  for (int side = 1; side <= 64; side *= 2) {
    const std::vector<Point> points = Walk(side, side);
    EXPECT_EQ(points.back(), (Point{side - 1, 0}));
    for (size_t step = 1; step < points.size(); ++step) {
      const Point move = points[step] - points[step - 1];
      ASSERT_EQ(std::abs(move.x) + std::abs(move.y), 1);
      ASSERT_EQ(HilbertSquare{.side = side}.At(step), points[step]);
    }
  }
}

TEST(Hilbert, EveryPointOfAnyRectangleIsVisitedOnce) {
  std::mt19937 random(10);
  for (int round = 0; round < 100; ++round) {
    const int width = 1 + static_cast<int>(random() % 70), height = 1 + round % 35;
    std::vector<int> visits(static_cast<size_t>(width) * height);
    for (const Point point : Walk(width, height)) {
      ASSERT_TRUE(point.x >= 0 && point.x < width);
      ++visits.at(point.y * width + point.x);
    }
    ASSERT_EQ(visits, std::vector<int>(visits.size(), 1));
  }
}

// Walking the covering square instead would take 2^34 steps.
TEST(Hilbert, AStripCostsOnlyItsLength) {
  EXPECT_EQ(Walk(1, 100000).size(), 100000U);
  EXPECT_EQ(Walk(100000, 1).size(), 100000U);
}

}  // namespace
}  // namespace splaypix::core
