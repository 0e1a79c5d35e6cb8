#include "codec/block/transformed_blocks.h"

#include <algorithm>

#include "codec/transforms/corrections.h"

namespace splaypix::core {
namespace {

CodedBlock WrapOne(Bytes header, PixelBuffer image, PaletteSpan palette,
                   const InnerCoder& code_inner) {
  std::vector<CodedBlock> inner;
  inner.push_back(code_inner(image.view(), palette));
  std::vector<PixelBuffer> images;
  images.push_back(std::move(image));
  return {std::move(header), std::move(inner), std::move(images)};
}

// With the colour beside its corner, so that on an even ground no trace of it is left.
void PaintOver(PixelView ground, Rect inset) {
  const uint32_t x = inset.x > 0 ? inset.x - 1 : std::min(inset.width, ground.width - 1);
  const uint32_t y = inset.y > 0 ? inset.y - 1 : std::min(inset.height, ground.height - 1);
  const size_t pixel_bytes = ground.format.pixel_bytes();
  const Bytes colour(ground.Pixel(x, y), ground.Pixel(x, y) + pixel_bytes);
  const PixelView hole = ground.Crop(inset);
  for (uint32_t i = 0; i < hole.width; ++i)
    std::memcpy(hole.Pixel(i, 0), colour.data(), pixel_bytes);
  for (uint32_t i = 1; i < hole.height; ++i)
    std::memcpy(hole.Row(i), hole.Row(0), hole.row_bytes());
}

}  // namespace

CodedBlock CodeInsets(ConstPixelView block, PaletteSpan palette, std::span<const Rect> insets,
                      const InnerCoder& code_inner) {
  std::vector<PixelBuffer> images;
  images.push_back(CopyOfPixels(block));
  const PixelView ground = images[0].view();
  for (const Rect inset : insets) {
    images.push_back(CopyOfPixels(ground.Crop(inset)));
    PaintOver(ground, inset);
  }
  Bytes header{ByteOf(Method::kInsets)};
  AppendVarint(header, insets.size());
  std::vector<CodedBlock> inner;
  inner.push_back(code_inner(ground, palette));
  // The decoder pastes each over those before it.
  for (size_t number = insets.size(); number > 0; --number) {
    const Rect inset = insets[number - 1];
    for (const uint32_t field : {inset.x, inset.y, inset.width - 1, inset.height - 1}) {
      AppendVarint(header, field);
    }
    inner.push_back(code_inner(images[number].view(), palette));
  }
  return {std::move(header), std::move(inner), std::move(images)};
}

CodedBlock CodeEnlarged(ConstPixelView block, PaletteSpan palette, const Enlargement& enlargement,
                        const InnerCoder& code_inner) {
  Bytes header{ByteOf(Method::kEnlarged)};
  enlargement.Write(header);
  PixelBuffer kept = enlargement.MakeInner(block);
  enlargement.Apply(block, kept.view());
  return WrapOne(std::move(header), std::move(kept), palette, code_inner);
}

CodedBlock CodeJfif(ConstPixelView block, JfifGuess guess, const InnerCoder& code_plane,
                    const InnerCoder& code_corrections, Workers& workers) {
  Bytes header{ByteOf(Method::kJfif)};
  guess.sampling.Write(header);
  std::vector<PixelBuffer> images = std::move(guess.planes);
  const size_t plane_count = images.size();
  {
    const PixelBuffer converted(block.width, block.height, block.format);
    ConvertJfifPlanes(guess.sampling, images, converted.view());
    const Corrections corrections = Corrections::Find(block, converted.view());
    corrections.Write(header);
    if (!corrections.empty()) {
      images.push_back(corrections.MakeInner());
      corrections.Gather(block, converted.view(), images.back().view());
    }
  }
  std::vector<std::optional<CodedBlock>> results(images.size());
  workers.ForEach(images.size(), [&](size_t i) {
    results[i] = (i < plane_count ? code_plane : code_corrections)(images[i].view(), {});
  });
  std::vector<CodedBlock> inner;
  for (std::optional<CodedBlock>& result : results) {
    if (result) inner.push_back(std::move(*result));
  }
  return {std::move(header), std::move(inner), std::move(images)};
}

CodedBlock CodeDifferences(ConstPixelView block, Lags lags, const InnerCoder& code_inner) {
  const Differences differences(block, lags);
  Bytes header{ByteOf(Method::kDifferences)};
  differences.Write(header);
  PixelBuffer image(block.width, block.height, differences.InnerFormat());
  differences.Apply(block, image.view());
  return WrapOne(std::move(header), std::move(image), {}, code_inner);
}

}  // namespace splaypix::core
