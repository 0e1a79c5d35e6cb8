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

std::string GoldenBands(const std::string& name) {
  return FromEnvironment("SOURCE") + "/tests/golden/bands/" + name + ".spz";
}

TEST(OpenCV, RandomBitsOfEveryDepthComeBack) {
  for (const int depth : {CV_8U, CV_8S, CV_16U, CV_16S, CV_32S, CV_16F, CV_32F, CV_64F}) {
    for (const int channels : {1, 2, 3, 4, 5, CV_CN_MAX}) {
      cv::Mat whole(4, 7, CV_MAKETYPE(depth, channels));
      cv::Mat bytes(1, static_cast<int>(whole.total() * whole.elemSize()), CV_8U, whole.data);
      cv::RNG(depth + channels).fill(bytes, cv::RNG::UNIFORM, 0, 256);
      const cv::Mat part = whole({1, 3}, {2, 6}), wanted = part.clone();
      std::vector<uchar> file;
      ASSERT_TRUE(opencv::imencode(".spz", part, file, {kImwriteLevel, SPLAYPIX_LEVEL_FAST}));
      const cv::Mat back = opencv::imdecode(file, cv::IMREAD_UNCHANGED);
      ASSERT_EQ(back.type(), wanted.type());
      EXPECT_TRUE(std::equal(wanted.datastart, wanted.dataend, back.datastart, back.dataend));
    }
  }
}

TEST(OpenCV, FloatsAreBlueFirstAndFollowTheFlagsThatKeepTheirValues) {
  const cv::Mat bgra(2, 3, CV_32FC4, cv::Scalar(0.25, -7, 1e9, 1)),
      grey(2, 3, CV_32F, cv::Scalar(0.5));
  std::vector<uchar> file;
  opencv::imencode(".spz", bgra, file);
  Options options;
  options.accept_bands = true;
  float red = 0;
  std::memcpy(&red, Reader(file, options).Decode(SPLAYPIX_STORED).data(), sizeof red);
  EXPECT_EQ(red, 1e9F);
  EXPECT_TRUE(Same(opencv::imdecode(file, cv::IMREAD_ANYDEPTH | cv::IMREAD_ANYCOLOR),
                   cv::Mat(2, 3, CV_32FC3, cv::Scalar(0.25, -7, 1e9))));
  EXPECT_TRUE(opencv::imdecode(file, cv::IMREAD_COLOR).empty());
  EXPECT_TRUE(opencv::imdecode(file, cv::IMREAD_ANYDEPTH).empty());
  opencv::imencode(".spz", grey, file);
  EXPECT_TRUE(Same(opencv::imdecode(file, cv::IMREAD_ANYDEPTH), grey));
  EXPECT_TRUE(Same(opencv::imdecode(file, cv::IMREAD_ANYDEPTH | cv::IMREAD_COLOR),
                   cv::Mat(2, 3, CV_32FC3, cv::Scalar::all(0.5))));
}

TEST(OpenCV, ATypeThatItLacksGivesAnEmptyMatrix) {
  EXPECT_EQ(opencv::imread(GoldenBands("cmyk"), cv::IMREAD_UNCHANGED).type(), CV_8UC4);
  EXPECT_TRUE(opencv::imread(GoldenBands("cliff-32"), cv::IMREAD_UNCHANGED).empty());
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
  EXPECT_THROW(opencv::imencode(".spz", cv::Mat(), file), cv::Exception);
}

}  // namespace
}  // namespace splaypix::opencv
