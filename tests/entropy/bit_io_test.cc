#include "codec/entropy/bit_io.h"

#include <gtest/gtest.h>

#include <random>

namespace splaypix::core {
namespace {

TEST(BitIo, FirstBitIsTheLowestOfTheFirstByte) {
  BitWriter out;
  out.Put(1, 1);
  out.Put(0x100, 9);
  EXPECT_EQ(out.bit_count(), 10U);
  EXPECT_EQ(out.Finish(), (Bytes{0x01, 0x02}));
}

TEST(BitIo, FieldsAndEliasCodesOfEveryWidthComeBack) {
  std::mt19937_64 random(1);
  for (size_t count = 0; count < 200; ++count) {
    std::vector<uint64_t> values(count);
    BitWriter out;
    for (uint64_t& value : values) {
      value = (random() | uint64_t{1} << 63) >> (63 - random() % kMaxBitsAtOnce);
      out.Put(value, 64 - std::countl_zero(value));
      out.PutGamma(value);
      out.PutDelta(value);
    }
    const Bytes bytes = out.Finish();
    BitReader in(bytes);
    for (const uint64_t value : values) {
      ASSERT_EQ(in.Get(64 - std::countl_zero(value)), value);
      ASSERT_EQ(in.Gamma(), value);
      ASSERT_EQ(in.Delta(), value);
    }
    EXPECT_NO_THROW(in.CheckFinished());
  }
}

TEST(BitIo, EliasCodesHaveTheirTextbookLengths) {
  BitWriter gamma, delta;
  gamma.PutGamma(17);
  delta.PutDelta(1000);
  EXPECT_EQ(gamma.bit_count(), 9U);
  EXPECT_EQ(delta.bit_count(), 16U);
}

TEST(BitIo, ReadingPastTheEndThrows) {
  const Bytes bytes(11, 0xFF);
  BitReader in(bytes);
  in.Get(44);
  in.Get(44);
  EXPECT_NO_THROW(in.CheckInside());
  EXPECT_EQ(in.Bit(), 0);
  EXPECT_THROW(in.CheckInside(), Error);
  EXPECT_THROW(in.Refill(), Error);
  EXPECT_THROW(BitReader({}).Gamma(), Error);
}

TEST(BitIo, LeftOverBitsAreNoticed) {
  for (const Bytes& bytes : {Bytes{0x81}, Bytes{0x01, 0x00}}) {
    BitReader in(bytes);
    in.Bit();
    EXPECT_THROW(in.CheckFinished(), Error);
  }
}

}  // namespace
}  // namespace splaypix::core
