install(FILES splaypix/opencv.hpp DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/splaypix")

find_package(OpenCVParts QUIET COMPONENTS core imgproc imgcodecs)
if(NOT OpenCVParts_FOUND)
  splaypix_leave_out("the OpenCV plugin" libopencv-imgcodecs-dev)
  return()
endif()
add_library(splaypix_opencv INTERFACE)
target_include_directories(splaypix_opencv INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(splaypix_opencv INTERFACE splaypix::splaypix OpenCVParts::core
                                                OpenCVParts::imgproc OpenCVParts::imgcodecs)
