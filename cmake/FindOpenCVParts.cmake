# Finds OpenCV's modules one by one, as the targets OpenCVParts::MODULE. Debian ships OpenCV's own
# package file only with the whole of OpenCV, which is many times what we need.
include(FindPackageHandleStandardArgs)

find_path(OpenCVParts_INCLUDE_DIR opencv2/core.hpp PATH_SUFFIXES opencv4)
foreach(part IN LISTS OpenCVParts_FIND_COMPONENTS)
  find_library(OpenCVParts_${part}_LIBRARY opencv_${part})
  if(OpenCVParts_${part}_LIBRARY AND EXISTS "${OpenCVParts_INCLUDE_DIR}/opencv2/${part}.hpp")
    set(OpenCVParts_${part}_FOUND TRUE)
    if(NOT TARGET OpenCVParts::${part})
      add_library(OpenCVParts::${part} UNKNOWN IMPORTED)
      set_target_properties(
        OpenCVParts::${part} PROPERTIES IMPORTED_LOCATION "${OpenCVParts_${part}_LIBRARY}"
                                        INTERFACE_INCLUDE_DIRECTORIES "${OpenCVParts_INCLUDE_DIR}")
    endif()
  endif()
endforeach()
find_package_handle_standard_args(OpenCVParts REQUIRED_VARS OpenCVParts_INCLUDE_DIR HANDLE_COMPONENTS)
