# Turns on the project's warnings for a target built from our source.
function(splaypix_warnings target)
  if(NOT MSVC)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow
                                             $<$<BOOL:${SPLAYPIX_WERROR}>:-Werror>)
  endif()
endfunction()

# Compiles a data file into splaypix_core, as `std::span<const uint8_t> splaypix::core::NAME()`.
# With DEFLATED_INTO TARGET it goes into that target instead, and is inflated on first use.
function(splaypix_embed name data_file)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" DEFLATED_INTO "")
  set(target splaypix_core)
  if(arg_DEFLATED_INTO)
    set(target ${arg_DEFLATED_INTO})
  endif()
  cmake_path(ABSOLUTE_PATH data_file)
  set(source "${CMAKE_CURRENT_BINARY_DIR}/${name}.cc")
  set(script "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/Embed.cmake")
  add_custom_command(
    OUTPUT "${source}"
    COMMAND "${CMAKE_COMMAND}" "-DNAME=${name}" "-DINPUT=${data_file}" "-DOUTPUT=${source}"
            "-DDEFLATE=${arg_DEFLATED_INTO}" "-DMSVC=${MSVC}" -P "${script}"
    DEPENDS "${data_file}" "${script}"
    VERBATIM)
  add_custom_target(${target}_embed_${name} DEPENDS "${source}")
  add_dependencies(${target} ${target}_embed_${name})
  target_sources(${target} PRIVATE "${source}")
endfunction()
