// "The matcher" and "Tokens" in docs/spec/exact.md.
#pragma once

#include "tests/exact/reference/reference.h"

namespace splaypix::reference {

struct Match {
  int length = 0, distance = 0;  // 0 and 0 for a literal
};

class Tokens {
 public:
  Tokens(int settings, const Text& plain, Models& in)
      : plain_(plain),
        in_(in),
        effort_(settings & 15),
        hash_bytes_(3 + (settings >> 4 & 1)),
        hash_bits_(8 + (settings >> 5 & 15)),
        shortest_(3 + (settings >> 12 & 3)),
        flawless_(settings >> 14 == 1) {
    const int window_bits = 9 + (settings >> 9 & 7);
    window_ = effort_ == 10 ? 1 : window_bits == 16 ? 32768 : (1 << window_bits) - 262;
  }

  int position() const { return at_; }

  void Store(int size) {
    if (size > 0) deferred_ = {};
    for (; size > 0; --size) Enter(at_++);
  }

  Match Next() {
    steps_ = 0;
    const Match longest =
        deferred_.length ? deferred_ : Search(at_, shortest_ - 1, kSteps[effort_]);
    deferred_ = {};
    Enter(at_);
    if (longest.length > 0 && longest.length < kLazyBelow[effort_]) {
      const int share = longest.length >= kGood[effort_] ? 4 : 1;
      deferred_ = Search(at_ + 1, longest.length, kSteps[effort_] / share);
    }
    Match token = deferred_.length ? Match{} : longest;
    if (!flawless_) token = Correct(token, longest);
    if (token.length > 0) deferred_ = {};
    for (int i = 1; i < token.length && token.length <= kLinkUpTo[effort_]; ++i) Enter(at_ + i);
    at_ += std::max(token.length, 1);
    return token;
  }

 private:
  using Row = std::array<int, 16>;
  static constexpr int kAll = 258;
  static constexpr Row kSteps = {0, 4, 8, 32, 16, 32, 128, 256, 1024, 4096, 1, 1, 1, 16, 128, 32};
  static constexpr Row kEnough = {kAll, 8,    16,   32,   16,   32,   128,  128,
                                  kAll, kAll, kAll, kAll, kAll, kAll, kAll, kAll};
  static constexpr Row kLazyBelow = {0, 0, 0, 0, 4, 16, 16, 32, 128, kAll, 0, 0, 0, 0, 0, kAll};
  static constexpr Row kGood = {kAll, kAll, kAll, kAll, 4,    8,    8,    8,
                                32,   32,   kAll, kAll, kAll, kAll, kAll, kAll};
  static constexpr Row kLinkUpTo = {0,    4,    5,    6, kAll, kAll, kAll, kAll,
                                    kAll, kAll, kAll, 0, kAll, kAll, kAll, kAll};

  // -1 where there is none.
  int Hash(int p) const {
    if (effort_ == 0 || p + hash_bytes_ > std::ssize(plain_)) return -1;
    const int s = (hash_bits_ + 2) / 3;
    uint32_t hash = plain_[p] << 2 * s ^ plain_[p + 1] << s ^ plain_[p + 2];
    if (hash_bytes_ == 4) {
      hash =
          static_cast<uint32_t>(Reader(Data(plain_).subspan(p)).LittleEndian(4) * 2654435761) >> 16;
    }
    return hash % (1 << hash_bits_);
  }

  void Enter(int p) {
    if (p > 0 && Hash(p) >= 0) by_hash_[Hash(p)].push_back(p);
  }

  // The distance of the `step`th of a position's chain, or one that is too far.
  int Chain(int p, int step) {
    const std::vector<int>& places = by_hash_[Hash(p)];
    const int64_t index = std::ssize(places) - 1 - step - (!places.empty() && places.back() == p);
    return index < 0 ? 1 << 20 : p - places[index];
  }

  int Length(int p, int distance) const {
    int n = 0;
    while (n < 258 && p + n < std::ssize(plain_) && plain_[p + n] == plain_[p + n - distance]) ++n;
    return n;
  }

  int Allowed(int steps) const {
    return wasted_ > (1 << 22) + 64 * int64_t{at_} ? std::min(steps, 16) : steps;
  }

  Match Search(int p, int to_beat, int steps) {
    const int most = std::min<int>(258, plain_.size() - p);
    Match best;
    for (int step = 0; step < Allowed(steps) && to_beat < most; ++step) {
      const int distance = Chain(p, step);
      if (distance > window_ - (step > 0)) break;
      ++steps_;
      if (Length(p, distance) <= to_beat) continue;
      to_beat = Length(p, distance);
      best = {to_beat, distance};
      if (to_beat >= kEnough[effort_]) break;
    }
    return kLazyBelow[effort_] != 0 && best.length == 3 && best.distance > 4096 ? Match{} : best;
  }

  Match Correct(Match predicted, Match longest) {
    int kind = longest.length > 0;
    for (const int bound : {0, 3, 4, 5, 8, 16, 64, 257}) kind += predicted.length > bound;
    const int reach = Oct(longest.distance) / 2;
    const bool hit = in_.BitUnder("hit", {kind, reach, history_}, "any hit", {kind == 0, history_});
    history_ = history_ % 2 * 2 + !hit;
    if (hit) return predicted;
    Match token;
    if (kind < 2 || !in_.BitUnder("literal", {kind, reach}, "any literal")) {
      int relation = 4;
      if (kind == 0) {
        token.length = 3 + in_.Number("unforeseen"), relation = 0;
      } else if (in_.Bit("same length", {kind})) {
        token.length = longest.length, relation = kind == 1 ? 2 : 1;
      } else if (in_.Bit("longer", {kind})) {
        token.length = longest.length + 1 + in_.Number("more", {kind}), relation = 3;
      } else if (in_.Bit("halved", {kind})) {
        token.length = 3 + in_.Number("short", {kind});
      } else {
        token.length = longest.length - 1 - in_.Number("less", {kind});
      }
      token.distance = Distance(token.length, relation);
      std::erase(recent_, token.distance);
      recent_.insert(recent_.begin(), token.distance);
      recent_.resize(8);
    }
    wasted_ += steps_;
    return token;
  }

  int Distance(int length, int relation) {
    if (const int64_t way = in_.Number("way", {relation}); way != 0) {
      steps_ += Allowed(4096);
      return way == 1 ? recent_.at(in_.Number("slot")) : 1 + in_.Number("distance");
    }
    const bool goes_on = in_.Bit("goes on", {relation});
    int64_t rank = in_.Number("rank", {relation, goes_on});
    for (int step = 0;; ++step) {
      const int distance = Chain(at_, step);
      Require(step < Allowed(4096) && distance <= 32768, "no place fits");
      ++steps_;
      const int found = Length(at_, distance);
      if ((goes_on ? found > length : found == length) && rank-- == 0) return distance;
    }
  }

  const Text& plain_;
  Models& in_;
  int effort_, hash_bytes_, hash_bits_, shortest_, window_;
  bool flawless_;
  std::map<int, std::vector<int>> by_hash_;
  int at_ = 0, history_ = 0;
  Match deferred_;
  int64_t steps_ = 0, wasted_ = 0;
  std::vector<int> recent_ = {1, 2, 3, 4, 5, 6, 7, 8};
};

}  // namespace splaypix::reference
