#include "formats/c_interface/tile_report.h"

#include "codec/frames/frame_codec.h"
#include "curves/hilbert.h"

namespace splaypix::core {

static_assert(int{kInsetTile} == SPLAYPIX_TRANSFORM_INSET &&
              int{kEnlargedTile} == SPLAYPIX_TRANSFORM_ENLARGED &&
              int{kJfifTile} == SPLAYPIX_TRANSFORM_JFIF &&
              int{kDifferencesTile} == SPLAYPIX_TRANSFORM_DIFFERENCES &&
              int{kBandsTile} == SPLAYPIX_TRANSFORM_BANDS &&
              int{frames::kUnchangedTile} == SPLAYPIX_TRANSFORM_UNCHANGED &&
              int{frames::kMovedTile} == SPLAYPIX_TRANSFORM_MOVED &&
              int{frames::kPredictedTile} == SPLAYPIX_TRANSFORM_PREDICTED);

std::vector<splaypix_tile> DescribeTiles(Rect block, const BlockTrace& trace) {
  std::vector<splaypix_tile> tiles;
  const auto describe = [&](HilbertSquare path) {
    const Point corner = path.TopLeft();
    const size_t index = trace.tiles.TileAt(corner.x, corner.y);
    const TileKind kind = trace.tiles.kinds[index];
    // Drawn tiles lie on the block's one curve, while photo tiles all walk the same way.
    if (kind == TileKind::kPhoto) path = {.entry = corner, .side = kTileSide};
    const uint8_t transforms = trace.tile_transforms.empty() ? 0 : trace.tile_transforms[index];
    // The curve then went through the tiles of another image.
    const bool moved =
        (transforms & (kInsetTile | kEnlargedTile | kBandsTile | frames::kUnchangedTile |
                       frames::kMovedTile | frames::kPredictedTile)) != 0;
    if (kind == TileKind::kOther || moved) path = {.entry = corner, .side = 1};
    const Point exit = path.entry + path.along * (path.side - 1);
    const Rect bounds = trace.tiles.Bounds(index);
    tiles.push_back({{block.x + bounds.x, block.y + bounds.y, bounds.width, bounds.height},
                     kind == TileKind::kPhoto   ? SPLAYPIX_TILE_PHOTO
                     : kind == TileKind::kDrawn ? SPLAYPIX_TILE_DRAWN
                                                : SPLAYPIX_TILE_OTHER,
                     trace.tile_bits[index],
                     block.x + path.entry.x,
                     block.y + path.entry.y,
                     block.x + exit.x,
                     block.y + exit.y,
                     transforms});
  };
  ForEachHilbertSquare(CoveringSquare(block.width, block.height), kTileSide, block.width,
                       block.height, describe);
  return tiles;
}

}  // namespace splaypix::core
