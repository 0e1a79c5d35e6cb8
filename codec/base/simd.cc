#include "codec/base/simd.h"

#include "codec/base/dispatch.h"

#include <hwy/detect_targets.h>

#include <algorithm>
#include <atomic>
#include <cctype>
#include <vector>

#include "codec/base/made_once.h"

#if HWY_ARCH_X86_64 && defined(_MSC_VER)
#include <intrin.h>
#elif HWY_ARCH_X86_64
#include <cpuid.h>
#endif

namespace splaypix::core {
namespace {

#if HWY_ARCH_X86_64

// __builtin_cpu_supports() would give the library a static constructor.
struct Cpuid {
  explicit Cpuid(uint32_t leaf) {
#ifdef _MSC_VER
    int registers[4];
    __cpuidex(registers, static_cast<int>(leaf), 0);
    eax = registers[0], ebx = registers[1], ecx = registers[2], edx = registers[3];
#else
    __cpuid_count(leaf, 0, eax, ebx, ecx, edx);
#endif
  }
  uint32_t eax, ebx, ecx, edx;
};

// The kinds of register that the operating system saves.
uint32_t SavedRegisters() {
#ifdef _MSC_VER
  return static_cast<uint32_t>(_xgetbv(0));
#else
  uint32_t low = 0;
  __asm__ volatile("xgetbv" : "=a"(low) : "c"(0) : "edx");
  return low;
#endif
}

bool HasBits(uint32_t word, std::initializer_list<int> bits) {
  return std::all_of(bits.begin(), bits.end(), [&](int bit) { return (word >> bit & 1) != 0; });
}

// The features are those that hwy/ops/set_macros-inl.h lets the compiler use for each target.
int64_t TargetsBeyondProcessor() {
  enum { kSsse3 = 9, kFma = 12, kSse41 = 19, kSse42 = 20, kXgetbv = 27, kAvx = 28 };      // leaf 1
  enum { kBmi = 3, kAvx2 = 5, kBmi2 = 8, k512F = 16, k512Dq = 17, k512Bw = 30, k512Vl };  // leaf 7
  enum { kXmm = 1, kYmm = 2, kMasks = 5, kWideZmm = 6, kHighZmm = 7 };
  const uint32_t basic = Cpuid(1).ecx;
  if (!HasBits(basic, {kSsse3, kSse41, kSse42})) return HWY_SSE4 | HWY_AVX2 | HWY_AVX3;
  if (!HasBits(basic, {kFma, kXgetbv, kAvx}) || Cpuid(0).eax < 7) return HWY_AVX2 | HWY_AVX3;
  const uint32_t extended = Cpuid(7).ebx, saved = SavedRegisters();
  if (!HasBits(extended, {kBmi, kAvx2, kBmi2}) || !HasBits(saved, {kXmm, kYmm})) {
    return HWY_AVX2 | HWY_AVX3;
  }
  const bool avx512 = HasBits(extended, {k512F, k512Dq, k512Bw, k512Vl}) &&
                      HasBits(saved, {kMasks, kWideZmm, kHighZmm});
  return avx512 ? 0 : HWY_AVX3;
}

#else

int64_t TargetsBeyondProcessor() { return 0; }

#endif

constinit std::atomic<size_t> active_index = 0;

}  // namespace

std::span<const SimdTarget> AvailableTargets() {
  return Immortal([] {
    std::vector<SimdTarget> targets = {{HWY_AVX3, "AVX-512"},
                                       {HWY_AVX2, "AVX2"},
                                       {HWY_SSE4, "SSE4"},
                                       {HWY_NEON, "NEON"},
                                       {HWY_WASM, "WebAssembly SIMD"},
                                       {HWY_SCALAR, "scalar"}};
    const int64_t usable = HWY_TARGETS & ~TargetsBeyondProcessor();
    std::erase_if(targets, [&](const SimdTarget& target) { return (target.id & usable) == 0; });
    // Other processors, and other versions of Highway, have baselines that are not named above.
    if (std::none_of(targets.begin(), targets.end(),
                     [](SimdTarget target) { return target.id == HWY_STATIC_TARGET; })) {
      targets.push_back({HWY_STATIC_TARGET, "baseline"});
    }
    return targets;
  });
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
