# The libraries as guests in another's process. These tests replace the allocator, measure stacks and
# read symbols, none of which can be done under the sanitizers.
if(NOT CMAKE_SYSTEM_NAME STREQUAL Linux OR CMAKE_BUILD_TYPE STREQUAL Sanitize)
  return()
endif()

splaypix_test(
  embedding_test
  SOURCES lifetime_test.cc scarcity.cc scarcity_test.cc stack_test.cc workload.cc
  LIBRARIES splaypix::splaypix splaypix_core PkgConfig::DEFLATE ${CMAKE_DL_LIBS})
target_compile_definitions(
  embedding_test
  PRIVATE GOLDEN_FOLDER="${PROJECT_SOURCE_DIR}/tests/golden/files" LIBRARY="$<TARGET_FILE:splaypix>"
          DECODER_LIBRARY="$<TARGET_FILE:splaypix_decoder>")
add_dependencies(embedding_test splaypix_decoder)
