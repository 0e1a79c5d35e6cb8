if(CMAKE_CROSSCOMPILING)
  include(platforms/Cross.cmake)
  return()
endif()

set(CMAKE_UNITY_BUILD ON) # see cmake/Unity.cmake
find_package(GTest REQUIRED)
include(GoogleTest)

set(SPLAYPIX_CORPUS "" CACHE PATH "The benchmark images; by default $SPLAYPIX_CORPUS")
if(NOT SPLAYPIX_CORPUS)
  set(SPLAYPIX_CORPUS "$ENV{SPLAYPIX_CORPUS}")
endif()
if(NOT SPLAYPIX_CORPUS)
  message(STATUS "The tests on the benchmark images will skip: SPLAYPIX_CORPUS is not set")
endif()

# splaypix_test(NAME SOURCES files... [LIBRARIES targets...]): one GoogleTest program.
function(splaypix_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${arg_SOURCES})
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} GTest::gmock GTest::gtest_main)
  # Tests spend their time in the product; optimising or instrumenting their own code only slows the build.
  target_compile_options(${name} PRIVATE -O1 $<$<CONFIG:Sanitize>:-fno-sanitize=undefined,fuzzer-no-link>)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS "*/CMakeLists.txt")
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory("${folder}")
endforeach()
