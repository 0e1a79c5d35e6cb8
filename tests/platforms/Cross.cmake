# The tests that are built for another platform. They need no library for other image files.
set(gtest /usr/src/googletest/googletest CACHE PATH "GoogleTest's source")
add_executable(
  golden_test golden/golden_test.cc platforms/checksums_test.cc ../formats/byte_files/byte_file.cc
              "${gtest}/src/gtest-all.cc" "${gtest}/src/gtest_main.cc")
target_include_directories(golden_test SYSTEM PRIVATE "${gtest}" "${gtest}/include")
target_link_libraries(golden_test PRIVATE splaypix_core)
target_compile_definitions(golden_test
                           PRIVATE GOLDEN_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}/golden/files")
target_compile_options(golden_test PRIVATE -O0)

add_executable(decode_to_ppm ../samples/decode_to_ppm.c)
target_link_libraries(decode_to_ppm PRIVATE splaypix::decoder)
