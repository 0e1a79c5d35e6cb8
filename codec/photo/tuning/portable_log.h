#pragma once

#include <cmath>
#include <numbers>

namespace splaypix::core {

// ln(x) for x above 0, to within 2 × 10^-6. Unlike std::log(), it is the same on every machine.
inline double PortableLog(double x) {
  int octaves = 0;
  const double fraction = std::frexp(x, &octaves);
  // The series of 2 artanh(z).
  const double z = (fraction - 1) / (fraction + 1), square = z * z;
  const double series =
      (((square / 9 + 1.0 / 7) * square + 1.0 / 5) * square + 1.0 / 3) * square + 1;
  return octaves * std::numbers::ln2 + 2 * z * series;
}

}  // namespace splaypix::core
