# The libraries as guests in another's process. These tests replace the allocator, measure stacks and
# read symbols, none of which can be done under the sanitizers.
if(NOT CMAKE_SYSTEM_NAME STREQUAL Linux OR CMAKE_BUILD_TYPE STREQUAL Sanitize)
  return()
endif()

add_library(embedding_workload OBJECT workload.cc)
target_include_directories(embedding_workload PUBLIC "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/include")
target_compile_definitions(embedding_workload
                           PUBLIC GOLDEN_FOLDER="${PROJECT_SOURCE_DIR}/tests/golden/files")
target_compile_options(embedding_workload PRIVATE -O1)

splaypix_test(
  embedding_test
  SOURCES lifetime_test.cc scarcity.cc scarcity_test.cc stack_test.cc
  LIBRARIES embedding_workload splaypix::splaypix splaypix_core PkgConfig::DEFLATE ${CMAKE_DL_LIBS})
target_compile_definitions(
  embedding_test PRIVATE LIBRARY="$<TARGET_FILE:splaypix>"
                         SMALL_DECODER="$<TARGET_FILE:splaypix_small_decoder>")
add_dependencies(embedding_test splaypix_small_decoder)

# The small decoder comes first, so the full library only encodes.
splaypix_test(small_decoder_test SOURCES small_decoder_test.cc
              LIBRARIES embedding_workload splaypix::small_decoder splaypix::splaypix splaypix_core)
target_compile_definitions(small_decoder_test
                           PRIVATE SMALL_DECODER="$<TARGET_FILE:splaypix_small_decoder>")
