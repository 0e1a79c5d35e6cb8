#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace splaypix::bench_files {

struct Cost {
  double seconds = 0;
  uint64_t peak_bytes = 0;  // resident; never less than the caller's own peak
};

// Runs the spz command that lies beside this program, with --quiet and --force. Throws unless it
// succeeds.
Cost RunSpz(std::vector<std::string> words, int threads);

// Every time is the least of this many.
inline constexpr int kRounds = 3;

}  // namespace splaypix::bench_files
