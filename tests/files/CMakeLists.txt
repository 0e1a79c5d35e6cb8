find_package(JPEG REQUIRED)
find_package(PNG REQUIRED)

add_library(splaypix_fixtures STATIC fixtures.cc tiff_fixtures.cc)
target_link_libraries(
  splaypix_fixtures
  PUBLIC splaypix_formats
  PRIVATE JPEG::JPEG PNG::PNG)
target_compile_options(splaypix_fixtures PRIVATE -O1)

splaypix_test(
  formats_test
  SOURCES convert_test.cc flaws_test.cc netpbm_test.cc other_formats_test.cc png_test.cc
  LIBRARIES splaypix_fixtures)

# The WebAssembly build's Inflate(), compiled for this machine.
find_path(SPLAYPIX_STB_HEADERS stb_image.h PATH_SUFFIXES stb)
if(SPLAYPIX_STB_HEADERS)
  splaypix_test(stb_inflate_test SOURCES stb_inflate_test.cc
                                         "${PROJECT_SOURCE_DIR}/formats/container/inflate_with_stb.cc")
  target_include_directories(stb_inflate_test SYSTEM PRIVATE "${SPLAYPIX_STB_HEADERS}")
endif()

if(TARGET spz)
  add_library(splaypix_shell STATIC shell.cc)
  target_link_libraries(splaypix_shell PUBLIC splaypix_fixtures GTest::gtest)
  target_compile_definitions(splaypix_shell PRIVATE SPZ_FOLDER="$<TARGET_FILE_DIR:spz>"
                                                    SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")
  target_compile_options(splaypix_shell PRIVATE -O1)
  add_dependencies(splaypix_shell spz)

  splaypix_test(
    command_test
    SOURCES archive_test.cc command_test.cc folders_test.cc interface_test.cc safety_test.cc
    LIBRARIES splaypix_command splaypix_shell)
endif()
