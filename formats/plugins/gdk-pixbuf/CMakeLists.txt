install(FILES splaypix-mime.xml DESTINATION "${CMAKE_INSTALL_DATADIR}/mime/packages")

pkg_check_modules(PIXBUF QUIET IMPORTED_TARGET gdk-pixbuf-2.0)
if(NOT PIXBUF_FOUND)
  splaypix_leave_out("the gdk-pixbuf loader" libgdk-pixbuf-2.0-dev)
  return()
endif()
add_library(pixbufloader-splaypix MODULE animation.c loader.c)
target_link_libraries(pixbufloader-splaypix PRIVATE splaypix::splaypix PkgConfig::PIXBUF)
splaypix_warnings(pixbufloader-splaypix)

pkg_get_variable(loaders gdk-pixbuf-2.0 gdk_pixbuf_moduledir)
cmake_path(RELATIVE_PATH loaders BASE_DIRECTORY "${PIXBUF_PREFIX}")
splaypix_install_client(pixbufloader-splaypix "${loaders}" gdk-pixbuf)
install(FILES splaypix.thumbnailer DESTINATION "${CMAKE_INSTALL_DATADIR}/thumbnailers"
        COMPONENT gdk-pixbuf)
