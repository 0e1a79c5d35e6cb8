target_sources(splaypix_core PRIVATE base/simd.cc base/workers.cc)

foreach(part entropy planes photo drawn block classic)
  add_subdirectory(${part})
endforeach()
