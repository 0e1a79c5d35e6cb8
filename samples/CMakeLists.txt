# Builds alone against an installed Splaypix:
#   cmake -S samples -B build-samples && cmake --build build-samples
# With -DSPLAYPIX_GIT_URL=... it fetches and builds the library instead.
cmake_minimum_required(VERSION 3.22)
project(splaypix_samples C CXX)
set(CMAKE_CXX_STANDARD 17)

if(SPLAYPIX_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(splaypix GIT_REPOSITORY "${SPLAYPIX_GIT_URL}" GIT_TAG origin/HEAD)
  FetchContent_MakeAvailable(splaypix)
elseif(NOT TARGET splaypix::splaypix)
  find_package(splaypix 1.0 REQUIRED)
endif()

add_executable(decode_to_ppm decode_to_ppm.c)
target_link_libraries(decode_to_ppm PRIVATE splaypix::decoder)

add_executable(encode_gradient encode_gradient.cc)
target_link_libraries(encode_gradient PRIVATE splaypix::static)

# Where OpenCV's own package file is installed, find_package(OpenCV) does the same.
find_path(OPENCV_HEADERS opencv2/imgcodecs.hpp PATH_SUFFIXES opencv4)
if(OPENCV_HEADERS)
  add_executable(opencv_edges opencv_edges.cc)
  target_include_directories(opencv_edges SYSTEM PRIVATE "${OPENCV_HEADERS}")
  target_link_libraries(opencv_edges PRIVATE splaypix::splaypix opencv_core opencv_imgproc
                                             opencv_imgcodecs)
else()
  message(STATUS "Leaving out opencv_edges, which needs libopencv-imgcodecs-dev")
endif()
