// Codes, marks and the tail to samples. Specification: docs/spec/samples.md, "Rows".
#pragma once

#include <cstdint>
#include <vector>

#include "codec/bands/band_codec.h"
#include "codec/bands/number_map.h"
#include "codec/entropy/bit_io.h"

namespace splaypix::core::bands {

class SampleDecoder {
 public:
  // `maps` serve all the bands, and must outlive the decoder.
  SampleDecoder(const std::vector<NumberMap>& maps, ByteSpan tail, const BandContext& context,
                PixelView block);

  // Row after row, and in each band after band. `marks` may be null.
  void DecodeRow(uint32_t band, uint32_t y, const int32_t* codes, const uint8_t* marks);
  void Finish() { tail_.CheckFinished(); }

 private:
  template <typename Change>
  void ChangeUnmarked(const uint8_t* marks, const Change& change);
  void TurnNumbersToKeys(size_t map_index, const uint8_t* marks);
  void AddGradients(int spare, uint32_t band, uint32_t y, const uint8_t* marks);
  Word MarkedSample(int mark, uint32_t band, uint32_t x, uint32_t y);
  Word WholeSample();

  const std::vector<NumberMap>& maps_;
  const BandContext& context_;
  PixelView block_;
  BitReader tail_;
  std::vector<size_t> map_of_band_;
  std::vector<LatticeMemory> memories_;  // by map
  std::vector<Word> remembered_;
  std::vector<uint64_t> row_;  // numbers, then keys, then samples
  std::vector<Word> above_;
};

}  // namespace splaypix::core::bands
