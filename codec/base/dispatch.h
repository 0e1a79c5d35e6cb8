// Comes before Highway's headers in a file of kernels: sets the targets to compile, and defines
// SPLAYPIX_DISPATCH(Function), the active target's version of a function in HWY_NAMESPACE.
//
// Highway's own dispatcher lives in libhwy, and merely loading version 1.0.3 of that calibrates a
// timer for milliseconds: longer than decoding a folder of icons. So only its headers are used.
#pragma once

#include <hwy/detect_compiler_arch.h>

#include "codec/base/simd.h"

// The kernels need neither these instructions nor these targets. Vectors of no fixed size (SVE,
// RISC-V) cannot be kept in arrays, and the NEON of 32-bit ARM divides only roughly.
#define HWY_DISABLE_PCLMUL_AES
#define HWY_DISABLE_F16C
// A file whose vectors have only 128 bits says so, and AVX-512 then runs its AVX2 kernels.
// The small decoder has AVX2 and the baseline.
#if defined(SPLAYPIX_SMALL) && !defined(__SSE4_2__)
#define SPLAYPIX_UNWANTED_TARGETS (HWY_AVX3 | HWY_SSE4)
#elif defined(SPLAYPIX_NARROW_KERNELS)
#define SPLAYPIX_UNWANTED_TARGETS HWY_AVX3
#else
#define SPLAYPIX_UNWANTED_TARGETS 0
#endif
#define HWY_DISABLED_TARGETS                                                             \
  (HWY_SSSE3 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | \
   (HWY_ARCH_ARM_V7 ? HWY_NEON : 0) | SPLAYPIX_UNWANTED_TARGETS)
// The plain fallback is the one-lane target. The emulated vectors take clang minutes to compile.
#define HWY_BROKEN_EMU128 1
#if !HWY_ARCH_X86_64 && !defined(HWY_COMPILE_ONLY_STATIC)
#define HWY_COMPILE_ONLY_STATIC
#endif

#define SPLAYPIX_DISPATCH(FUNCTION)                                       \
  splaypix::core::ChooseKernel<decltype(&HWY_STATIC_DISPATCH(FUNCTION))>( \
      {{HWY_AVX3, HWY_CHOOSE_AVX3(FUNCTION)},                             \
       {HWY_AVX2, HWY_CHOOSE_AVX2(FUNCTION)},                             \
       {HWY_SSE4, HWY_CHOOSE_SSE4(FUNCTION)}},                            \
      &HWY_STATIC_DISPATCH(FUNCTION))

#include <initializer_list>
#include <utility>

namespace splaypix::core {

template <typename Kernel>
Kernel ChooseKernel(std::initializer_list<std::pair<int64_t, Kernel>> kernels, Kernel baseline) {
  bool runs = false;  // The kernels come widest first, and a processor runs all after its own.
  for (const auto& [target, kernel] : kernels) {
    runs = runs || target == ActiveTarget().id;
    if (runs && kernel != nullptr) return kernel;
  }
  return baseline;
}

}  // namespace splaypix::core
