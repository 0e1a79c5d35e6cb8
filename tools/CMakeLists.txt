add_compile_options($<$<CONFIG:Sanitize>:-fno-sanitize=fuzzer-no-link>) # No fuzzer reaches these.
add_subdirectory(spz)
if(WIN32)
  return() # The rest are for working on Splaypix, which needs Linux.
endif()
if(SPLAYPIX_PLUGINS)
  add_subdirectory(spzview)
endif()
if(SPLAYPIX_TESTS)
  set(CMAKE_UNITY_BUILD ON) # see cmake/Unity.cmake
endif()
add_subdirectory(common)
add_subdirectory(bench)
add_subdirectory(demo)
add_subdirectory(papers)
add_subdirectory(bench_files)
add_subdirectory(train)
add_subdirectory(train_drawn)
add_subdirectory(train_tiles)
