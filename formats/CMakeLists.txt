add_subdirectory(spz)
if(SPLAYPIX_TOOLS OR SPLAYPIX_TESTS)
  include(Formats.cmake)
endif()
