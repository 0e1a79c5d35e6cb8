find_package(Qt6 QUIET COMPONENTS Gui)
if(NOT Qt6Gui_FOUND)
  splaypix_leave_out("the Qt plugin" qt6-base-dev)
  return()
endif()
add_library(qsplaypix MODULE plugin.cc)
target_link_libraries(qsplaypix PRIVATE splaypix::splaypix Qt6::Gui)
set_target_properties(
  qsplaypix PROPERTIES AUTOMOC ON CXX_VISIBILITY_PRESET hidden
                       LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/qt/imageformats")
splaypix_warnings(qsplaypix)
splaypix_install_client(qsplaypix "${QT6_INSTALL_PLUGINS}/imageformats" qt6)
