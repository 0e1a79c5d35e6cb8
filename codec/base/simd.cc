#include "codec/base/simd.h"

#include "codec/base/dispatch.h"

#include <hwy/detect_targets.h>

#include <algorithm>
#include <atomic>
#include <cctype>
#include <vector>

namespace splaypix::core {
namespace {

// The features are those that hwy/ops/set_macros-inl.h lets the compiler use for each target.
bool ProcessorRuns([[maybe_unused]] int64_t target) {
#ifdef __x86_64__
  __builtin_cpu_init();
  const bool sse4 = __builtin_cpu_supports("ssse3") && __builtin_cpu_supports("sse4.1") &&
                    __builtin_cpu_supports("sse4.2");
  const bool avx2 = sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                    __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") &&
                      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512bw");
  if (target == HWY_SSE4) return sse4;
  if (target == HWY_AVX2) return avx2;
  if (target == HWY_AVX3) return avx512;
#endif
  return true;
}

std::atomic<size_t> active_index = 0;

}  // namespace

std::span<const SimdTarget> AvailableTargets() {
  static const std::vector<SimdTarget> kAvailable = [] {
    std::vector<SimdTarget> targets = {{HWY_AVX3, "AVX-512"},
                                       {HWY_AVX2, "AVX2"},
                                       {HWY_SSE4, "SSE4"},
                                       {HWY_NEON, "NEON"},
                                       {HWY_WASM, "WebAssembly SIMD"},
                                       {HWY_SCALAR, "scalar"}};
    std::erase_if(targets, [](const SimdTarget& target) {
      return (target.id & HWY_TARGETS) == 0 || !ProcessorRuns(target.id);
    });
    // Other processors, and other versions of Highway, have baselines that are not named above.
    if (std::none_of(targets.begin(), targets.end(),
                     [](SimdTarget target) { return target.id == HWY_STATIC_TARGET; })) {
      targets.push_back({HWY_STATIC_TARGET, "baseline"});
    }
    return targets;
  }();
  return kAvailable;
}

const SimdTarget& ActiveTarget() { return AvailableTargets()[active_index]; }

bool UseInstructionSet(std::string_view name) {
  const auto lower = [](unsigned char letter) { return std::tolower(letter); };
  const std::span<const SimdTarget> targets = AvailableTargets();
  for (size_t index = 0; index < targets.size(); ++index) {
    const std::string_view own = targets[index].name;
    if (!std::equal(own.begin(), own.end(), name.begin(), name.end(),
                    [&](char a, char b) { return lower(a) == lower(b); })) {
      continue;
    }
    active_index = index;
    return true;
  }
  return false;
}

}  // namespace splaypix::core
