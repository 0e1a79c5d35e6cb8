#include "codec/transforms/corrections.h"

#include <algorithm>

namespace splaypix::core {
namespace {

constexpr uint32_t kCellSide = 8;
constexpr uint8_t kNoChange = 128;

uint32_t CellsFor(uint32_t pixels) { return (pixels + kCellSide - 1) / kCellSide; }

}  // namespace

Corrections::Corrections(ConstPixelView block)
    : width_(block.width),
      height_(block.height),
      columns_(CellsFor(block.width)),
      format_(block.format) {}

Rect Corrections::Bounds(size_t cell) const {
  return GridCell(cell, columns_, kCellSide, width_, height_);
}

Corrections Corrections::Find(ConstPixelView block, ConstPixelView guess) {
  Corrections corrections(block);
  const size_t count = block.row_bytes(), cell_bytes = kCellSide * block.format.pixel_bytes();
  const Bytes none(cell_bytes);
  for (uint32_t top = 0; top < block.height; top += kCellSide) {
    Bytes wrong_bits(corrections.columns_ * cell_bytes);
    uint8_t* const bits = wrong_bits.data();
    for (uint32_t y = top; y < std::min(top + kCellSide, block.height); ++y) {
      const uint8_t *const wanted = block.Row(y), *const guessed = guess.Row(y);
      for (size_t i = 0; i < count; ++i) bits[i] |= wanted[i] ^ guessed[i];
    }
    for (uint32_t column = 0; column < corrections.columns_; ++column) {
      if (std::memcmp(bits + column * cell_bytes, none.data(), cell_bytes) == 0) continue;
      corrections.cells_.push_back(top / kCellSide * corrections.columns_ + column);
    }
  }
  return corrections;
}

Corrections Corrections::Read(ByteReader& in, ConstPixelView block) {
  Corrections corrections(block);
  const uint32_t cells = corrections.columns_ * CellsFor(block.height);
  uint32_t next = 0;
  for (uint64_t runs = in.Varint(cells); runs > 0; --runs) {
    const uint64_t code = in.Varint(2 * cells);
    const uint64_t first = next + code / 2,
                   end = first + (code % 2 == 0 ? 1 : in.Varint(cells) + 2);
    if (end > cells) ThrowDamaged("a correction lies outside its block");
    for (next = static_cast<uint32_t>(first); next < end; ++next)
      corrections.cells_.push_back(next);
  }
  return corrections;
}

void Corrections::Write(Bytes& out) const {
  Bytes list;
  uint32_t runs = 0, next = 0;
  for (size_t first = 0, length = 0; first < cells_.size(); first += length, ++runs) {
    length = 1;
    while (first + length < cells_.size() && cells_[first + length] == cells_[first] + length) {
      ++length;
    }
    AppendVarint(list, 2 * (cells_[first] - next) + (length > 1 ? 1 : 0));
    if (length > 1) AppendVarint(list, length - 2);
    next = cells_[first + length - 1] + 1;
  }
  AppendVarint(out, runs);
  Append(out, list);
}

PixelBuffer Corrections::MakeInner() const {
  const auto count = static_cast<uint32_t>(cells_.size());
  return {std::min(count, columns_) * kCellSide, (count + columns_ - 1) / columns_ * kCellSide,
          format_};
}

void Corrections::Gather(ConstPixelView block, ConstPixelView guess, PixelView inner) const {
  for (uint32_t y = 0; y < inner.height; ++y)
    std::memset(inner.Row(y), kNoChange, inner.row_bytes());
  for (size_t place = 0; place < cells_.size(); ++place) {
    const Rect cell = Bounds(cells_[place]), slot = Bounds(place);
    const ConstPixelView wanted = block.Crop(cell), guessed = guess.Crop(cell);
    for (uint32_t y = 0; y < cell.height; ++y) {
      std::transform(wanted.Row(y), wanted.Row(y) + wanted.row_bytes(), guessed.Row(y),
                     inner.Pixel(slot.x, slot.y + y),
                     [](uint8_t right, uint8_t wrong) { return right - wrong + kNoChange; });
    }
  }
}

void Corrections::Correct(ConstPixelView inner, PixelView guess) const {
  for (size_t place = 0; place < cells_.size(); ++place) {
    const PixelView cell = guess.Crop(Bounds(cells_[place]));
    const Rect slot = Bounds(place);
    for (uint32_t y = 0; y < cell.height; ++y) {
      uint8_t* const row = cell.Row(y);
      std::transform(row, row + cell.row_bytes(), inner.Pixel(slot.x, slot.y + y), row,
                     [](uint8_t wrong, uint8_t change) { return wrong + change - kNoChange; });
    }
  }
}

}  // namespace splaypix::core
