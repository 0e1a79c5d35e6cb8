#include <gtest/gtest.h>

#include <optional>

#include "codec/block/block_codec.h"
#include "tests/transforms/forced.h"

namespace splaypix::core {
namespace {

std::optional<Fault> FaultOf(ByteSpan data, Image image) {
  Workers workers;
  BlockTrace trace;
  try {
    DecodeBlock(data, {}, image.view(), workers, &trace);
  } catch (const Error& error) {
    return error.fault();
  }
  return std::nullopt;
}

// Zeros follow, which are a raw block.
std::optional<Fault> FaultOf(Bytes start, SampleFormat format = {3, 255}) {
  start.resize(start.size() + 1 + 16 * 16 * format.pixel_bytes());
  return FaultOf(start, Noise(16, 16, format, 1));
}

TEST(TransformDamage, MethodsNestOnlyInRisingOrder) {
  const Bytes enlarged = {7, 0, 0, 0, 0}, differences = {9, 1, 1, 0, 0, 0}, near = {4, 1};
  const auto nested = [](Bytes outer, const Bytes& inner) {
    Append(outer, inner);
    return FaultOf(outer);
  };
  EXPECT_EQ(nested(enlarged, differences), std::nullopt);
  EXPECT_EQ(nested(near, enlarged), std::nullopt);
  EXPECT_EQ(nested(differences, enlarged), Fault::kUnsupported);
  EXPECT_EQ(nested(differences, differences), Fault::kUnsupported);
  EXPECT_EQ(nested(enlarged, near), Fault::kUnsupported);
  EXPECT_EQ(nested(near, near), Fault::kUnsupported);
}

TEST(TransformDamage, UnknownValuesAreFromANewerVersion) {
  for (const Bytes& start : {Bytes{10}, {8, 0x01}, {8, 0x60}}) {
    EXPECT_EQ(FaultOf(start), Fault::kUnsupported);
  }
}

TEST(TransformDamage, WhatDoesNotFitItsBlockIsRefused) {
  for (const Bytes& start : {Bytes{6, 17},                      // too many insets
                             {6, 1, 8, 0, 8, 0},                // past the right edge
                             {6, 2, 0, 0, 15, 15, 0, 0, 0, 0},  // too much area
                             {7, 16},                           // too long a period
                             {8, 0, 1, 8},                      // a fifth cell of four
                             {9, 0x81, 0x10},                   // a lag of 2049
                             {9, 1, 1, 0x80, 2}}) {             // an origin of 256
    EXPECT_EQ(FaultOf(start), Fault::kDamaged) << int{start[0]} << " " << start.size();
  }
  EXPECT_EQ(FaultOf({8, 0, 0}, {2, 255}), Fault::kDamaged);
  EXPECT_EQ(FaultOf({8, 0, 0}, {3, 65535}), Fault::kDamaged);
}

// The sanitizers are the other judge of this.
TEST(TransformDamage, ChangedHeadersAreRefusedOrDecodedWithinBounds) {
  std::mt19937 random(1);
  for (const Method method : kTransformMethods) {
    int refused = 0;
    for (uint32_t seed = 0; seed < 60; ++seed) {
      auto [image, data] = ForceTransform(method, seed);
      data[1 + random() % std::min<size_t>(data.size() - 1, 8)] ^= 1 << random() % 8;
      const std::optional<Fault> fault = FaultOf(data, image);
      EXPECT_TRUE(!fault || fault == Fault::kDamaged || fault == Fault::kUnsupported);
      refused += fault ? 1 : 0;
    }
    EXPECT_GT(refused, 0);
  }
}

}  // namespace
}  // namespace splaypix::core
