// Reading and writing .spz through QImageReader and QImageWriter.
#include "plugin.h"

#include <QColorSpace>
#include <QFileDevice>
#include <QImage>
#include <QTransform>
#include <QVariant>
#include <QtEndian>
#include <algorithm>
#include <array>
#include <climits>
#include <optional>
#include <splaypix/splaypix.hpp>
#include <stdexcept>
#include <utility>
#include <vector>

namespace splaypix::qt {
namespace {

struct FormatPair {
  QImage::Format qt;
  splaypix_format ours;
};

FormatPair DirectFormat(bool grey, bool alpha, bool deep) {
  if (grey && !alpha) {
    return deep ? FormatPair{QImage::Format_Grayscale16, SPLAYPIX_GREY16}
                : FormatPair{QImage::Format_Grayscale8, SPLAYPIX_GREY8};
  }
  if (deep) return {alpha ? QImage::Format_RGBA64 : QImage::Format_RGBX64, SPLAYPIX_RGBA16};
  return alpha ? FormatPair{QImage::Format_RGBA8888, SPLAYPIX_RGBA8}
               : FormatPair{QImage::Format_RGB888, SPLAYPIX_RGB8};
}

FormatPair FormatToRead(const Info& info) {
  if (info.palette_size != 0) return {QImage::Format_Indexed8, SPLAYPIX_STORED};
  return DirectFormat(info.channels <= 2, info.has_alpha != 0, info.maxval > 255);
}

FormatPair FormatToWrite(const QImage& image) {
  // Any QImage can carry a colour table, but only these formats look at it.
  const bool indexed = image.format() == QImage::Format_Indexed8 || image.depth() == 1;
  if (indexed && image.colorCount() > 0) return {QImage::Format_Indexed8, SPLAYPIX_STORED};
  const QPixelFormat pixel = image.pixelFormat();
  // Qt gives the one channel of a grey format as red.
  return DirectFormat(pixel.colorModel() == QPixelFormat::Grayscale, image.hasAlphaChannel(),
                      pixel.redSize() > 8);
}

// By Exif's orientation, less one.
constexpr std::array<QImageIOHandler::Transformation, 8> kTransformations = {
    QImageIOHandler::TransformationNone,
    QImageIOHandler::TransformationMirror,
    QImageIOHandler::TransformationRotate180,
    QImageIOHandler::TransformationFlip,
    QImageIOHandler::TransformationFlipAndRotate90,
    QImageIOHandler::TransformationRotate90,
    QImageIOHandler::TransformationMirrorAndRotate90,
    QImageIOHandler::TransformationRotate270};

splaypix_bytes Borrow(const QByteArray& bytes) {
  return {reinterpret_cast<const uint8_t*>(bytes.constData()), static_cast<size_t>(bytes.size())};
}

bool StartsWithSignature(QIODevice* device) {
  if (device == nullptr || !device->isReadable()) return false;
  const QByteArray start = device->peek(8);
  return splaypix_has_signature(start.constData(), start.size()) != 0;
}

void ApplyMetadata(const Reader& reader, size_t number, QImage& image) {
  const splaypix_bytes palette = reader.metadata(SPLAYPIX_PALETTE, number);
  QList<QRgb> colours;
  for (const uint8_t* c = palette.data; c != palette.data + palette.size; c += 4) {
    colours.push_back(qRgba(c[0], c[1], c[2], c[3]));
  }
  if (image.format() == QImage::Format_Indexed8) image.setColorTable(colours);

  for (const Chunk& chunk : reader.chunks(number)) {
    const QByteArrayView type(chunk.type, 4);
    if (type == "sRGB") image.setColorSpace(QColorSpace::SRgb);
    if (type == "pHYs" && chunk.data.size == 9 && chunk.data.data[8] == 1) {
      image.setDotsPerMeterX(qFromBigEndian<qint32>(chunk.data.data));
      image.setDotsPerMeterY(qFromBigEndian<qint32>(chunk.data.data + 4));
    }
  }
  const splaypix_bytes profile = reader.metadata(SPLAYPIX_ICC_PROFILE, number);
  if (profile.size == 0) return;
  image.setColorSpace(QColorSpace::fromIccProfile(
      {reinterpret_cast<const char*>(profile.data), static_cast<qsizetype>(profile.size)}));
}

// Qt has no 16-bit RGB without a fourth channel, and that one must not be stored as alpha.
QByteArray WithoutPadding(const QImage& rgbx64) {
  QByteArray rgb;
  rgb.reserve(qsizetype{6} * rgbx64.width() * rgbx64.height());
  for (int y = 0; y < rgbx64.height(); ++y) {
    const char* row = reinterpret_cast<const char*>(rgbx64.constScanLine(y));
    for (qsizetype x = 0; x < rgbx64.width(); ++x) rgb.append(row + 8 * x, 6);
  }
  return rgb;
}

QImage Transformed(const QImage& image, QImageIOHandler::Transformations how) {
  QImage mirrored = image.mirrored(how.testFlag(QImageIOHandler::TransformationMirror),
                                   how.testFlag(QImageIOHandler::TransformationFlip));
  if (!how.testFlag(QImageIOHandler::TransformationRotate90)) return mirrored;
  return mirrored.transformed(QTransform().rotate(90));
}

// A writer's subtype names the level. They are in the order of splaypix_level.
QList<QByteArray> LevelNames() { return {"default", "fast", "max", "tuned"}; }

Options OptionsOf(const QByteArray& subtype) {
  Options options;
  if (!subtype.isEmpty()) options.level = static_cast<int>(LevelNames().indexOf(subtype.toLower()));
  if (options.level < 0) {
    throw std::runtime_error("the subtype must be a level: fast, default, tuned or max");
  }
  return options;
}

void Write(const QImage& source, const Options& options, QIODevice& device) {
  const FormatPair format = FormatToWrite(source);
  const QImage pixels = source.convertToFormat(format.qt);
  Image image;
  image.width = pixels.width();
  image.height = pixels.height();
  image.format = format.ours;
  image.channels = 1;
  image.pixels = {pixels.constBits(), static_cast<size_t>(pixels.sizeInBytes())};
  image.stride = pixels.bytesPerLine();
  QByteArray rgb16, palette;
  if (format.qt == QImage::Format_RGBX64) {
    rgb16 = WithoutPadding(pixels);
    image.format = SPLAYPIX_RGB16;
    image.pixels = Borrow(rgb16);
    image.stride = 0;
  }
  for (const QRgb colour : format.ours == SPLAYPIX_STORED ? pixels.colorTable() : QList<QRgb>()) {
    for (const int sample : {qRed(colour), qGreen(colour), qBlue(colour), qAlpha(colour)}) {
      palette.append(static_cast<char>(sample));
    }
  }
  const QByteArray profile = source.colorSpace().iccProfile();
  image.palette = Borrow(palette);
  image.icc_profile = Borrow(profile);

  std::array<uint8_t, 9> resolution = {0, 0, 0, 0, 0, 0, 0, 0, 1};  // 1 says per metre
  qToBigEndian<qint32>(source.dotsPerMeterX(), &resolution[0]);
  qToBigEndian<qint32>(source.dotsPerMeterY(), &resolution[4]);
  const Chunk chunk{"pHYs", 0, {resolution.data(), resolution.size()}};
  image.chunks = &chunk;
  image.chunk_count = 1;

  // A QIODevice belongs to one thread, so it is not written from the encoder's.
  const std::vector<uint8_t> file = Encode(image, options);
  const auto size = static_cast<qint64>(file.size());
  // QImageWriter flushes a file too, but does not report a failure to.
  auto* on_disk = qobject_cast<QFileDevice*>(&device);
  if (device.write(reinterpret_cast<const char*>(file.data()), size) != size ||
      (on_disk != nullptr && !on_disk->flush())) {
    throw std::runtime_error(device.errorString().toStdString());
  }
}

// Qt's interface has room only for failure, so the cause goes to its log.
template <typename Action>
bool Succeeds(const Action& action) {
  try {
    return action();
  } catch (const std::exception& error) {
    qWarning("splaypix: %s", error.what());
    return false;
  }
}

class Handler : public QImageIOHandler {
 public:
  bool canRead() const override {
    if (opened_) return Current() != nullptr;
    if (!StartsWithSignature(device())) return false;
    setFormat("spz");
    return true;
  }

