// Which instruction set the kernels run on. Every one gives the same bytes.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace splaypix::core {

struct SimdTarget {
  int64_t id;  // Highway's
  const char* name;
};

// Those that this build has and this processor runs, the widest first.
std::span<const SimdTarget> AvailableTargets();

const SimdTarget& ActiveTarget();
inline const char* InstructionSet() { return ActiveTarget().name; }

// For tests and benchmarks: makes the whole process use the available target of this name, whatever
// its case. Returns false where there is none.
bool UseInstructionSet(std::string_view name);

}  // namespace splaypix::core
