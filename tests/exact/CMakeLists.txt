find_package(ZLIB REQUIRED)
set(folder GOLDEN_FOLDER="${PROJECT_SOURCE_DIR}/tests/golden/exact")

add_library(splaypix_exact_sources STATIC sources.cc)
target_link_libraries(splaypix_exact_sources PUBLIC splaypix_clips ZLIB::ZLIB PkgConfig::DEFLATE)
target_compile_options(splaypix_exact_sources PRIVATE -O1)

splaypix_test(
  exact_test
  SOURCES deflate_test.cc record_test.cc reference/deflate.cc reference/pieces.cc
  LIBRARIES splaypix_exact_sources)
target_include_directories(exact_test SYSTEM PRIVATE ${XXHASH_INCLUDE_DIRS})
target_compile_definitions(exact_test PRIVATE ${folder})

add_executable(add_exact_golden EXCLUDE_FROM_ALL add_exact_golden.cc)
target_link_libraries(add_exact_golden PRIVATE splaypix_exact_sources)
target_compile_definitions(add_exact_golden PRIVATE ${folder})
target_compile_options(add_exact_golden PRIVATE -O1)
