pkg_check_modules(MAGICK QUIET IMPORTED_TARGET MagickCore-6.Q16)
if(NOT MAGICK_FOUND)
  splaypix_leave_out("the ImageMagick coder" libmagickcore-6.q16-dev)
  return()
endif()
set(built "${PROJECT_BINARY_DIR}/imagemagick")
add_library(splaypix_imagemagick MODULE coder.c metadata.c pixels.c reader.c writer.c)
target_link_libraries(splaypix_imagemagick PRIVATE splaypix::splaypix PkgConfig::MAGICK)
set_target_properties(
  splaypix_imagemagick PROPERTIES PREFIX "" OUTPUT_NAME spz C_VISIBILITY_PRESET hidden
                                  LIBRARY_OUTPUT_DIRECTORY "${built}")
splaypix_warnings(splaypix_imagemagick)
file(COPY spz.la magic.xml DESTINATION "${built}")

cmake_path(RELATIVE_PATH MAGICK_LIBDIR BASE_DIRECTORY "${MAGICK_PREFIX}" OUTPUT_VARIABLE folder)
string(APPEND folder "/ImageMagick-${MAGICK_VERSION}")
splaypix_install_client(splaypix_imagemagick "${folder}/modules-Q16/coders" imagemagick)
install(FILES spz.la DESTINATION "${folder}/modules-Q16/coders" COMPONENT imagemagick)
# ImageMagick reads this beside its own, which is in /etc.
install(FILES magic.xml DESTINATION "${folder}/config-Q16" COMPONENT imagemagick)
