if(CMAKE_BUILD_TYPE STREQUAL Sanitize)
  return() # It is slow enough as it is.
endif()
find_package(ZLIB REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cc)
splaypix_test(reference_test SOURCES ${sources} ../container/band_pictures.cc ../photo/pictures.cc
              LIBRARIES splaypix_core ZLIB::ZLIB)
target_include_directories(reference_test SYSTEM PRIVATE ${XXHASH_INCLUDE_DIRS})
target_compile_definitions(reference_test PRIVATE SOURCE_ROOT="${PROJECT_SOURCE_DIR}"
                                                  GOLDEN_FOLDER="${PROJECT_SOURCE_DIR}/tests/golden/files")
