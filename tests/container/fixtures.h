#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <random>
#include <string>
#include <vector>

#include "formats/container/reader.h"
#include "formats/container/writer.h"

namespace splaypix::core {

inline Image Noise(uint32_t width, uint32_t height, SampleFormat format = {}) {
  Image image;
  image.info.width = width;
  image.info.height = height;
  image.info.format = format;
  image.samples.resize(image.row_bytes() * height);
  std::mt19937 random(width * 31 + height);
  for (uint32_t y = 0; y < height; ++y) {
    for (uint32_t i = 0; i < width * format.channels; ++i) {
      image.view().SetSample(0, y, static_cast<int>(i), random() % (format.maxval + 1));
    }
  }
  return image;
}

// A row of blocks, cheap enough to decode thousands of times.
inline Image Strip(uint32_t blocks) {
  Image image = Noise(blocks * kBlockSide - 5, 1, {1, 255});
  for (size_t x = 0; x < image.samples.size(); ++x) image.samples[x] = 1 + x / kBlockSide;
  return image;
}

inline Bytes Write(const std::vector<Image>& images, const WriteOptions& options = {},
                   int threads = 1) {
  Workers workers(threads);
  Bytes file;
  WriteSpz(images, options, workers, [&](ByteSpan part) { Append(file, part); });
  return file;
}

inline Image Read(ByteSpan file, size_t image = 0) {
  Workers workers;
  return SpzReader(file).DecodeImage(image, workers);
}

inline void Verify(ByteSpan file, const ReadOptions& options = {}) {
  Workers workers;
  SpzReader(file, options).Verify(workers);
}

inline testing::AssertionResult Fails(Fault fault, const std::string& words,
                                      const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    if (error.fault() == fault && std::string(error.what()).find(words) != std::string::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure()
           << "fault " << static_cast<int>(error.fault()) << ": " << error.what();
  }
  return testing::AssertionFailure() << "nothing was thrown";
}

inline size_t OffsetOf(const Section& section, ByteSpan file) {
  return section.whole.data() - file.data();
}

}  // namespace splaypix::core
