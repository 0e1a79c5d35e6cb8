#include "formats/exact/pieces/text_rows.h"

#include <array>
#include <charconv>
#include <string>
#include <unordered_map>
#include <vector>

#include "formats/exact/adaptive.h"
#include "formats/other_formats/common/text.h"

namespace splaypix::core {
namespace {

// What a writer goes by when it breaks a line.
enum class LineRule : uint8_t { kWouldOverflow, kHasOverflowed, kCountsSamples };

struct Number {
  std::string_view digits;
  bool starts_pixel, starts_row;
};

template <typename Visit>
void ForEachNumber(ConstPixelView pixels, bool inverted, const Visit& visit) {
  std::array<char, 8> text{};
  for (uint32_t y = 0; y < pixels.height; ++y) {
    for (uint32_t x = 0; x < pixels.width; ++x) {
      for (int channel = 0; channel < pixels.format.channels; ++channel) {
        const uint32_t sample = pixels.Sample(x, y, channel);
        const uint32_t value = inverted ? pixels.format.maxval - sample : sample;
        const char* end = std::to_chars(text.data(), text.data() + text.size(), value).ptr;
        visit(Number{{text.data(), end}, channel == 0, channel == 0 && x == 0});
      }
    }
  }
}

// Codes which gap comes before each number. Gaps are numbered as they first appear.
template <typename Coder>
class GapModel {
 public:
  GapModel(Coder& coder, LineRule rule)
      : coder_(coder), rule_(static_cast<LineRule>(coder.CodeRaw(static_cast<int>(rule), 2))) {
    if (rule_ > LineRule::kCountsSamples) ThrowDamaged("it has an unknown rule for lines");
  }

  // Gives the gap's number in the list of those that break the line, or of those that do not.
  std::pair<bool, size_t> Code(const Number& number, bool breaks, size_t index) {
    const size_t place = number.starts_row ? 2 : number.starts_pixel ? 1 : 0;
    const size_t measure = rule_ == LineRule::kCountsSamples   ? samples_
                           : rule_ == LineRule::kHasOverflowed ? column_
                                                               : column_ + number.digits.size();
    breaks = breaks_[place][std::min(measure, kMeasures - 1)].Code(coder_, breaks, any_break_);
    if (breaks) column_ = samples_ = 0;
    const size_t context = (place * 2 + (breaks ? 1 : 0)) * kMostDigits + number.digits.size() - 1;
    // As a rule it is the same as last time. Otherwise 0 stands for a new one.
    size_t& known = known_[breaks];
    size_t& last = last_[context];
    if (known == 0 || !same_[context].Code(coder_, index == last)) {
      const size_t coded = index_.Code(coder_, index == known ? 0 : index + 1, known);
      last = coded == 0 ? known++ : coded - 1;
    }
    return {breaks, last};
  }

  // The text of a new gap. The decoder hands each byte to `take`.
  template <typename Take>
  void CodeText(std::string_view text, const Take& take) {
    const uint64_t size = size_.Code(coder_, text.size(), UINT32_MAX);
    for (uint64_t i = 0; i < size; ++i) {
      take(byte_.Code(coder_, Coder::kEncodes ? static_cast<uint8_t>(text[i]) : 0, 255));
    }
  }

  void Advance(size_t characters) { column_ += characters, ++samples_; }

 private:
  static constexpr size_t kMeasures = 256, kMostDigits = 5, kContexts = 3 * 2 * kMostDigits;

  Coder& coder_;
  LineRule rule_;
  size_t column_ = 0, samples_ = 0;  // of the line so far
  std::array<size_t, 2> known_{};
  std::array<size_t, kContexts> last_{};
  std::array<std::array<AdaptiveBit, kMeasures>, 3> breaks_;
  AdaptiveBit any_break_;
  std::array<AdaptiveBit, kContexts> same_;
  AdaptiveNumber index_, size_, byte_;
};

// Takes a number off the text, and gives what stands before its last `digits`.
std::string_view TakeGap(std::string_view& text, size_t digits, bool single_digits) {
  const auto is_digit = [&](size_t at) {
    return at < text.size() && text[at] >= '0' && text[at] <= '9';
  };
  size_t end = 0;
  while (end < text.size() && !is_digit(end)) {
    end = text[end] == '#' ? std::min(text.find_first_of("\r\n", end), text.size()) : end + 1;
  }
  const size_t start = end;
  while (is_digit(end) && !(single_digits && end > start)) ++end;
  if (end - start < digits) ThrowDamaged("the text does not hold the samples");
  const std::string_view gap = text.substr(0, end - digits);
  text.remove_prefix(end);
  return gap;
}

Bytes DescribeByRule(ConstPixelView pixels, bool inverted, std::string_view text, LineRule rule) {
  RangeEncoder coder;
  GapModel model(coder, rule);
  std::array<std::unordered_map<std::string_view, size_t>, 2> gaps;
  ForEachNumber(pixels, inverted, [&](const Number& number) {
    const std::string_view gap = TakeGap(text, number.digits.size(), inverted);
    const bool breaks = gap.find_first_of("\r\n") != std::string_view::npos;
    const auto [entry, is_new] = gaps[breaks].try_emplace(gap, gaps[breaks].size());
    model.Code(number, breaks, entry->second);
    if (is_new) model.CodeText(gap, [](uint8_t) {});
    model.Advance((breaks ? 0 : gap.size()) + number.digits.size());
  });
  return coder.Finish();
}

}  // namespace

Bytes DescribeSpacing(ConstPixelView pixels, bool inverted, ByteSpan text) {
  // The rules are tried on the first rows.
  constexpr size_t kTrialPixels = 1 << 15;
  ConstPixelView trial = pixels;
  trial.height = std::min<size_t>(pixels.height, kTrialPixels / pixels.width + 1);
  LineRule best = LineRule::kWouldOverflow;
  size_t best_size = SIZE_MAX;
  for (const LineRule rule :
       {LineRule::kWouldOverflow, LineRule::kHasOverflowed, LineRule::kCountsSamples}) {
    const size_t size = DescribeByRule(trial, inverted, TextOf(text), rule).size();
    if (size < best_size) best = rule, best_size = size;
  }
  return DescribeByRule(pixels, inverted, TextOf(text), best);
}

void WriteTextRows(ConstPixelView pixels, bool inverted, ByteSpan spacing, const ByteSink& sink) {
  RangeDecoder coder(spacing);
  GapModel model(coder, {});
  std::array<std::vector<Bytes>, 2> gaps;
  ForEachNumber(pixels, inverted, [&](const Number& number) {
    const auto [breaks, index] = model.Code(number, false, 0);
    std::vector<Bytes>& known = gaps[breaks];
    if (index < known.size()) {
      sink(known[index]);
    } else {
      Bytes& gap = known.emplace_back();
      model.CodeText({}, [&](uint8_t byte) {
        sink({&byte, 1});  // which sets the limit
        gap.push_back(byte);
      });
    }
    sink(BytesOf(number.digits));
    model.Advance((breaks ? 0 : known[index].size()) + number.digits.size());
  });
}

}  // namespace splaypix::core
