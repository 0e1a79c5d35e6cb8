// The contexts (Markov states) of the drawn coder. Each is declared here once, by the sizes of its
// parts: the tables of priors take their sizes from these, and a use with the wrong number of parts
// does not compile.
//
// Specification: docs/spec/drawn-coder.md, where a context is written [a, b:7, c:3].
#pragma once

#include <array>
#include <cstddef>

#include "codec/base/assert.h"
#include "codec/drawn/numbers.h"

namespace splaypix::core::drawn {

template <int... kSizes>
struct Context {
  static constexpr int kCount = (kSizes * ...);

  // The context's number, with the parts as its digits. Each part is below its size.
  template <typename... Parts>
  SPLAYPIX_HOT static constexpr int Of(Parts... parts) {
    static_assert(sizeof...(Parts) == sizeof...(kSizes));
    SPLAYPIX_ASSERT(((static_cast<unsigned>(parts) < kSizes) && ...));
    int number = 0;
    ((number = number * kSizes + static_cast<int>(parts)), ...);
    return number;
  }
};

// Several contexts whose entries lie one after another in a table.
template <typename... Contexts>
struct ContextList {
  static constexpr int kCount = (Contexts::kCount + ...);

  // Takes a number in each context, and gives their places in the table.
  static constexpr auto Places(std::array<int, sizeof...(Contexts)> numbers) {
    int start = 0;
    size_t next = 0;
    ((numbers[next++] += start, start += Contexts::kCount), ...);
    return numbers;
  }
};

// The sets of known pixels among the 8 adjacent ones, up to rotation and mirroring.
inline constexpr int kShapes = 51;
inline constexpr int kShapeClasses = 4;
inline constexpr int kPatterns = 15;          // of EqualityPattern()
inline constexpr int kRoughnessClasses = 12;  // of RoughnessClass()

// Patches: side, surroundings, marks, outlook of a copy. After a vector: is it new, outlook.
using OpContext = Context<5, 16, 16, 4>;
using OpAfterVectorContext = Context<2, 4>;
using VectorRankContext = Context<4>;  // how the last vector came
using VectorPartContext = Context<3>;  // y, x, x where y is 0

// Counting: pattern, trust in the hint, last letter, start of a 2×2 square, shape class, detail.
using PickContext = Context<kPatterns, 7, 3, 2, kShapeClasses, 3>;
using RecentRankContext = Context<8, 3>;  // contrast, last rank
using NearRankContext = Context<12>;      // spread of the neighbours
using ShadeContext = Context<12, 8, 4>;   // distance, roughness, last two answers
// Plane, roughness, recent errors, place of the prediction, is the residual 0 barred.
using ResidualContext = Context<4, kRoughnessClasses, 8, 3, 2>;
using PredictorContext = Context<kShapes, 3, 2>;  // shape, roughness, alpha or green

// Mixing, for a colour on offer. `tried` counts the refusals so far.
using OfferByNeighbours = Context<256, kShapeClasses, 4>;  // equal ones, shape class, tried
using OfferByHints = Context<8, 8, 4, 4>;                  // two hints, tried, equal neighbours
using OfferByFollowers = Context<8, 8, 8, 4>;              // three followers, tried
using OfferByGap = Context<16, kRoughnessClasses, 4, 3>;   // gap, roughness, tried, last pixel
using OfferByPlanes = Context<8, 8, 8, 6>;                 // three gaps, roughness
using OfferByHistory = Context<kPatterns, 5, 27>;          // pattern, first equal, last three
using OfferContexts = ContextList<OfferByNeighbours, OfferByHints, OfferByFollowers, OfferByGap,
                                  OfferByPlanes, OfferByHistory>;
using OfferWeightsByPattern = Context<4, kPatterns>;  // tried, pattern
using OfferWeightsByHint = Context<8, 3, 2>;          // hint, last pixel, is it a neighbour
using OfferWeightSets = ContextList<OfferWeightsByPattern, OfferWeightsByHint>;

// Mixing, for a bit of a sample. Each starts with the plane and the bit's place.
using BitByFirstLaw = Context<4, 8, 24, 4>;             // the law's odds, barred sides
using BitByTwoLaws = Context<4, 4, 12, 12>;             // the odds of both
using BitByNeighbours = Context<4, 8, 4, 4, 4>;         // how many below and above, barred sides
using BitByGap = Context<4, 4, kRoughnessClasses, 32>;  // roughness, gap to the prediction
using BitContexts = ContextList<BitByFirstLaw, BitByTwoLaws, BitByNeighbours, BitByGap>;
using BitWeightsByPlace = Context<4, 8>;
using BitWeightsByRoughness = Context<2, 2, kRoughnessClasses>;  // indexed, chroma, roughness
using BitWeightSets = ContextList<BitWeightsByPlace, BitWeightsByRoughness>;

// Two colours.
using InkByNeighbours = Context<kShapes, 256>;  // shape, the nearest eight
using InkByShare = Context<16, 16, 16>;         // share of ink, the nearest four, step
using InkContexts = ContextList<InkByNeighbours, InkByShare>;
using InkWeightsByShape = Context<kShapeClasses, 4>;  // shape class, the nearest two
using InkWeightsByShare = Context<16>;
using InkWeightSets = ContextList<InkWeightsByShape, InkWeightsByShare>;

}  // namespace splaypix::core::drawn
