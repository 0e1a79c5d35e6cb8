#include "tests/reference/agreement.h"

#include <gtest/gtest.h>

#include <fstream>
#include <iterator>

#include "formats/container/writer.h"

namespace splaypix::core {
namespace {

std::vector<uint8_t> Load(const std::string& path) {
  std::ifstream file(SOURCE_ROOT "/codec/" + path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

}  // namespace

const reference::Trained& TrainedData() {
  static const reference::Trained trained{{Load("photo/models/0.model"),
                                           Load("photo/models/1.model"),
                                           Load("photo/models/2.model"),
                                           {},
                                           Load("photo/models/4.model")},
                                          Load("drawn/priors.bin"),
                                          Load("drawn/lean/lean.bin")};
  return trained;
}

std::vector<reference::Decoded> DecodeAll(const Bytes& file) {
  return reference::DecodeFile(file, TrainedData());
}

reference::Decoded Decode(const Bytes& file) { return DecodeAll(file).at(0); }

Bytes Encode(const Image& image, Level level, uint32_t near) {
  Workers workers(1);
  WriteOptions options;
  options.level = level;
  options.near = near;
  return EncodeSpz(image, options, workers);
}

void ExpectAgreement(const Image& image, Level level, const std::string& route, int near) {
  const SampleFormat format = image.info.format;
  SCOPED_TRACE(route + ", level " + std::to_string(static_cast<int>(level)) + ", channels " +
               std::to_string(format.channels) + ", maxval " + std::to_string(format.maxval));
  reference::Decoded decoded;
  ASSERT_NO_THROW(decoded = Decode(Encode(image, level, near)));
  EXPECT_NE(decoded.route.find(route), std::string::npos) << decoded.route;
  const std::vector<uint16_t>& samples = decoded.picture.samples;
  ASSERT_EQ(samples.size() * format.sample_bytes(), image.samples.size());
  for (size_t i = 0; i < samples.size(); ++i) {
    const size_t pixel = i / format.channels, width = image.info.width;
    const int source = image.view().Sample(pixel % width, pixel / width, i % format.channels);
    ASSERT_LE(std::abs(samples[i] - source), near) << "sample " << i;
  }
}

}  // namespace splaypix::core