  bool read(QImage* result) override {
    const Reader* reader = Current();
    if (reader != nullptr && player_) return Succeeds([&] { return ReadFrame(*result); });
    return reader != nullptr && Succeeds([&] {
             const Info info = reader->info(next_);
             const QRect whole(0, 0, static_cast<int>(info.width), static_cast<int>(info.height));
             const QRect part = clip_.isValid() ? clip_ & whole : whole;
             const FormatPair format = FormatToRead(info);
             QImage image;
             if (!allocateImage(part.size(), format.qt, &image)) return false;
             const Rect region{static_cast<uint32_t>(part.x()), static_cast<uint32_t>(part.y()),
                               static_cast<uint32_t>(part.width()),
                               static_cast<uint32_t>(part.height())};
             reader->DecodeInto(format.ours, image.bits(), image.sizeInBytes(),
                                image.bytesPerLine(), region, next_);
             ApplyMetadata(*reader, next_, image);
             if (format.ours == SPLAYPIX_STORED) CoverStrayIndices(image);
             described_ = next_++;
             *result = image;
             return true;
           });
  }

  bool write(const QImage& image) override {
    return Succeeds(
        [&] { return Write(Transformed(image, to_write_), OptionsOf(level_), *device()), true; });
  }

  bool supportsOption(ImageOption which) const override {
    return which == Animation || which == Size || which == ImageFormat || which == ClipRect ||
           which == ImageTransformation || which == SubType || which == SupportedSubTypes;
  }

