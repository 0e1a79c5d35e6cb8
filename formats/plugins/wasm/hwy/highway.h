// Stands before Highway's header of this name. Highway 1.0.3 looks up bytes with a loop of sixteen
// branches on WebAssembly, for the sake of engines that have long had i8x16.swizzle. These
// overloads win over its templates, also inside its own operations.
#include_next <hwy/highway.h>

#ifndef SPLAYPIX_WASM_SWIZZLE
#define SPLAYPIX_WASM_SWIZZLE(name, Lane)                            \
  HWY_API Vec128<Lane> name(Vec128<Lane> bytes, Vec128<Lane> from) { \
    return {wasm_i8x16_swizzle(bytes.raw, from.raw)};                \
  }

namespace hwy::HWY_NAMESPACE {
SPLAYPIX_WASM_SWIZZLE(TableLookupBytes, uint8_t)
SPLAYPIX_WASM_SWIZZLE(TableLookupBytes, int8_t)
SPLAYPIX_WASM_SWIZZLE(TableLookupBytes, int16_t)
SPLAYPIX_WASM_SWIZZLE(TableLookupBytesOr0, uint8_t)
}  // namespace hwy::HWY_NAMESPACE
#endif
