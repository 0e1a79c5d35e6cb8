// What the codec uses of C++20 and Emscripten 3.1.6's library lacks. Included before every source.
#pragma once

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
