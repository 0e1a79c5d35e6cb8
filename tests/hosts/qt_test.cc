#include <gtest/gtest.h>

#include <QBuffer>
#include <QColorSpace>
#include <QCoreApplication>
#include <QFile>
#include <QImageReader>
#include <QImageWriter>
#include <QTransform>
#include <algorithm>
#include <random>

#include "fixtures.h"

namespace {

QString Path(const std::string& name) { return QString::fromStdString(Fixture(name)); }

QByteArray Contents(const std::string& name) {
  QFile file(Path(name));
  return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

QByteArray Rgba16(const QImage& image) {
  QByteArray bytes;
  // Some of Qt's direct conversions to 16 bits go through premultiplied alpha.
  const bool deep = image.depth() > 32 || image.format() == QImage::Format_Grayscale16;
  const QImage plain = deep ? image : image.convertToFormat(QImage::Format_ARGB32);
  for (int y = 0; y < plain.height(); ++y) {
    for (int x = 0; x < plain.width(); ++x) {
      const QRgba64 c = plain.pixelColor(x, y).rgba64();
      for (const quint16 sample : {c.red(), c.green(), c.blue(), c.alpha()}) {
        bytes.append(static_cast<char>(sample)).append(static_cast<char>(sample >> 8));
      }
    }
  }
  return bytes;
}

QImage WrittenAndRead(const QImage& image) {
  QBuffer buffer;
  EXPECT_TRUE(QImageWriter(&buffer, "spz").write(image));
  return QImage::fromData(buffer.data());
}

class Qt6 : public testing::Test {
  void SetUp() override {
    QCoreApplication::addLibraryPath(QString::fromStdString(FromEnvironment("BUILD") + "/qt"));
  }
  int argc_ = 0;
  QCoreApplication application_{argc_, nullptr};
};

TEST_F(Qt6, EveryKindGivesTheSourcesPixels) {
  for (const std::string& name : Kinds()) {
    QImageReader reader(Path(name + ".spz"));
    EXPECT_EQ(reader.size(), QSize(133, 70));
    const QImage::Format promised = reader.imageFormat();
    const QImage image = reader.read();
    EXPECT_EQ(image.format(), promised);
    EXPECT_TRUE(Rgba16(image) == Contents(name + ".rgba16")) << name;
  }
}

TEST_F(Qt6, EveryKindSurvivesWriting) {
  for (const std::string& name : Kinds()) {
    const QImage png(Path(name + ".png")), back = WrittenAndRead(png);
    EXPECT_TRUE(Rgba16(back) == Contents(name + ".rgba16")) << name;
    EXPECT_EQ(back.hasAlphaChannel(), png.hasAlphaChannel()) << name;
    EXPECT_EQ(back.colorTable(), png.colorTable()) << name;
  }
}

TEST_F(Qt6, EveryFormatIsWrittenAsToPng) {
  const QImage source(Path("rgba16.png"));
  for (int format = QImage::Format_Mono; format <= QImage::Format_BGR888; ++format) {
    const QImage image = source.convertToFormat(static_cast<QImage::Format>(format));
    if (image.pixelFormat().redSize() == 10) continue;  // these have their own test
    QBuffer png;
    ASSERT_TRUE(image.save(&png, "png"));
    EXPECT_TRUE(Rgba16(WrittenAndRead(image)) == Rgba16(QImage::fromData(png.data()))) << format;
  }
}

TEST_F(Qt6, TenBitsAreKept) {
  for (const QImage::Format format :
       {QImage::Format_RGB30, QImage::Format_BGR30, QImage::Format_A2RGB30_Premultiplied,
        QImage::Format_A2BGR30_Premultiplied}) {
    QImage image(1024, 1, format);
    auto* row = reinterpret_cast<quint32*>(image.bits());
    for (quint32 x = 0; x < 1024; ++x) row[x] = 3U << 30 | x << 20 | (1023 - x) << 10 | x / 2;
    EXPECT_TRUE(WrittenAndRead(image).convertToFormat(format) == image) << format;
  }
}

TEST_F(Qt6, AColourTableCountsOnlyForIndices) {
  for (const std::string name : {"grey", "grey16", "rgb", "rgba16"}) {
    QImage image(Path(name + ".spz"));
    image.setColorTable({qRgb(1, 2, 3), qRgb(4, 5, 6)});
    EXPECT_TRUE(Rgba16(WrittenAndRead(image)) == Contents(name + ".rgba16")) << name;
  }
}

TEST_F(Qt6, AWritersTransformationIsAppliedEvenOverAnOldFile) {
  for (const std::string& name : Kinds()) {
    for (int how = 0; how < 8; ++how) {
      const auto written = [&](const char* format) {
        QByteArray bytes = Contents("two.spz");
        QBuffer buffer(&bytes);
        buffer.open(QIODevice::ReadWrite);
        QImageWriter writer(&buffer, format);
        writer.setTransformation(QImageIOHandler::Transformations::fromInt(how));
        EXPECT_TRUE(writer.write(QImage(Path(name + ".png")).copy(50, 0, 30, 20)));
        return Rgba16(QImage::fromData(bytes.left(buffer.pos())));
      };
      EXPECT_TRUE(written("spz") == written("png")) << name << " " << how;
    }
  }
}

TEST_F(Qt6, AFullDiskFailsEvenASmallWrite) {
  EXPECT_FALSE(QImage(Path("two.spz")).save("/dev/full", "spz"));
}

TEST_F(Qt6, ASequentialDeviceIsRecognisedAndRead) {
  struct Stream : QIODevice {
    bool isSequential() const override { return true; }
    qint64 readData(char* data, qint64 size) override { return file.read(data, size); }
    qint64 writeData(const char* /*data*/, qint64 /*size*/) override { return -1; }
    QFile file{Path("rgba.spz")};
  } stream;
  ASSERT_TRUE(stream.file.open(QIODevice::ReadOnly) && stream.open(QIODevice::ReadOnly));
  QImageReader reader(&stream);
  EXPECT_TRUE(reader.canRead());
  EXPECT_EQ(reader.format(), "spz");
  EXPECT_EQ(reader.size(), QSize(133, 70));
  EXPECT_TRUE(Rgba16(reader.read()) == Contents("rgba.rgba16"));
}

TEST_F(Qt6, TheAllocationLimitHolds) {
  QImage large(1024, 1024, QImage::Format_RGB32);
  large.fill(Qt::red);
  const int limit = QImageReader::allocationLimit();
  QImageReader::setAllocationLimit(1);
  EXPECT_TRUE(WrittenAndRead(large).isNull());
  QImageReader::setAllocationLimit(limit);
}

TEST_F(Qt6, ProfileAndResolutionGoBothWays) {
  const QImage image(Path("profiled.spz"));
  for (const QImage& each : {image, WrittenAndRead(image)}) {
    EXPECT_TRUE(each.colorSpace().iccProfile() == Contents("profile.icc"));
    EXPECT_EQ(each.dotsPerMeterY(), 11811);
  }
}

TEST_F(Qt6, OrientationIsAppliedOnRequest) {
  const QImage stored(Path("turned1.spz"));
  const QTransform turns[] = {{1, 0, 0, 1, 0, 0},   {-1, 0, 0, 1, 0, 0}, {-1, 0, 0, -1, 0, 0},
                              {1, 0, 0, -1, 0, 0},  {0, 1, 1, 0, 0, 0},  {0, 1, -1, 0, 0, 0},
                              {0, -1, -1, 0, 0, 0}, {0, -1, 1, 0, 0, 0}};
  for (int orientation = 1; orientation <= 8; ++orientation) {
    QImageReader reader(Path("turned" + std::to_string(orientation) + ".spz"));
    reader.setAutoTransform(true);
    EXPECT_TRUE(Rgba16(reader.read()) == Rgba16(stored.transformed(turns[orientation - 1])))
        << orientation;
  }
}

TEST_F(Qt6, AClipIsACropAndImagesComeInTurn) {
  QImageReader clipped(Path("rgba.spz"));
  clipped.setClipRect({60, 3, 10, 20});
  EXPECT_EQ(clipped.read(), QImage(Path("rgba.spz")).copy(60, 3, 10, 20));

  QImageReader two(Path("two.spz"));
  EXPECT_EQ(two.imageCount(), 2);
  EXPECT_EQ(two.read().pixel(0, 0), qRgb(1, 2, 3));
  EXPECT_EQ(two.read().pixel(1, 0), qRgb(7, 8, 9));
  EXPECT_FALSE(two.canRead());
}

TEST_F(Qt6, AWritersSubtypeIsTheLevel) {
  std::mt19937 random(1);
  QImage coarse(100, 100, QImage::Format_Grayscale8);
  std::generate_n(coarse.bits(), coarse.sizeInBytes(),
                  [&] { return static_cast<uchar>(random()); });
  const QImage image = coarse.scaled(300, 300, Qt::IgnoreAspectRatio, Qt::SmoothTransformation)
                           .convertToFormat(QImage::Format_Grayscale8);
  const auto written = [&](const char* level) {
    QBuffer buffer;
    QImageWriter writer(&buffer, "spz");
    writer.setSubType(level);
    EXPECT_EQ(writer.write(image), writer.supportedSubTypes().contains(level)) << level;
    return buffer.data();
  };
  const QByteArray tuned = written("tuned");
  EXPECT_TRUE(Rgba16(QImage::fromData(tuned)) == Rgba16(image));
  EXPECT_LT(tuned.size(), written("default").size() * 0.98);
  EXPECT_LT(tuned.size(), written("fast").size() * 0.98);
  EXPECT_TRUE(written("best").isEmpty());
}

TEST_F(Qt6, DamageIsInvalidData) {
  for (const char* name : {"damaged.spz", "cut.spz"}) {
    QImageReader reader(Path(name));
    EXPECT_TRUE(reader.read().isNull());
    EXPECT_EQ(reader.error(), QImageReader::InvalidDataError);
  }
}

TEST(Qt, ABandImageIsRefusedAndAStackIsRead) {
  const QString folder = QString::fromStdString(FromEnvironment("SOURCE")) + "/tests/golden/bands/";
  QImageReader floats(folder + "whole.spz");
  EXPECT_TRUE(floats.read().isNull());
  EXPECT_EQ(floats.error(), QImageReader::InvalidDataError);
  QImageReader stack(folder + "stack-grey.spz");
  ASSERT_TRUE(stack.jumpToImage(5));
  EXPECT_EQ(stack.read().size(), QSize(30, 20));
}

}  // namespace
