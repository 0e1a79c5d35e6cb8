// The coders of the papers. Each turns a message of bytes (its letters) into bits, and back.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/base/bytes.h"

namespace splaypix::core {

// Files store the numbers of both enumerations.
enum class Coder : uint8_t {
  kSplay,
  kSplayArith,
  kVitter,
  kArith,
  kSplayOrdered,
  kMtf,
  kMtfWords,
  kInterval,
  kVerhoeff,
  kHuffman,
};
enum class PositionCode : uint8_t { kGamma, kDelta, kHuffman };

inline constexpr std::array<std::string_view, 3> kPositionCodeNames = {"gamma", "delta", "huffman"};
inline constexpr int kMaxStates = 256;
inline constexpr size_t kMaxLetters = size_t{1} << 30;

// How a self-organising list changes when one of its items is used.
struct ListRule {
  uint32_t cache = 0;       // the most items, after which the last is dropped; 0 for no limit
  uint32_t move_every = 1;  // an item moves only at every so many of its uses
  uint32_t move_ahead = 0;  // by this many places; 0 is to the front, and 1 is transposition
  bool operator==(const ListRule&) const = default;
};

struct CoderOptions {
  Coder coder = Coder::kSplay;
  int states = 1;  // Jones's Markov model: one model for each previous letter modulo this
  PositionCode positions = PositionCode::kGamma;
  ListRule list{};
  std::string key{};  // Jones's keyed start: the first tree is splayed about each of its letters
  bool operator==(const CoderOptions&) const = default;
};

struct CodedLetters {
  Bytes bytes;
  uint64_t bits = 0;  // without the filling of the last bytes
};

// Throws Fault::kInvalidArgument for an unknown name.
Coder ParseCoder(std::string_view name);
std::string_view CoderName(Coder coder);
// In the order of their numbers.
std::vector<std::string> CoderNames();
// Whether the coder learns as it goes, and so can have states.
bool IsAdaptive(Coder coder);

// Throws Fault::kInvalidArgument where an option is out of range or does not apply to the coder.
void CheckCoderOptions(const CoderOptions& options);
// Such as "mtf, 16 states, delta positions".
std::string DescribeCoderOptions(const CoderOptions& options);

// All but the key.
void AppendCoderOptions(Bytes& out, const CoderOptions& options);
CoderOptions ReadCoderOptions(ByteReader& in);

// Takes up to kMaxLetters.
CodedLetters EncodeLetters(ByteSpan letters, const CoderOptions& options);
// Bad data either throws or gives `count` wrong letters. Memory is taken as letters arrive, so a
// false count costs nothing.
Bytes DecodeLetters(ByteSpan data, size_t count, const CoderOptions& options);

}  // namespace splaypix::core
