// Codes a block by a given transform. Each function asks an InnerCoder for its inner blocks, and
// the result borrows the block's palette but not its pixels.
#pragma once

#include <functional>
#include <span>

#include "codec/block/coded_block.h"
#include "codec/transforms/differences.h"
#include "codec/transforms/enlargement.h"
#include "codec/transforms/jfif_search.h"

namespace splaypix::core {

using InnerCoder = std::function<CodedBlock(ConstPixelView, PaletteSpan)>;

// Where insets overlap, the earlier one has the pixels. Their areas add up to at most the block's.
CodedBlock CodeInsets(ConstPixelView block, PaletteSpan palette, std::span<const Rect> insets,
                      const InnerCoder& code_inner);

CodedBlock CodeEnlarged(ConstPixelView block, PaletteSpan palette, const Enlargement& enlargement,
                        const InnerCoder& code_inner);

// It is exact whatever the guess. The coders may be called on several threads at once.
CodedBlock CodeJfif(ConstPixelView block, JfifGuess guess, const InnerCoder& code_plane,
                    const InnerCoder& code_corrections, Workers& workers);

CodedBlock CodeDifferences(ConstPixelView block, Lags lags, const InnerCoder& code_inner);

}  // namespace splaypix::core
