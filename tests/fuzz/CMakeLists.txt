# The sanitize preset sets this, and compiles everything with -fsanitize=fuzzer-no-link.
option(SPLAYPIX_FUZZ "Build the libFuzzer targets (needs clang)" OFF)

# Every test build knows how to compile the targets, for clang-tidy's sake.
add_library(fuzz_targets OBJECT EXCLUDE_FROM_ALL animation_targets.cc container_targets.cc
                                                 exact_targets.cc fuzz_main.cc image_file_targets.cc
                                                 band_targets.cc tiff_targets.cc)
target_link_libraries(fuzz_targets PUBLIC splaypix_exact_sources splaypix_fixtures)
target_compile_definitions(fuzz_targets PRIVATE GOLDEN_FOLDER="${PROJECT_SOURCE_DIR}/tests/golden/files")

if(SPLAYPIX_FUZZ)
  add_executable(fuzz)
  target_link_libraries(fuzz PRIVATE fuzz_targets)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
endif()
