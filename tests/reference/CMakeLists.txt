splaypix_test(
  reference_test
  SOURCES block.cc container.cc drawn.cc drawn_counting.cc drawn_mixing.cc photo.cc
          reference_test.cc ../photo/pictures.cc
  LIBRARIES splaypix_core)
target_include_directories(reference_test SYSTEM PRIVATE ${XXHASH_INCLUDE_DIRS})
target_compile_definitions(reference_test PRIVATE SOURCE_ROOT="${PROJECT_SOURCE_DIR}"
                                                  GOLDEN_FOLDER="${PROJECT_SOURCE_DIR}/tests/golden/files")
