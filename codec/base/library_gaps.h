// What the codec uses of C++20 and libc++ lacks before version 16, as in Emscripten 3.1 and
// Xcode 14. With such a library it is included before every source.
#pragma once

#include <algorithm>
#include <iterator>
#include <memory>
#include <type_traits>
#include <version>

#ifndef __cpp_lib_smart_ptr_for_overwrite
namespace std {

template <typename Array>
unique_ptr<Array> make_unique_for_overwrite(size_t count) {
  return unique_ptr<Array>(new remove_extent_t<Array>[count]);
}

template <typename Object>
unique_ptr<Object> make_unique_for_overwrite() {
  return unique_ptr<Object>(new Object);
}

}  // namespace std
#endif

#ifndef __cpp_lib_ranges
// Only where the result is the same as that of the algorithm on iterators, or is not used.
#define SPLAYPIX_ON_A_RANGE(algorithm)                                  \
  template <typename Range, typename... Rest>                           \
  constexpr auto algorithm(Range&& range, Rest... rest) {               \
    return std::algorithm(std::begin(range), std::end(range), rest...); \
  }

namespace std::ranges {
SPLAYPIX_ON_A_RANGE(adjacent_find)
SPLAYPIX_ON_A_RANGE(all_of)
SPLAYPIX_ON_A_RANGE(any_of)
SPLAYPIX_ON_A_RANGE(count)
SPLAYPIX_ON_A_RANGE(fill)
SPLAYPIX_ON_A_RANGE(find)
SPLAYPIX_ON_A_RANGE(find_if)
SPLAYPIX_ON_A_RANGE(max_element)
SPLAYPIX_ON_A_RANGE(min_element)
SPLAYPIX_ON_A_RANGE(sort)
SPLAYPIX_ON_A_RANGE(transform)
}  // namespace std::ranges

#undef SPLAYPIX_ON_A_RANGE
#endif
