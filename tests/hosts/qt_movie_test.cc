#include <gtest/gtest.h>

#include <QFile>
#include <QGuiApplication>
#include <QMovie>

#include "fixtures.h"

namespace {

TEST(QtMovie, PlaysTheSourcesFramesWithTheirDelaysAndLoops) {
  qputenv("QT_QPA_PLATFORM", "offscreen");
  char program[] = "test", *arguments[] = {program};
  int count = 1;
  const QGuiApplication application(count, arguments);
  QCoreApplication::addLibraryPath(QString::fromStdString(FromEnvironment("BUILD") + "/qt"));
  ASSERT_TRUE(QMovie::supportedFormats().contains("spz"));
  for (const std::string name : {"sprite", "fade"}) {
    QFile source(QString::fromStdString(Fixture(name + ".frames")));
    ASSERT_TRUE(source.open(QIODevice::ReadOnly));
    const QByteArray pictures = source.readAll();
    const QString path = QString::fromStdString(Fixture(name + ".spz"));
    QImageReader reader(path);
    EXPECT_TRUE(reader.supportsAnimation());
    for (const int delay : {100, 200, 300, 400}) {
      EXPECT_FALSE(reader.read().isNull());
      EXPECT_EQ(reader.nextImageDelay(), delay);
    }

    QMovie movie(path);
    EXPECT_EQ(movie.frameCount(), 4);
    EXPECT_EQ(movie.loopCount(), 1);
    QByteArray shown;
    QObject::connect(&movie, &QMovie::frameChanged, [&] {
      const QImage image = movie.currentImage().convertToFormat(QImage::Format_RGBA8888);
      shown.append(reinterpret_cast<const char*>(image.constBits()), image.sizeInBytes());
    });
    QObject::connect(&movie, &QMovie::finished, &QCoreApplication::quit);
    movie.setSpeed(2000);
    movie.start();
    QGuiApplication::exec();
    EXPECT_TRUE(shown == pictures + pictures) << name << ": " << shown.size() << " bytes";
  }
}

}  // namespace
