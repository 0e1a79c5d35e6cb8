#include <gtest/gtest.h>

#include <sys/resource.h>

#include <csignal>
#include <splaypix/opencv.hpp>

#include "fixtures.h"

namespace splaypix::opencv {
namespace {

testing::AssertionResult Same(const cv::Mat& a, const cv::Mat& b, double tolerance = 0) {
  if (a.empty() || a.size() != b.size() || a.type() != b.type()) {
    return testing::AssertionFailure() << a.size() << " " << cv::typeToString(a.type()) << " and "
                                       << b.size() << " " << cv::typeToString(b.type());
  }
  const double difference = cv::norm(a, b, cv::NORM_INF);
  if (difference <= tolerance) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "samples differ by " << difference;
}

TEST(OpenCV, ImreadEqualsItsOwnOfTheSourcePng) {
  for (const std::string& name : Kinds()) {
    for (const int flags :
         std::vector<int>{cv::IMREAD_UNCHANGED, cv::IMREAD_COLOR, cv::IMREAD_ANYCOLOR,
                          cv::IMREAD_ANYCOLOR | cv::IMREAD_ANYDEPTH, cv::IMREAD_REDUCED_COLOR_2,
                          cv::IMREAD_REDUCED_COLOR_4, cv::IMREAD_REDUCED_COLOR_8,
                          cv::IMREAD_COLOR | cv::IMREAD_ANYDEPTH, cv::IMREAD_GRAYSCALE}) {
      // libpng and cvtColor round differently when they make grey from colour.
      EXPECT_TRUE(Same(opencv::imread(Fixture(name + ".spz"), flags),
                       cv::imread(Fixture(name + ".png"), flags),
                       flags == cv::IMREAD_GRAYSCALE ? 1 : 0))
          << name << " " << flags;
    }
  }
}

TEST(OpenCV, TheRgbFlagOfNewerVersionsPutsRedFirst) {
  constexpr int kImreadColorRgb = 256;
  for (const std::string& name : Kinds()) {
    cv::Mat rgb;
    cv::cvtColor(cv::imread(Fixture(name + ".png")), rgb, cv::COLOR_BGR2RGB);
    EXPECT_TRUE(Same(opencv::imread(Fixture(name + ".spz"), kImreadColorRgb), rgb)) << name;
  }
}

TEST(OpenCV, OrientationIsAppliedAsForPng) {
  for (int orientation = 1; orientation <= 8; ++orientation) {
    const std::string stem = Fixture("turned" + std::to_string(orientation));
    EXPECT_TRUE(Same(opencv::imread(stem + ".spz"), cv::imread(stem + ".png"))) << orientation;
    EXPECT_TRUE(Same(opencv::imread(stem + ".spz", cv::IMREAD_UNCHANGED),
                     opencv::imread(Fixture("turned1.spz"))));
  }
}

TEST(OpenCV, APartOfAMatrixComesBack) {
  for (const std::string& name : Kinds()) {
    const cv::Mat part = cv::imread(Fixture(name + ".png"), cv::IMREAD_UNCHANGED)({3, 70}, {5, 99});
    std::vector<uchar> file;
    ASSERT_TRUE(opencv::imencode(".spz", part, file, {kImwriteLevel, SPLAYPIX_LEVEL_FAST}));
    EXPECT_TRUE(splaypix_has_signature(file.data(), file.size()));
    EXPECT_TRUE(Same(opencv::imdecode(file, cv::IMREAD_UNCHANGED), part)) << name;
  }
}

TEST(OpenCV, LevelTunedFitsTheImage) {
  cv::Mat coarse(100, 100, CV_8UC1), image;
  cv::RNG(1).fill(coarse, cv::RNG::UNIFORM, 0, 256);
  cv::resize(coarse, image, {300, 300}, 0, 0, cv::INTER_CUBIC);
  std::vector<uchar> plain, tuned;
  ASSERT_TRUE(opencv::imencode(".spz", image, plain));
  ASSERT_TRUE(opencv::imencode(".spz", image, tuned, {kImwriteLevel, SPLAYPIX_LEVEL_TUNED}));
  EXPECT_LT(tuned.size(), plain.size() * 0.98);
  EXPECT_TRUE(Same(opencv::imdecode(tuned, cv::IMREAD_UNCHANGED), image));
}

TEST(OpenCV, ImwriteGoesByTheExtension) {
  const cv::Mat image = opencv::imread(Fixture("rgb.png"));
  for (const std::string extension : {".SPZ", ".png"}) {
    const std::string path = cv::tempfile(extension.c_str());
    ASSERT_TRUE(opencv::imwrite(path, image));
    EXPECT_TRUE(Same(opencv::imread(path), image));
    EXPECT_EQ(cv::imread(path).empty(), extension == ".SPZ");
    std::remove(path.c_str());
  }
}

TEST(OpenCV, AFailedWriteKeepsTheOlderFile) {
  const cv::Mat older = cv::Mat::zeros(1, 1, CV_8UC3), image = opencv::imread(Fixture("rgb.png"));
  const std::string path = cv::tempfile(".spz");
  ASSERT_TRUE(opencv::imwrite(path, older));
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit full_disk{100, usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &full_disk);
  const bool written = opencv::imwrite(path, image);
  setrlimit(RLIMIT_FSIZE, &usual);
  EXPECT_FALSE(written);
  EXPECT_TRUE(Same(opencv::imread(path), older));
  std::remove(path.c_str());
}

TEST(OpenCV, FailuresTakeItsOwnForms) {
  for (const char* name : {"damaged.spz", "cut.spz", "absent.spz"}) {
    EXPECT_TRUE(opencv::imread(Fixture(name)).empty());
  }
  EXPECT_FALSE(opencv::imwrite(Fixture("absent/a.spz"), cv::Mat::zeros(1, 1, CV_8U)));
  std::vector<uchar> file;
  EXPECT_THROW(opencv::imencode(".spz", cv::Mat::zeros(1, 1, CV_32F), file), cv::Exception);
}

}  // namespace
}  // namespace splaypix::opencv
