#include "curves/hilbert.h"

namespace splaypix::core {

HilbertSquare HilbertSquare::Quarter(int index) const {
  const int half = side / 2;
  switch (index) {
    case 0:
      return {entry, across, along, half};
    case 1:
      return {entry + across * half, along, across, half};
    case 2:
      return {entry + (along + across) * half, along, across, half};
    default:
      return {entry + along * (side - 1) + across * (half - 1), across * -1, along * -1, half};
  }
}

Point HilbertSquare::At(uint64_t step) const {
  HilbertSquare square = *this;
  for (int shift = 2 * std::countr_zero(static_cast<unsigned>(side)); shift > 0;) {
    shift -= 2;
    square = square.Quarter(static_cast<int>(step >> shift & 3));
  }
  return square.entry;
}

}  // namespace splaypix::core
