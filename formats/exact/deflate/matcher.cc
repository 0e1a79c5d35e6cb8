#include "formats/exact/deflate/matcher.h"

#include <algorithm>
#include <cstring>

namespace splaypix::core::deflate {
namespace {

constexpr uint32_t kNoLink = 65535;  // farther than any window
constexpr size_t kRing = 65536;
constexpr uint32_t kZlibMargin = 262;
constexpr uint32_t kFarthestLazyTriple = 4096;  // zlib leaves a farther match of 3 bytes

// A walk is as long as zlib's longest search. The allowance holds the time that is wasted to a few
// tenths of a microsecond a byte.
constexpr uint32_t kWalkSteps = 4096, kStepsWhenOverdrawn = 16;
constexpr uint64_t kFirstAllowance = 1 << 22, kAllowancePerByte = 64;

template <typename Word>
Word Load(const uint8_t* bytes) {
  Word word;
  std::memcpy(&word, bytes, sizeof(word));
  return word;
}

inline uint32_t CommonLength(const uint8_t* a, const uint8_t* b, uint32_t most) {
  uint32_t length = 0;
  for (; length + 8 <= most; length += 8) {
    const uint64_t difference = Load<uint64_t>(a + length) ^ Load<uint64_t>(b + length);
    if (difference == 0) continue;
    constexpr bool kLittle = std::endian::native == std::endian::little;
    return length + (kLittle ? std::countr_zero(difference) : std::countl_zero(difference)) / 8;
  }
  while (length < most && a[length] == b[length]) ++length;
  return length;
}

}  // namespace

const std::array<Matcher::Effort, kEffortCount> Matcher::kEfforts = {{
    {.steps = 0, .enough = 258, .lazy_below = 0, .good = 258, .link_up_to = 0},
    // zlib's levels 1 to 9.
    {.steps = 4, .enough = 8, .lazy_below = 0, .good = 258, .link_up_to = 4},
    {.steps = 8, .enough = 16, .lazy_below = 0, .good = 258, .link_up_to = 5},
    {.steps = 32, .enough = 32, .lazy_below = 0, .good = 258, .link_up_to = 6},
    {.steps = 16, .enough = 16, .lazy_below = 4, .good = 4, .link_up_to = 258},
    {.steps = 32, .enough = 32, .lazy_below = 16, .good = 8, .link_up_to = 258},
    {.steps = 128, .enough = 128, .lazy_below = 16, .good = 8, .link_up_to = 258},
    {.steps = 256, .enough = 128, .lazy_below = 32, .good = 8, .link_up_to = 258},
    {.steps = 1024, .enough = 258, .lazy_below = 128, .good = 32, .link_up_to = 258},
    {.steps = 4096, .enough = 258, .lazy_below = 258, .good = 32, .link_up_to = 258},
    // Runs only; one probe, without and with the insides of matches; greedy; lazy without limits.
    {.steps = 1, .enough = 258, .lazy_below = 0, .good = 258, .link_up_to = 258},
    {.steps = 1, .enough = 258, .lazy_below = 0, .good = 258, .link_up_to = 0},
    {.steps = 1, .enough = 258, .lazy_below = 0, .good = 258, .link_up_to = 258},
    {.steps = 16, .enough = 258, .lazy_below = 0, .good = 258, .link_up_to = 258},
    {.steps = 128, .enough = 258, .lazy_below = 0, .good = 258, .link_up_to = 258},
    {.steps = 32, .enough = 258, .lazy_below = 258, .good = 258, .link_up_to = 258},
}};

Matcher::Matcher(ByteSpan plain, const MatcherSettings& settings)
    : plain_(plain),
      settings_(settings),
      effort_(kEfforts[settings.effort]),
      window_(settings.effort == kRunsOnly ? 1
              : settings.window_bits > 15  ? kFarthestMatch
                                           : (1U << settings.window_bits) - kZlibMargin),
      hash_shift_((settings.hash_bits + 2) / 3),
      hash_mask_((1U << settings.hash_bits) - 1),
      hashable_end_(effort_.steps == 0 || plain.size() < settings.hash_bytes
                        ? 0
                        : plain.size() - settings.hash_bytes + 1),
      latest_(hashable_end_ == 0 ? 0 : hash_mask_ + 1),
      links_(std::min(kRing, hashable_end_)) {}

inline uint32_t Matcher::Hash(size_t at) const {
  const uint8_t* b = &plain_[at];
  if (settings_.hash_bytes == 3) {
    return (((uint32_t{b[0]} << hash_shift_ ^ b[1]) << hash_shift_) ^ b[2]) & hash_mask_;
  }
  const uint32_t word = b[0] | b[1] << 8 | b[2] << 16 | uint32_t{b[3]} << 24;
  return word * 2654435761U >> 16 & hash_mask_;  // Knuth's golden ratio
}

inline uint32_t Matcher::NearestInChain(size_t at) const {
  const size_t latest = at < hashable_end_ ? latest_[Hash(at)] : 0;
  return latest == 0 ? kNoLink : std::min<size_t>(at - latest, kNoLink);
}

inline void Matcher::Link(size_t begin, size_t end) {
  end = std::min(end, hashable_end_);
  for (size_t at = begin; at < end; ++at) {
    size_t& latest = latest_[Hash(at)];
    links_[at % kRing] = latest == 0 ? kNoLink : std::min<size_t>(at - latest, kNoLink);
    latest = at;
  }
}

// Where a match overlaps itself many times, its links repeat as its bytes do, and are copied.
inline void Matcher::LinkInside(Token match) {
  const size_t period = match.distance, end = position_ + match.length;
  size_t at = position_ + 1;
  if (match.length > 4 * period + 16 && position_ % kRing + match.length <= kRing &&
      Fits({match.length, GoesOn(match)}, period)) {
    const size_t first = position_ + period, last = end - settings_.hash_bytes + 1;
    Link(at, first + period);
    uint16_t* links = &links_[first % kRing];
    for (size_t done = period; done < last - first; done *= 2) {
      std::copy_n(links, std::min(done, last - first - done), links + done);
    }
    for (at = last - period; at < last; ++at) latest_[Hash(at)] = at;
  }
  Link(at, end);
}

inline uint32_t Matcher::Allowed(uint32_t steps) const {
  const bool overdrawn = wasted_steps_ > kFirstAllowance + kAllowancePerByte * position_;
  return overdrawn ? std::min(steps, kStepsWhenOverdrawn) : steps;
}

// `distance` is that of the first in the chain. Gives a literal unless a match beats `to_beat`.
inline Token Matcher::Search(size_t at, uint32_t distance, uint32_t to_beat, uint32_t steps) {
  if (distance > window_) return {};
  const auto most = static_cast<uint32_t>(std::min<size_t>(kLongestMatch, plain_.size() - at));
  if (to_beat >= most) return {};
  const uint32_t enough = std::min(effort_.enough, most);
  const uint8_t* text = plain_.data();
  const uint16_t* links = links_.data();
  const auto farthest = static_cast<ptrdiff_t>(at) - window_;
  // Only a place that has the last bytes of a longer match is worth comparing. Of 3 bytes there
  // are not 4, so the first is masked; it exists, as position 0 is in no chain.
  constexpr std::array<uint8_t, 4> kLastThree = {0, 255, 255, 255};
  uint32_t mask = to_beat < 3 ? Load<uint32_t>(kLastThree.data()) : UINT32_MAX;
  ptrdiff_t probe = ptrdiff_t{to_beat} - 3;
  auto wanted = Load<uint32_t>(text + at + probe);
  Token best;
  const uint32_t allowed = Allowed(steps);
  uint32_t left = allowed;
  auto place = static_cast<ptrdiff_t>(at - distance);
  do {
    --left;
    if (((Load<uint32_t>(text + place + probe) ^ wanted) & mask) == 0) {
      if (const uint32_t length = CommonLength(text + place, text + at, most); length > to_beat) {
        best = {static_cast<uint16_t>(length), static_cast<uint16_t>(at - place)};
        if (length >= enough) break;
        to_beat = length, probe = length - 3, mask = UINT32_MAX;
        wanted = Load<uint32_t>(text + at + probe);
      }
    }
    place -= links[static_cast<uint16_t>(place)];
  } while (place > farthest && left > 0);
  steps_ += allowed - left;
  const bool too_far = best.length == 3 && best.distance > kFarthestLazyTriple;
  return too_far && effort_.lazy_below > 0 ? Token{} : best;
}

Prediction Matcher::Predict() {
  steps_ = 0;
  Link(position_, position_ + 1);
  nearest_ = position_ < hashable_end_ ? links_[position_ % kRing] : kNoLink;
  const Token longest =
      deferred_to_.is_match()
          ? deferred_to_
          : Search(position_, nearest_, settings_.shortest_match - 1, effort_.steps);
  deferred_to_ = {};
  if (longest.is_match() && longest.length < effort_.lazy_below) {
    const uint32_t steps = longest.length >= effort_.good ? effort_.steps / 4 : effort_.steps;
    deferred_to_ = Search(position_ + 1, NearestInChain(position_ + 1), longest.length, steps);
  }
  return {deferred_to_.is_match() ? Token{} : longest, longest};
}

void Matcher::Advance(Token token) {
  if (token.is_match()) {
    deferred_to_ = {};
    if (token.length <= effort_.link_up_to) LinkInside(token);
  }
  position_ += token.length;
}

void Matcher::Skip(size_t size) {
  if (size > 0) deferred_to_ = {};
  Link(position_, position_ + size);
  position_ += size;
}

bool Matcher::GoesOn(Token match) const {
  const size_t end = position_ + match.length;
  return match.length < kLongestMatch && end < plain_.size() &&
         plain_[end] == plain_[end - match.distance];
}

bool Matcher::Fits(Repeat repeat, uint32_t distance) const {
  const uint8_t* here = &plain_[position_];
  const uint8_t* there = here - distance;
  const Token match{static_cast<uint16_t>(repeat.length), static_cast<uint16_t>(distance)};
  return here[repeat.length - 1] == there[repeat.length - 1] && GoesOn(match) == repeat.goes_on &&
         std::memcmp(here, there, repeat.length) == 0;
}

std::optional<uint32_t> Matcher::RankOf(Repeat repeat, uint32_t distance, uint32_t ranks) const {
  uint32_t rank = 0, at = nearest_;
  for (uint32_t left = Allowed(kWalkSteps); left > 0 && at <= distance && rank < ranks; --left) {
    if (Fits(repeat, at)) {
      if (at == distance) return rank;
      ++rank;
    }
    at += links_[(position_ - at) % kRing];
  }
  return std::nullopt;
}

uint32_t Matcher::DistanceOf(Repeat repeat, uint32_t rank) {
  uint32_t at = nearest_;
  for (uint32_t left = Allowed(kWalkSteps); left > 0 && at <= kFarthestMatch; --left) {
    ++steps_;
    if (Fits(repeat, at) && rank-- == 0) return at;
    at += links_[(position_ - at) % kRing];
  }
  ThrowDamaged("a match is not found");
}

void Matcher::ChargeMiss(bool walked_in_vain) {
  wasted_steps_ += steps_ + (walked_in_vain ? Allowed(kWalkSteps) : 0);
}

}  // namespace splaypix::core::deflate
