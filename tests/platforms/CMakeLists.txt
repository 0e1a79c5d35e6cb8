# `windows` runs the first. The second is built here only to be linted; see Cross.cmake.
if(TARGET spz AND NOT CMAKE_BUILD_TYPE STREQUAL Sanitize)
  add_executable(windows_test EXCLUDE_FROM_ALL windows_test.cc)
  target_link_libraries(windows_test PRIVATE splaypix_shell GTest::gmock GTest::gtest_main)
  target_compile_options(windows_test PRIVATE -O0)

  add_library(checksums_test OBJECT EXCLUDE_FROM_ALL checksums_test.cc)
  target_link_libraries(checksums_test PRIVATE splaypix_core)
  target_compile_definitions(checksums_test PRIVATE GOLDEN_FOLDER="")
endif()
