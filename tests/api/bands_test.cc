#include <gtest/gtest.h>

#include <cstddef>
#include <cstring>
#include <splaypix/splaypix.hpp>

namespace {

using Bytes = std::vector<uint8_t>;
constexpr uint32_t kColumns = 21, kRows = 10;

struct Array {
  Array(splaypix_sample_type type, uint32_t bits, uint32_t bands)
      : samples(kColumns * kRows * bands * bits / 8) {
    for (size_t i = 0; i < samples.size(); ++i) samples[i] = static_cast<uint8_t>(i * i >> 7);
    image.width = kColumns, image.height = kRows;
    image.channels = bands, image.sample_type = type, image.sample_bits = bits;
    image.pixels = {samples.data(), samples.size()};
  }
  Bytes samples;
  splaypix::Image image;
};

splaypix::Options WithBands() {
  splaypix::Options options;
  options.accept_bands = true;
  return options;
}

template <typename Action>
splaypix_status StatusOf(const Action& action) {
  try {
    action();
  } catch (const splaypix::Error& error) {
    return error.status();
  }
  return SPLAYPIX_OK;
}

TEST(BandsApi, EveryTypeComesBackAndIsDescribed) {
  for (const splaypix_sample_type type : {SPLAYPIX_UNSIGNED, SPLAYPIX_SIGNED, SPLAYPIX_FLOAT}) {
    for (const uint32_t bits : {16, 32, 64}) {
      const Array array(type, bits, 5);
      const splaypix::Reader reader(splaypix::Encode(array.image), WithBands());
      const splaypix::Info info = reader.info();
      EXPECT_EQ(std::tuple(info.sample_type, info.sample_bits, info.sample_size, info.channels,
                           info.maxval),
                std::tuple(type, bits, bits / 8, 5U, 0U));
      EXPECT_EQ(info.colour_model, SPLAYPIX_MODEL_NONE);
      EXPECT_EQ(reader.Decode(SPLAYPIX_STORED), array.samples);
    }
  }
}

TEST(BandsApi, TheMeaningOfBandsIsKeptAndOrdinaryImagesStayOrdinary) {
  Array inks(SPLAYPIX_UNSIGNED, 8, 6);
  inks.image.colour_model = SPLAYPIX_MODEL_CMYK, inks.image.has_alpha = 1;
  const splaypix::Info info = splaypix::Reader(splaypix::Encode(inks.image), WithBands()).info();
  EXPECT_EQ(info.colour_model, SPLAYPIX_MODEL_CMYK);
  EXPECT_TRUE(info.has_alpha);

  Array rgb(SPLAYPIX_UNSIGNED, 16, 3);
  const Bytes file = splaypix::Encode(rgb.image);
  rgb.image.format = SPLAYPIX_RGB16;
  EXPECT_EQ(splaypix::Encode(rgb.image), file);
  EXPECT_EQ(splaypix::Reader(file).info().colour_model, SPLAYPIX_MODEL_RGB);
}

TEST(BandsApi, RegionsAndNegativeStridesWork) {
  Array array(SPLAYPIX_FLOAT, 32, 3);
  constexpr std::ptrdiff_t kRow = kColumns * 12;
  array.image.stride = -kRow;
  const splaypix::Reader reader(splaypix::Encode(array.image), WithBands());
  Bytes back(array.samples.size());
  reader.DecodeInto(SPLAYPIX_STORED, back.data(), back.size(), -kRow);
  EXPECT_EQ(back, array.samples);
  const auto last_row = array.samples.end() - kRow;
  EXPECT_EQ(reader.Decode(SPLAYPIX_STORED, splaypix::Rect{2, 0, 3, 1}),
            Bytes(last_row + 24, last_row + 60));
  EXPECT_EQ(StatusOf([&] { reader.DecodeInto(SPLAYPIX_STORED, back.data(), back.size() - 1, 0); }),
            SPLAYPIX_INVALID_ARGUMENT);
}

TEST(BandsApi, ProgramsThatDidNotAskForBandsNeverMeetThem) {
  // One float has as many bytes as RGBA.
  const Bytes file = splaypix::Encode(Array(SPLAYPIX_FLOAT, 32, 1).image);
  splaypix_options released{};
  released.struct_size = offsetof(splaypix_options, accept_bands);
  released.accept_bands = 1;  // past the end of their struct
  splaypix_reader* opened = nullptr;
  splaypix_error error;
  EXPECT_EQ(splaypix_open(file.data(), file.size(), &released, &opened, &error),
            SPLAYPIX_UNSUPPORTED);
  EXPECT_EQ(opened, nullptr);
  EXPECT_NE(std::strstr(error.message, "1 band of 32-bit floats"), nullptr) << error.message;
  EXPECT_EQ(StatusOf([&] { splaypix::Reader{file}; }), SPLAYPIX_UNSUPPORTED);

  const splaypix::Reader reader(file, WithBands());
  EXPECT_EQ(StatusOf([&] { reader.Decode(SPLAYPIX_RGBA8); }), SPLAYPIX_UNSUPPORTED);
  EXPECT_EQ(StatusOf([&] { splaypix::Player{reader}; }), SPLAYPIX_UNSUPPORTED);
}

TEST(BandsApi, ImpossibleDescriptionsAreRefused) {
  const auto refused = [](const auto& change) {
    Array array(SPLAYPIX_FLOAT, 32, 1);
    change(array.image);
    return StatusOf([&] { splaypix::Encode(array.image); }) == SPLAYPIX_INVALID_ARGUMENT;
  };
  const uint8_t colour[4] = {};
  EXPECT_TRUE(refused([](auto& image) { image.sample_bits = 0; }));
  EXPECT_TRUE(refused([](auto& image) { image.sample_bits = 8; }));
  EXPECT_TRUE(refused([](auto& image) { image.sample_type = 3; }));
  EXPECT_TRUE(refused([](auto& image) { image.channels = UINT32_MAX; }));
  EXPECT_TRUE(refused([](auto& image) { image.colour_model = SPLAYPIX_MODEL_LAB; }));
  EXPECT_TRUE(refused([](auto& image) { image.page_count = 2; }));
  EXPECT_TRUE(refused([&](auto& image) { image.palette = {colour, 4}; }));
}

TEST(BandsApi, PagesMayShareOneBufferAndDifferInType) {
  Array stack(SPLAYPIX_SIGNED, 16, 1);
  const Array other(SPLAYPIX_UNSIGNED, 8, 3);
  const auto get_page = [&](size_t page) {
    stack.samples[0] = static_cast<uint8_t>(page);
    return page < 4 ? stack.image : other.image;
  };
  Bytes file;
  const auto append = [&](const uint8_t* data, size_t size) {
    file.insert(file.end(), data, data + size);
  };
  splaypix::EncodePages(5, get_page, {}, append);
  EXPECT_LT(file.size(),
            2 * splaypix::Encode(stack.image).size() + splaypix::Encode(other.image).size());
  const splaypix::Reader reader(file, WithBands());
  ASSERT_EQ(reader.image_count(), 5U);
  for (size_t page = 0; page < 5; ++page) {
    const splaypix_bytes wanted = get_page(page).pixels;
    EXPECT_EQ(reader.Decode(SPLAYPIX_STORED, {}, page),
              Bytes(wanted.data, wanted.data + wanted.size));
  }
  const auto failing = [&](size_t page) {
    return page == 0 ? other.image : throw std::logic_error("no page");
  };
  EXPECT_THROW(splaypix::EncodePages(2, failing, {}, append), std::logic_error);
}

}  // namespace
