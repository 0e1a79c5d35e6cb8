// Codes each token against the matcher's prediction: "Tokens" in docs/spec/exact.md.
//
// A hit is one bit, and a very likely one. A miss gives its length beside that of the longest
// match, and then its distance as a rank among the places that have those bytes. That is mostly 0,
// since an optimising deflater takes the nearest place for whatever length it chooses.
#pragma once

#include <algorithm>
#include <array>

#include "formats/exact/adaptive.h"
#include "formats/exact/deflate/matcher.h"

namespace splaypix::core::deflate {

template <typename Coder>
class TokenModel {
 public:
  TokenModel(Coder& coder, Matcher& matcher, size_t plain_size)
      : coder_(coder), matcher_(matcher), plain_size_(plain_size) {}

  // Codes the token at the matcher's position, and moves the matcher on.
  Token Code(Token actual) {
    const Prediction prediction = matcher_.Predict();
    const size_t kind = KindOf(prediction);
    const size_t reach = std::bit_width(prediction.longest.distance) / 2;
    const bool hit = hit_[kind][reach][history_].Code(coder_, actual == prediction.token,
                                                      any_hit_[kind == 0][history_]);
    history_ = (2 * history_ + (hit ? 0 : 1)) % kHistories;
    Token token = prediction.token;
    if (!hit) {
      ++misses_;
      const bool literal =
          token.is_match() && literal_[kind][reach].Code(coder_, !actual.is_match(), any_literal_);
      if (literal) matcher_.ChargeMiss(false);
      token = literal ? Token{} : CodeMatch(actual, prediction.longest, kind);
    }
    matcher_.Advance(token);
    return token;
  }

  uint64_t misses() const { return misses_; }

 private:
  // The kinds of prediction: no match, a match that is passed over, and matches up to each length.
  static constexpr std::array<uint16_t, 8> kKindLengths = {3, 4, 5, 8, 16, 64, 257, 258};
  static constexpr size_t kKinds = 2 + kKindLengths.size(), kReaches = 9, kHistories = 4;

  enum Relation : uint8_t { kUnforeseen, kSame, kPassedOver, kLonger, kShorter, kRelations };
  enum Way : uint8_t { kByRank, kRecent, kInFull };

  static size_t KindOf(const Prediction& prediction) {
    if (!prediction.token.is_match()) return prediction.longest.is_match() ? 1 : 0;
    size_t kind = 0;
    while (prediction.token.length > kKindLengths[kind]) ++kind;
    return 2 + kind;
  }

  Token CodeMatch(Token actual, Token longest, size_t kind) {
    Relation relation = kUnforeseen;
    int64_t length = longest.length;
    if (!longest.is_match()) {
      length = 3 + unforeseen_length_.Code(coder_, actual.length - 3, 255);
    } else if (same_length_[kind].Code(coder_, actual.length == length)) {
      relation = kind == 1 ? kPassedOver : kSame;
    } else if (longer_[kind].Code(coder_, actual.length > length)) {
      relation = kLonger;
      length += 1 + more_[kind].Code(coder_, actual.length - length - 1, 255);
    } else if (halved_[kind].Code(coder_, 2 * actual.length < length)) {
      relation = kShorter;
      length = 3 + short_length_[kind].Code(coder_, actual.length - 3, 255);
    } else {
      relation = kShorter;
      length -= 1 + less_[kind].Code(coder_, length - actual.length - 1, 255);
    }
    if (length < kShortestMatch || length > kLongestMatch ||
        matcher_.position() + length > plain_size_) {
      ThrowDamaged("a match has an impossible length");
    }
    return {static_cast<uint16_t>(length), CodeDistance(actual, length, relation)};
  }

  uint16_t CodeDistance(Token actual, uint32_t length, Relation relation) {
    const auto slot_of = [&](uint32_t distance) -> size_t {
      return std::ranges::find(recent_, distance) - recent_.begin();
    };
    Repeat repeat{length, false};
    std::optional<uint32_t> rank;
    Way way = kInFull;
    if constexpr (Coder::kEncodes) {
      const bool is_recent = slot_of(actual.distance) < recent_.size();
      repeat.goes_on = matcher_.GoesOn(actual);
      rank = matcher_.RankOf(repeat, actual.distance, is_recent ? 4 : Matcher::kRanks);
      way = rank ? kByRank : is_recent ? kRecent : kInFull;
    }
    way = static_cast<Way>(way_[relation].Code(coder_, way, kInFull));
    uint32_t distance = 0;
    if (way == kByRank) {
      repeat.goes_on = goes_on_[relation].Code(coder_, repeat.goes_on);
      distance = matcher_.DistanceOf(repeat, rank_[relation][repeat.goes_on].Code(
                                                 coder_, rank.value_or(0), Matcher::kRanks - 1));
    } else if (way == kRecent) {
      distance = recent_[slot_.Code(coder_, slot_of(actual.distance), recent_.size() - 1)];
    } else {
      distance = 1 + distance_.Code(coder_, actual.distance - 1, kFarthestMatch - 1);
    }
    if (distance > matcher_.position()) ThrowDamaged("a match starts before the text");
    matcher_.ChargeMiss(way != kByRank);
    const size_t slot = std::min(slot_of(distance), recent_.size() - 1);
    std::shift_right(recent_.begin(), recent_.begin() + slot + 1, 1);
    return recent_[0] = distance;
  }

  template <typename Model, size_t kCount>
  using By = std::array<Model, kCount>;

  Coder& coder_;
  Matcher& matcher_;
  size_t plain_size_;
  uint64_t misses_ = 0;
  size_t history_ = 0;  // a bit for each of the last two tokens: whether it was missed
  std::array<uint16_t, 8> recent_ = {1, 2, 3, 4, 5, 6, 7, 8};  // the distances of the last misses

  By<By<By<AdaptiveBit, kHistories>, kReaches>, kKinds> hit_;
  By<By<AdaptiveBit, kHistories>, 2> any_hit_;
  By<By<AdaptiveBit, kReaches>, kKinds> literal_;
  AdaptiveBit any_literal_;
  By<AdaptiveBit, kKinds> same_length_, longer_, halved_;
  By<AdaptiveNumber, kKinds> more_, less_, short_length_;
  By<AdaptiveNumber, kRelations> way_;
  By<AdaptiveBit, kRelations> goes_on_;
  By<By<AdaptiveNumber, 2>, kRelations> rank_;
  AdaptiveNumber unforeseen_length_, slot_, distance_;
};

}  // namespace splaypix::core::deflate
