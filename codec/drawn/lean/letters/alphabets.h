// The letters of a lean stream, and the contexts in which they are coded.
//
// Specification: docs/spec/lean-coder.md, "Letters".
#pragma once

#include <array>
#include <cstdint>

#include "codec/drawn/numbers.h"
#include "codec/drawn/priors/contexts.h"

namespace splaypix::core::drawn::lean {

enum class Alphabet : uint8_t { kOp, kPick, kRank, kResidual, kVector };

// Side, surroundings, marks, outlook of a copy. After a vector: is it new.
using SquareContext = Context<5, 16, 16, 4>;
using OpContexts = ContextList<SquareContext, Context<2>>;

// The last escape and whether it was the last pixel, start of a 2×2 square, shape class, detail,
// pattern.
using PlainPick = Context<6, 2, kShapeClasses, 3, kPatterns>;
// The hint's last three misses, shape class, is there much detail, pattern with the hint first.
using HintedPick = Context<8, kShapeClasses, 2, kPatterns>;
using NewRunPick = Context<2, kPatterns>;  // is the nearest the run's colour, pattern
using PickContexts = ContextList<PlainPick, HintedPick, NewRunPick>;

using RankContext = Context<8, 3>;  // contrast, last rank
// Plane or 4 for the green of a shade, roughness, recent errors, place, is the residual 0 barred.
using ResidualContext = Context<5, kRoughnessClasses, 8, 3, 2>;
// For a rank, how the last vector came; then y, x, and x where y is 0.
inline constexpr int kFirstPartContext = 4;
using VectorContexts = ContextList<Context<kFirstPartContext>, Context<3>>;

// Five letters for each pixel, and four for each square.
inline constexpr size_t kMostLettersInTile = 5 * 4096 + 4 * 341;

// Numbers below 8 are letters. Up to 256 each octave has two letters, and from there one; the bits
// that a letter leaves open go raw.
inline constexpr int kNumberLetters = 26;

struct NumberRange {
  uint16_t first;
  uint8_t raw_bits;
};

// Streams hold no letter above 31, even where they are damaged.
inline constexpr std::array<NumberRange, 32> kNumberRanges = [] {
  std::array<NumberRange, 32> ranges{};
  for (int letter = 0, first = 0; letter < kNumberLetters; ++letter) {
    const int raw_bits = letter < 8 ? 0 : letter < 18 ? letter / 2 - 2 : letter - 10;
    ranges[letter] = {static_cast<uint16_t>(first), static_cast<uint8_t>(raw_bits)};
    first += 1 << raw_bits;
  }
  return ranges;
}();

constexpr int LetterOfNumber(uint32_t number) {
  if (number < 8) return static_cast<int>(number);
  const int octave = Octave(number);
  return number < 256 ? 2 * octave - 2 + static_cast<int>(number >> (octave - 2)) : octave + 9;
}

struct AlphabetShape {
  int contexts, letters;
  int codebooks;  // each that a slice uses is a stream to set up
};

// In the order of Alphabet.
inline constexpr std::array kAlphabets{
    AlphabetShape{.contexts = OpContexts::kCount, .letters = 9, .codebooks = 64},
    AlphabetShape{.contexts = PickContexts::kCount, .letters = 7, .codebooks = 96},
    AlphabetShape{.contexts = RankContext::kCount, .letters = kNumberLetters, .codebooks = 16},
    AlphabetShape{.contexts = ResidualContext::kCount, .letters = kNumberLetters, .codebooks = 96},
    AlphabetShape{.contexts = VectorContexts::kCount, .letters = kNumberLetters, .codebooks = 8}};

constexpr AlphabetShape ShapeOf(Alphabet alphabet) {
  return kAlphabets[static_cast<int>(alphabet)];
}

// Contexts and codebooks are also numbered through all the alphabets.
struct Numbering {
  int context = 0, codebook = 0;
};

constexpr Numbering FirstOf(size_t alphabet) {
  Numbering first;
  for (size_t earlier = 0; earlier < alphabet; ++earlier) {
    first.context += kAlphabets[earlier].contexts;
    first.codebook += kAlphabets[earlier].codebooks;
  }
  return first;
}

template <Alphabet kAlphabet>
inline constexpr Numbering kFirstOf = FirstOf(static_cast<size_t>(kAlphabet));
inline constexpr Numbering kAll = FirstOf(kAlphabets.size());

constexpr size_t AlphabetOfContext(int context) {
  size_t alphabet = 0;
  while (context >= kAlphabets[alphabet].contexts) context -= kAlphabets[alphabet++].contexts;
  return alphabet;
}

// `Letters` is a LetterRecorder, a LetterMeter or one of the two decoders. Each has Code(), which
// gives a letter below 32, and CodeRaw(); both return the value, and decoders ignore the one given.
template <Alphabet kAlphabet, typename Letters>
SPLAYPIX_HOT inline uint32_t CodeNumber(Letters& letters, int context, uint32_t number) {
  const int known = Letters::kEncodes ? LetterOfNumber(number) : 0;
  const int letter = letters.template Code<kAlphabet>(context, known);
  // Most residuals are small, and the next plane waits for this one.
  if (kAlphabet == Alphabet::kResidual && letter < 8) return letter;
  const NumberRange range = kNumberRanges[letter];
  return range.first + letters.CodeRaw(number - range.first, range.raw_bits);
}

}  // namespace splaypix::core::drawn::lean
