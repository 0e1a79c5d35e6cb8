find_package(TIFF 4.5)
find_package(ZLIB REQUIRED)
if(NOT TARGET spz)
  return()
endif()

splaypix_test(
  tiff_test
  SOURCES command_test.cc reference.cc refusals_test.cc samples_test.cc tags_test.cc
  LIBRARIES splaypix_clips splaypix_shell ZLIB::ZLIB)
target_compile_definitions(tiff_test PRIVATE GOLDEN_FOLDER="${PROJECT_SOURCE_DIR}/tests/golden/exact")
if(TIFF_FOUND)
  target_sources(tiff_test PRIVATE compression_test.cc)
  target_link_libraries(tiff_test PRIVATE TIFF::TIFF)
endif()
# Optimising the fixtures' tables would take longer than the tests.
target_compile_options(tiff_test PRIVATE -O0)
