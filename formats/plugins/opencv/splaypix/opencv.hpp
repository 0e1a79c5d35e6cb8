// OpenCV's imread, imwrite, imdecode and imencode, with .spz added. OpenCV has no way to register a
// codec, so call these instead; they hand every other format on to it.
// Link splaypix and OpenCV's core, imgproc and imgcodecs.
#ifndef SPLAYPIX_OPENCV_HPP_
#define SPLAYPIX_OPENCV_HPP_

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <opencv2/core.hpp>
#include <opencv2/core/utils/logger.hpp>
#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>
#include <random>
#include <splaypix/splaypix.hpp>
#include <string>
#include <vector>

namespace splaypix::opencv {

// A key for the `params` of imwrite() and imencode(). Its value is a splaypix_level.
inline constexpr int kImwriteLevel = 0x53505A;

// Not part of the interface: any release may change it.
namespace detail {

// cv::IMREAD_COLOR_RGB, which older versions of OpenCV lack.
inline constexpr int kImreadRgb = 256;

// Turns a stored image upright, given Exif's orientation.
inline cv::Mat Upright(const cv::Mat& stored, uint32_t orientation) {
  cv::Mat turned = orientation >= 5 ? cv::Mat(stored.t()) : stored, flipped;
  const uint32_t flip = (orientation - 1) % 4;
  if (flip == 0) return turned;
  cv::flip(turned, flipped, flip == 1 ? 1 : flip == 2 ? -1 : 0);
  return flipped;
}

// SPLAYPIX_STORED for all but 1 (grey), 3 (BGR) or 4 (BGRA) channels of CV_8U or CV_16U.
inline splaypix_format FormatOf(const cv::Mat& mat) {
  const bool deep = mat.depth() == CV_16U;
  if (deep || mat.depth() == CV_8U) {
    if (mat.channels() == 1) return deep ? SPLAYPIX_GREY16 : SPLAYPIX_GREY8;
    if (mat.channels() == 3) return deep ? SPLAYPIX_BGR16 : SPLAYPIX_BGR8;
    if (mat.channels() == 4) return deep ? SPLAYPIX_BGRA16 : SPLAYPIX_BGRA8;
  }
  return SPLAYPIX_STORED;
}

struct Depth {
  int depth;
  splaypix_sample_type type;
  uint32_t size;
};
inline constexpr Depth kDepths[] = {{CV_8U, SPLAYPIX_UNSIGNED, 1}, {CV_16U, SPLAYPIX_UNSIGNED, 2},
                                    {CV_8S, SPLAYPIX_SIGNED, 1},   {CV_16S, SPLAYPIX_SIGNED, 2},
                                    {CV_32S, SPLAYPIX_SIGNED, 4},  {CV_16F, SPLAYPIX_FLOAT, 2},
                                    {CV_32F, SPLAYPIX_FLOAT, 4},   {CV_64F, SPLAYPIX_FLOAT, 8}};

// Exchanges the first and third channels. It moves bytes, so every NaN stays as it is.
inline void SwapRedAndBlue(cv::Mat& mat) {
  const size_t size = mat.elemSize1();
  for (uchar *pixel = mat.data, *end = pixel + mat.total() * mat.elemSize(); pixel < end;
       pixel += mat.elemSize()) {
    std::swap_ranges(pixel, pixel + size, pixel + 2 * size);
  }
}

[[noreturn]] inline void ThrowUnsupported(const std::string& why) {
  splaypix_error error{SPLAYPIX_UNSUPPORTED, {}};
  why.copy(error.message, sizeof error.message - 1);
  throw Error(error);
}

// A band image has no range from black to white, so its values are never converted.
inline cv::Mat DecodeBands(const Reader& reader, int flags) {
  const Info info = reader.info();
  const Depth* depth = std::find_if(std::begin(kDepths), std::end(kDepths), [&](const Depth& one) {
    return one.type == info.sample_type && one.size == info.sample_size;
  });
  if (depth == std::end(kDepths) || info.channels > CV_CN_MAX) {
    ThrowUnsupported("OpenCV has no type for " + std::to_string(info.channels) +
                     " bands of these " + std::to_string(info.sample_bits) +
                     "-bit integers or floats");
  }
  const bool rgb = info.colour_model == SPLAYPIX_MODEL_RGB;
  const bool grey = info.colour_model == SPLAYPIX_MODEL_GREY || info.channels == 1;
  const bool colour =
      (flags & (cv::IMREAD_COLOR | kImreadRgb)) != 0 || ((flags & cv::IMREAD_ANYCOLOR) != 0 && rgb);
  constexpr int kReduced = cv::IMREAD_REDUCED_GRAYSCALE_2 | cv::IMREAD_REDUCED_GRAYSCALE_4 |
                           cv::IMREAD_REDUCED_GRAYSCALE_8;
  if (flags != cv::IMREAD_UNCHANGED &&
      ((flags & (cv::IMREAD_ANYDEPTH | kReduced)) != cv::IMREAD_ANYDEPTH ||
       !(grey || (rgb && colour)))) {
    ThrowUnsupported("its samples cannot be converted as the flags ask; use cv::IMREAD_UNCHANGED");
  }
  cv::Mat mat(static_cast<int>(info.height), static_cast<int>(info.width),
              CV_MAKETYPE(depth->depth, static_cast<int>(info.channels)));
  reader.DecodeInto(SPLAYPIX_STORED, mat.data, mat.total() * mat.elemSize(), 0);
  if (rgb && (flags == cv::IMREAD_UNCHANGED || (flags & kImreadRgb) == 0)) SwapRedAndBlue(mat);
  if (flags == cv::IMREAD_UNCHANGED) return mat;

  const int size = static_cast<int>(depth->size), channels = colour ? 3 : 1;
  cv::Mat chosen(mat.size(), CV_MAKETYPE(depth->depth, channels));
  for (size_t pixel = 0, end = mat.total(); pixel < end; ++pixel) {
    for (int channel = 0; channel < channels; ++channel) {
      std::copy_n(mat.data + pixel * mat.elemSize() + (rgb ? channel * size : 0), size,
                  chosen.data + (pixel * channels + channel) * size);
    }
  }
  return (flags & cv::IMREAD_IGNORE_ORIENTATION) != 0 ? chosen : Upright(chosen, info.orientation);
}

// Describes a matrix for which FormatOf() has no name. Gives its samples with red first.
inline cv::Mat DescribeBands(const cv::Mat& mat, Image& image) {
  const Depth* depth = std::find_if(std::begin(kDepths), std::end(kDepths),
                                    [&](const Depth& one) { return one.depth == mat.depth(); });
  if (depth == std::end(kDepths)) CV_Error(cv::Error::StsUnsupportedFormat, "unknown depth");
  image.channels = mat.channels();
  image.sample_type = depth->type;
  image.sample_bits = 8 * depth->size;
  image.colour_model = mat.channels() == 2 ? SPLAYPIX_MODEL_NONE : SPLAYPIX_MODEL_DEFAULT;
  if (mat.channels() != 3 && mat.channels() != 4) return mat;
  cv::Mat swapped = mat.clone();
  SwapRedAndBlue(swapped);
  return swapped;
}

// Decodes to a type that FormatOf() has a name for. Throws splaypix::Error.
inline cv::Mat DecodeMat(const Reader& reader, int depth, int channels, size_t image = 0) {
  const Info info = reader.info(image);
  cv::Mat mat(static_cast<int>(info.height), static_cast<int>(info.width),
              CV_MAKETYPE(depth, channels));
  reader.DecodeInto(FormatOf(mat), mat.data, mat.total() * mat.elemSize(), 0, {}, image);
  return mat;
}

// Follows what cv::imread does with a PNG of the same type.
inline cv::Mat Decode(const Reader& reader, int flags) {
  const Info info = reader.info();
  if (info.maxval == 0) return DecodeBands(reader, flags);
  const bool grey = info.channels <= 2 && info.palette_size == 0;
  const int depth = info.maxval > 255 ? CV_16U : CV_8U;
  const int natural = grey && info.channels == 1 ? 1 : info.has_alpha != 0 ? 4 : 3;
  if (flags == cv::IMREAD_UNCHANGED) return DecodeMat(reader, depth, natural);

  const bool colour = (flags & (cv::IMREAD_COLOR | kImreadRgb)) != 0 ||
                      ((flags & cv::IMREAD_ANYCOLOR) != 0 && natural > 1);
  cv::Mat mat = DecodeMat(reader, depth, colour || !grey ? 3 : 1);
  if (!colour && !grey) cv::cvtColor(mat, mat, cv::COLOR_BGR2GRAY);
  if ((flags & kImreadRgb) != 0) cv::cvtColor(mat, mat, cv::COLOR_BGR2RGB);
  if (depth == CV_16U && (flags & cv::IMREAD_ANYDEPTH) == 0) {
    mat.convertTo(mat, CV_8U, 1.0 / 256, -255.0 / 512);  // rounds to the high byte
  }
  const int shrink = (flags & cv::IMREAD_REDUCED_GRAYSCALE_2) != 0   ? 2
                     : (flags & cv::IMREAD_REDUCED_GRAYSCALE_4) != 0 ? 4
                     : (flags & cv::IMREAD_REDUCED_GRAYSCALE_8) != 0 ? 8
                                                                     : 1;
  if (shrink > 1) {
    const cv::Size size(std::max(1, mat.cols / shrink), std::max(1, mat.rows / shrink));
    cv::resize(mat, mat, size, 0, 0, cv::INTER_LINEAR_EXACT);
  }
  return (flags & cv::IMREAD_IGNORE_ORIENTATION) != 0 ? mat : Upright(mat, info.orientation);
}

inline cv::Mat DecodeOrLog(const uint8_t* data, size_t size, int flags, const std::string& name) {
  try {
    Options options;
    options.accept_bands = true;
    return Decode(Reader(data, size, options), flags);
  } catch (const Error& error) {
    CV_LOG_WARNING(nullptr, name << ": " << error.what());
    return {};
  }
}

inline bool NamesSpz(const std::string& name) {
  return name.size() >= 4 && cv::toLowerCase(name.substr(name.size() - 4)) == ".spz";
}

}  // namespace detail

// A damaged file, or samples that cannot be given as the flags ask, give an empty matrix, and its
// cause goes to OpenCV's log.
inline cv::Mat imdecode(cv::InputArray buffer, int flags) {
  cv::Mat bytes = buffer.getMat();
  if (!bytes.isContinuous()) bytes = bytes.clone();
  const size_t size = bytes.total() * bytes.elemSize();
  if (splaypix_has_signature(bytes.data, size) == 0) return cv::imdecode(buffer, flags);
  return detail::DecodeOrLog(bytes.data, size, flags, "imdecode");
}

inline cv::Mat imread(const std::string& path, int flags = cv::IMREAD_COLOR) {
  char start[8] = {};
  std::ifstream(path, std::ios::binary).read(start, sizeof start);
  if (splaypix_has_signature(start, sizeof start) == 0) return cv::imread(path, flags);
  const std::vector<uint8_t> file = ReadFile(path);
  return detail::DecodeOrLog(file.data(), file.size(), flags, path);
}

// Takes any depth, and converts nothing. 1 channel is grey, 3 are BGR, 4 BGRA, and others just
// bands.
inline bool imencode(const std::string& extension, cv::InputArray pixels,
                     std::vector<uchar>& buffer, const std::vector<int>& params = {}) {
  if (!detail::NamesSpz(extension)) return cv::imencode(extension, pixels, buffer, params);
  cv::Mat mat = pixels.getMat();
  CV_Assert(!mat.empty() && mat.dims == 2);
  Image image;
  image.width = mat.cols;
  image.height = mat.rows;
  image.format = detail::FormatOf(mat);
  if (image.format == SPLAYPIX_STORED) mat = detail::DescribeBands(mat, image);
  image.stride = static_cast<std::ptrdiff_t>(mat.step[0]);
  image.pixels = {mat.data, (mat.rows - 1) * mat.step[0] + mat.cols * mat.elemSize()};
  Options options;
  for (size_t i = 0; i + 1 < params.size(); i += 2) {
    if (params[i] == kImwriteLevel) options.level = params[i + 1];
  }
  try {
    buffer = Encode(image, options);
  } catch (const Error& error) {
    CV_Error(cv::Error::StsBadArg, error.what());
  }
  return true;
}

// Returns false where the file cannot be written, and then leaves any older one as it was.
inline bool imwrite(const std::string& path, cv::InputArray pixels,
                    const std::vector<int>& params = {}) {
  if (!detail::NamesSpz(path)) return cv::imwrite(path, pixels, params);
  std::vector<uchar> bytes;
  opencv::imencode(".spz", pixels, bytes, params);
  const std::string part = path + "." + std::to_string(std::random_device()()) + ".part";
  std::ofstream file(part, std::ios::binary);
  file.write(reinterpret_cast<const char*>(bytes.data()),
             static_cast<std::streamsize>(bytes.size()));
  file.close();
  const bool written = file.good() && std::rename(part.c_str(), path.c_str()) == 0;
  if (!written) std::remove(part.c_str());
  return written;
}

}  // namespace splaypix::opencv

#endif  // SPLAYPIX_OPENCV_HPP_
