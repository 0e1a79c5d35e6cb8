# The component "wheel", which pyproject.toml packs and nothing else installs. It needs only the C
# and C++ runtimes of the machine that it is installed on. Included after Install.cmake, so that
# CPack does not hear of it.
set(in_wheel COMPONENT wheel EXCLUDE_FROM_ALL)
set(python "${PROJECT_SOURCE_DIR}/formats/plugins/python")

# The library shares a process with modules that bring their own libdeflate and libstdc++, perhaps
# of other versions. So it holds its own, and hides them.
find_library(SPLAYPIX_STATIC_DEFLATE libdeflate.a HINTS ${DEFLATE_LIBRARY_DIRS})
add_library(splaypix_wheel MODULE $<TARGET_OBJECTS:splaypix_decoding>
                                  $<TARGET_OBJECTS:splaypix_encoding>)
target_link_libraries(splaypix_wheel PRIVATE splaypix_core)
if(SPLAYPIX_STATIC_DEFLATE)
  target_link_libraries(splaypix_wheel PRIVATE "${SPLAYPIX_STATIC_DEFLATE}")
else()
  message(STATUS "The wheel will need the system's libdeflate: libdeflate.a was not found")
endif()
set(exports "${PROJECT_SOURCE_DIR}/formats/c_interface/exports.map")
target_link_options(splaypix_wheel PRIVATE -static-libstdc++ -static-libgcc
                    "LINKER:--gc-sections,--as-needed,--version-script=${exports}")
set_target_properties(
  splaypix_wheel PROPERTIES OUTPUT_NAME splaypix SUFFIX .so.0 LINKER_LANGUAGE CXX
                            LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/wheel")
add_dependencies(splaypix_wheel spz)
install(TARGETS splaypix_wheel DESTINATION splaypix ${in_wheel})
install(DIRECTORY "${python}/splaypix" "${python}/splaypix_command" DESTINATION . ${in_wheel}
        PATTERN __pycache__ EXCLUDE)

# The command has a process to itself, and not all its libraries come as archives. So copies of the
# shared ones lie beside it, under the names that it asks for: a wheel cannot hold links.
install(TARGETS spz DESTINATION splaypix_command ${in_wheel})
install(
  CODE [[
    file(GET_RUNTIME_DEPENDENCIES EXECUTABLES "$<TARGET_FILE:spz>" RESOLVED_DEPENDENCIES_VAR needed
         PRE_EXCLUDE_REGEXES "^ld-linux" "^lib(c|m|dl|rt|pthread|gcc_s|stdc\\+\\+)\\.so")
    foreach(library IN LISTS needed)
      get_filename_component(name "${library}" NAME)
      get_filename_component(file "${library}" REALPATH)
      file(INSTALL "${file}" DESTINATION "${CMAKE_INSTALL_PREFIX}/splaypix_command/lib"
           RENAME "${name}")
    endforeach()
  ]]
  ${in_wheel})
