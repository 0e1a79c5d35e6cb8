# splaypix_core: everything that reads and writes .spz in memory. Each folder adds its own sources.
include(GNUInstallDirs)
include("${CMAKE_CURRENT_LIST_DIR}/Clients.cmake")
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME main)

# Compiles TARGET as a part of the libraries: hidden symbols, and sections that a linker can drop.
function(splaypix_library_code target)
  # Some kernels do exact integer arithmetic in floats, which an embedder's -ffast-math would spoil.
  if(MSVC)
    target_compile_options(${target} PRIVATE /fp:precise /utf-8 /bigobj /constexpr:steps100000000)
  else()
    target_compile_options(${target} PRIVATE -fno-fast-math -ffunction-sections -fdata-sections)
    # A project that embeds us without a build type would otherwise get a codec many times slower.
    target_compile_options(${target} PRIVATE $<$<CONFIG:>:-O2>)
  endif()
  # On Windows, gcc spills wide vectors as if the stack were aligned for them, which it is not.
  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    target_compile_options(${target} PRIVATE -Wa,-muse-unaligned-vector-move)
  endif()
  set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET hidden
                                             VISIBILITY_INLINES_HIDDEN ON)
  if(NOT EMSCRIPTEN)
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  endif()
  splaypix_warnings(${target})
endfunction()

add_library(splaypix_core STATIC)
target_include_directories(splaypix_core PUBLIC "${PROJECT_SOURCE_DIR}")
splaypix_library_code(splaypix_core)
target_compile_definitions(splaypix_core PUBLIC $<$<CONFIG:Sanitize,Debug>:SPLAYPIX_ASSERTIONS>)
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__cpp_lib_smart_ptr_for_overwrite version SPLAYPIX_HAS_CXX20_LIBRARY)
if(NOT SPLAYPIX_HAS_CXX20_LIBRARY)
  target_compile_options(splaypix_core PUBLIC "-include${PROJECT_SOURCE_DIR}/codec/base/library_gaps.h")
endif()

# What runs once for a file, a block or a frame is compiled for size, which shrinks it to a third.
# No loop over pixels belongs in these, nor in what they inline.
set(SPLAYPIX_FOR_SIZE $<$<CONFIG:,Release,RelWithDebInfo>:-Os>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU) # which would then copy rows byte by byte
  list(APPEND SPLAYPIX_FOR_SIZE -fno-builtin-memcpy)
endif()
set(cold_sources
    codec/block/block_decoder.cc
    codec/photo/models/model.cc
    formats/container/colour_record.cc
    formats/container/contents.cc
    formats/container/frame_record.cc
    formats/container/header.cc
    formats/container/metadata_record.cc
    formats/container/player.cc
    formats/container/reader.cc
    formats/container/sections.cc
    formats/container/timeline_record.cc)
set_property(SOURCE ${cold_sources} APPEND PROPERTY COMPILE_OPTIONS ${SPLAYPIX_FOR_SIZE})

if(EMSCRIPTEN)
  return() # formats/plugins/wasm supplies the dependencies.
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(HWY REQUIRED libhwy>=1.0.3)
pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET libdeflate)
pkg_check_modules(XXHASH REQUIRED libxxhash>=0.8)
target_link_libraries(splaypix_core PUBLIC Threads::Threads PRIVATE PkgConfig::DEFLATE)
# Of these two, only the headers are used.
target_include_directories(splaypix_core SYSTEM PUBLIC ${HWY_INCLUDE_DIRS})
target_include_directories(splaypix_core SYSTEM PRIVATE ${XXHASH_INCLUDE_DIRS})

# For whatever holds our code; see StayLoaded() in codec/base/host_process.h.
if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
  set(SPLAYPIX_STAY_LOADED -Wl,-z,nodelete)
endif()

# What a program, also one in C, has to link beside the static library.
set(cxx_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER cxx_runtime INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|m)$")
list(TRANSFORM cxx_runtime PREPEND -l)
set(SPLAYPIX_STATIC_LINK_FLAGS ${DEFLATE_LDFLAGS} ${cxx_runtime} -pthread ${SPLAYPIX_STAY_LOADED})
