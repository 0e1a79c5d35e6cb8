# The golden test alone, for `run` to cross-compile. It needs no library for other image files.
cmake_minimum_required(VERSION 3.22)
project(splaypix_golden CXX)
set(CMAKE_CXX_STANDARD 20)
set(root "${PROJECT_SOURCE_DIR}/../../..")

add_subdirectory("${root}" splaypix EXCLUDE_FROM_ALL)
find_package(GTest REQUIRED CONFIG)
add_executable(golden_test ../golden_test.cc "${root}/formats/byte_files/byte_file.cc")
target_link_libraries(golden_test PRIVATE splaypix_core GTest::gtest_main)
target_compile_definitions(golden_test PRIVATE GOLDEN_FOLDER="${PROJECT_SOURCE_DIR}/../files")
