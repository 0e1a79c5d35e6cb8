cmake_minimum_required(VERSION 3.22)
project(
  splaypix
  VERSION 1.1.0
  DESCRIPTION "Lossless image codec: splay trees along a Hilbert curve"
  LANGUAGES C CXX)

option(SPLAYPIX_TOOLS "Build the spz command and the other programs" ${PROJECT_IS_TOP_LEVEL})
option(SPLAYPIX_PLUGINS "Build the viewer and the plugins whose hosts are installed"
       ${PROJECT_IS_TOP_LEVEL})
option(SPLAYPIX_INSTALL "Install the libraries and their headers" ${PROJECT_IS_TOP_LEVEL})
option(SPLAYPIX_TESTS "Build the tests" OFF)
option(SPLAYPIX_WERROR "Treat warnings in the source as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

include(cmake/Helpers.cmake)
include(cmake/Core.cmake)

add_subdirectory(curves)
add_subdirectory(codec)
add_subdirectory(formats)
if(SPLAYPIX_TOOLS)
  add_subdirectory(tools)
endif()
if(SPLAYPIX_INSTALL AND NOT EMSCRIPTEN)
  include(cmake/Install.cmake)
endif()
if(SKBUILD OR (SPLAYPIX_TESTS AND SPLAYPIX_PLUGINS AND SPLAYPIX_TOOLS))
  include(cmake/Wheel.cmake)
endif()
if(SPLAYPIX_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/Unity.cmake)
splaypix_join_by_folder("${PROJECT_SOURCE_DIR}")
