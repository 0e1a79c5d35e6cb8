# The public libraries. All are linked from the same objects.
foreach(half decoding encoding)
  add_library(splaypix_${half} OBJECT)
  target_include_directories(splaypix_${half} PRIVATE "${PROJECT_SOURCE_DIR}/include")
  target_link_libraries(splaypix_${half} PRIVATE splaypix_core)
  splaypix_library_code(splaypix_${half})
  target_compile_definitions(splaypix_${half} PRIVATE $<$<PLATFORM_ID:Windows>:SPLAYPIX_EXPORTS>)
endforeach()
target_sources(splaypix_decoding PRIVATE boundary.cc decode.cc play.cc row_converter.cc tile_report.cc)
target_compile_definitions(splaypix_decoding PRIVATE SPLAYPIX_VERSION="${PROJECT_VERSION}")
set_property(SOURCE decode.cc play.cc APPEND PROPERTY COMPILE_OPTIONS ${SPLAYPIX_FOR_SIZE})
target_sources(splaypix_encoding PRIVATE encode.cc)
if(EMSCRIPTEN)
  return()
endif()

# Gives TARGET the name splaypix::ALIAS, the file name FILE and the public headers.
function(splaypix_public_library target alias file)
  add_library(splaypix::${alias} ALIAS ${target})
  target_include_directories(
    ${target} INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
                        "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
  set_target_properties(
    ${target}
    PROPERTIES EXPORT_NAME ${alias}
               OUTPUT_NAME ${file}
               LINKER_LANGUAGE CXX
               ARCHIVE_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib"
               LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
endfunction()

add_library(splaypix SHARED $<TARGET_OBJECTS:splaypix_decoding> $<TARGET_OBJECTS:splaypix_encoding>)
splaypix_public_library(splaypix splaypix splaypix)

# The linker drops all that decoding does not reach.
add_library(splaypix_decoder SHARED $<TARGET_OBJECTS:splaypix_decoding>)
splaypix_public_library(splaypix_decoder decoder splaypix_decoder)

include("${PROJECT_SOURCE_DIR}/cmake/Small.cmake")
splaypix_public_library(splaypix_small_decoder small_decoder splaypix_small_decoder)

# The decoders lack a function that the map names. Linkers too old for this flag allow that anyway.
include(CheckLinkerFlag)
check_linker_flag(CXX LINKER:--undefined-version SPLAYPIX_HAS_UNDEFINED_VERSION)
if(SPLAYPIX_HAS_UNDEFINED_VERSION)
  target_link_options(splaypix_decoder PRIVATE LINKER:--undefined-version)
  target_link_options(splaypix_small_decoder PRIVATE LINKER:--undefined-version)
endif()

set(exports "${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
foreach(target splaypix splaypix_decoder splaypix_small_decoder)
  target_link_libraries(${target} PRIVATE splaypix_core ${SPLAYPIX_STAY_LOADED})
  if(APPLE)
    target_link_options(${target} PRIVATE "LINKER:-dead_strip,-exported_symbol,_splaypix_*")
  elseif(MINGW)
    target_link_options(${target} PRIVATE LINKER:--gc-sections)
  elseif(NOT MSVC)
    target_link_options(${target} PRIVATE "LINKER:--gc-sections,--as-needed,--version-script=${exports}")
  endif()
  # The SONAME changes only if a program built against an earlier release would break.
  set_target_properties(${target} PROPERTIES VERSION 0.${PROJECT_VERSION} SOVERSION 0
                                             LINK_DEPENDS "${exports}")
endforeach()

add_library(splaypix_static STATIC $<TARGET_OBJECTS:splaypix_decoding>
                                   $<TARGET_OBJECTS:splaypix_encoding> $<TARGET_OBJECTS:splaypix_core>)
add_dependencies(splaypix_static splaypix_core)
splaypix_public_library(splaypix_static static splaypix)
if(MSVC) # which would give it the name of the DLL's import library
  set_target_properties(splaypix_static PROPERTIES OUTPUT_NAME splaypix_static)
endif()
target_link_libraries(splaypix_static INTERFACE ${SPLAYPIX_STATIC_LINK_FLAGS})
