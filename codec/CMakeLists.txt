target_sources(splaypix_core PRIVATE base/host_process.cc base/sample_range.cc base/simd.cc base/workers.cc)

foreach(part entropy planes transforms photo drawn block bands frames classic)
  add_subdirectory(${part})
endforeach()
