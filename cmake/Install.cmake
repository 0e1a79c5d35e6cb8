# Installs the libraries with their package files for CMake and pkg-config, and describes the .debs.
include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/splaypix")
set(shared_libraries splaypix splaypix_decoder)
if(SPLAYPIX_SMALL_DECODER)
  list(APPEND shared_libraries splaypix_small_decoder)
endif()
install(TARGETS ${shared_libraries} splaypix_static EXPORT splaypix)
install(DIRECTORY include/splaypix TYPE INCLUDE)
install(EXPORT splaypix NAMESPACE splaypix:: FILE splaypixConfig.cmake DESTINATION "${package_dir}")
write_basic_package_version_file(splaypixConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/splaypixConfigVersion.cmake" DESTINATION "${package_dir}")

cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR BASE_DIRECTORY
           "${CMAKE_INSTALL_FULL_LIBDIR}" OUTPUT_VARIABLE libraries_to_headers)
list(JOIN SPLAYPIX_STATIC_LINK_FLAGS " " private_libraries)
foreach(library IN LISTS shared_libraries)
  configure_file(cmake/splaypix.pc.in ${library}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/${library}.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endforeach()

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

install(FILES LICENSE NOTICE.md TYPE DOC)

# One .deb to a component, so that the command does not pull in OpenCV and Qt.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Splaypix project" CACHE STRING "The maintainer that the .debs name")
set(CPACK_PACKAGE_DIRECTORY "${PROJECT_BINARY_DIR}/packages")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS "${PROJECT_BINARY_DIR}/lib")

macro(splaypix_deb component name description)
  set(CPACK_DEBIAN_${component}_PACKAGE_NAME ${name})
  set(CPACK_DEBIAN_${component}_DESCRIPTION "${description}")
  if(NOT "${name}" STREQUAL splaypix)
    set(needs "splaypix (= ${PROJECT_VERSION})" ${ARGN})
    list(JOIN needs ", " CPACK_DEBIAN_${component}_PACKAGE_DEPENDS)
  endif()
endmacro()
splaypix_deb(MAIN splaypix "The spz command, the libraries and their headers.")
splaypix_deb(VIEWER splaypix-viewer "The viewer, spzview.")
splaypix_deb(GDK-PIXBUF splaypix-gdk-pixbuf "The loader and thumbnailer for GTK programs."
             libgdk-pixbuf2.0-bin shared-mime-info)
splaypix_deb(QT6 splaypix-qt6 "The image format plugin for Qt 6.")
splaypix_deb(IMAGEMAGICK splaypix-imagemagick "The coder for ImageMagick 6.")
splaypix_deb(PYTHON python3-splaypix "The Python package, with a Pillow plugin." "python3 (>= 3.9)"
             python3-numpy)
include(CPack)
