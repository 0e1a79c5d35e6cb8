# Helpers for the viewer and the plugins, which are optional clients of the shared library.
list(APPEND CMAKE_MODULE_PATH "${CMAKE_CURRENT_LIST_DIR}")

function(splaypix_leave_out part packages)
  message(STATUS "Leaving out ${part}, which needs ${packages}")
endfunction()

# Sets RESULT to the way from the installed folder FOLDER to the libraries. Both may be relative to
# the prefix.
function(splaypix_path_to_libraries result folder)
  cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
  cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_LIBDIR BASE_DIRECTORY "${folder}" OUTPUT_VARIABLE way)
  set(${result} "${way}" PARENT_SCOPE)
endfunction()

# Installs TARGET into FOLDER so that it finds the library under any prefix.
function(splaypix_install_client target folder component)
  splaypix_path_to_libraries(way "${folder}")
  set_target_properties(${target} PROPERTIES INSTALL_RPATH "$ORIGIN/${way}")
  install(TARGETS ${target} DESTINATION "${folder}" COMPONENT ${component})
endfunction()