  QVariant option(ImageOption which) const override {
    if (which == ClipRect) return clip_;
    if (which == SubType) return level_;
    if (which == SupportedSubTypes) return QVariant::fromValue(LevelNames());
    const Reader* reader = supportsOption(which) ? Open() : nullptr;
    if (reader == nullptr) return {};
    if (which == Animation) return player_.has_value();
    // QImageReader asks for the transformation after reading, and for the rest before.
    if (which == ImageTransformation) {
      return static_cast<int>(
          kTransformations[reader->info(player_ ? 0 : described_).orientation - 1]);
    }
    const Info info = reader->info(std::min(next_, reader->image_count() - 1));
    if (which == ImageFormat) return (player_ ? FrameFormat() : FormatToRead(info)).qt;
    return QSize(static_cast<int>(info.width), static_cast<int>(info.height));
  }

  void setOption(ImageOption which, const QVariant& value) override {
    if (which == ClipRect) clip_ = value.toRect();
    if (which == SubType) level_ = value.toByteArray();
    if (which == ImageTransformation) to_write_ = Transformations::fromInt(value.toInt());
  }

  int imageCount() const override {
    const Reader* reader = Open();
    return reader == nullptr
               ? 0
               : static_cast<int>(player_ ? player_->frame_count() : reader->image_count());
  }
  // Qt counts the repeats, and has -1 for ever.
  int loopCount() const override {
    if (Open() == nullptr || !player_) return 0;
    return static_cast<int>(std::min<uint32_t>(player_->play_count(), INT_MAX)) - 1;
  }
  int nextImageDelay() const override {
    return Open() != nullptr && player_ ? player_->MillisecondsToShow(described_) : 0;
  }
  int currentImageNumber() const override { return static_cast<int>(described_); }
  bool jumpToNextImage() override { return jumpToImage(static_cast<int>(next_) + 1); }
  bool jumpToImage(int number) override {
    if (number < 0 || number >= imageCount()) return false;
    described_ = next_ = number;
    return true;
  }

 private:
  FormatPair FrameFormat() const { return DirectFormat(false, true, reader_->info().maxval > 255); }

  bool ReadFrame(QImage& result) {
    const Info info = reader_->info();
    QImage image;
    const QSize size(static_cast<int>(info.width), static_cast<int>(info.height));
    if (!allocateImage(size, FrameFormat().qt, &image)) return false;
    player_->DecodeInto(next_, FrameFormat().ours, image.bits(), image.sizeInBytes(),
                        image.bytesPerLine());
    ApplyMetadata(*reader_, 0, image);
    described_ = next_++;
    result = clip_.isValid() ? image.copy(clip_ & image.rect()) : image;
    return !result.isNull();
  }

  // A QImage must not hold an index past its colour table.
  static void CoverStrayIndices(QImage& image) {
    int highest = 0;
    for (int y = 0; y < image.height(); ++y) {
      const uchar* row = image.constScanLine(y);
      highest = std::max<int>(highest, *std::max_element(row, row + image.width()));
    }
    while (image.colorCount() <= highest) image.setColor(image.colorCount(), qRgb(0, 0, 0));
  }

  // Null where the file cannot be opened.
  const Reader* Open() const {
    if (!std::exchange(opened_, true) && device() != nullptr) {
      file_ = device()->readAll();
      Succeeds([&] {
        reader_.emplace(file_.constData(), file_.size());
        Player player(*reader_);
        if (reader_->image_count() == 1 && player.frame_count() > 1) player_ = std::move(player);
        return true;
      });
    }
    return reader_ ? &*reader_ : nullptr;
  }

  // Null also after the last image.
  const Reader* Current() const {
    return next_ < static_cast<size_t>(imageCount()) ? Open() : nullptr;
  }

  mutable bool opened_ = false;
  mutable QByteArray file_;
  mutable std::optional<Reader> reader_;
  mutable std::optional<Player> player_;  // of an animation, whose frames then count as the images
  size_t next_ = 0, described_ = 0;
  QRect clip_;
  Transformations to_write_;
  QByteArray level_;
};

}  // namespace

QImageIOPlugin::Capabilities Plugin::capabilities(QIODevice* device,
                                                  const QByteArray& format) const {
  if (format == "spz") return CanRead | CanWrite;
  return format.isEmpty() && StartsWithSignature(device) ? CanRead : Capabilities();
}

QImageIOHandler* Plugin::create(QIODevice* device, const QByteArray& format) const {
  auto* handler = new Handler;
  handler->setDevice(device);
  handler->setFormat(format);
  return handler;
}

}  // namespace splaypix::qt
