# The npm package, in wasm/package of the build tree. A native build gets it by building the project
# once more, with Emscripten.
if(NOT EMSCRIPTEN)
  option(SPLAYPIX_WASM "Build the WebAssembly decoder by default, not only as target splaypix_wasm"
         ${SPLAYPIX_TESTS})
  find_program(SPLAYPIX_EMCMAKE emcmake)
  find_path(SPLAYPIX_STB_HEADERS stb_image.h PATH_SUFFIXES stb)
  if(NOT SPLAYPIX_EMCMAKE OR NOT SPLAYPIX_STB_HEADERS)
    splaypix_leave_out("the WebAssembly decoder" "emscripten and libstb-dev")
    return()
  endif()

  # Emscripten must see these headers, but not the C library's that lie beside them.
  find_path(SPLAYPIX_HWY_HEADERS hwy/highway.h HINTS ${HWY_INCLUDE_DIRS} REQUIRED)
  find_path(SPLAYPIX_XXHASH_HEADERS xxhash.h HINTS ${XXHASH_INCLUDE_DIRS} REQUIRED)
  set(headers "${CMAKE_CURRENT_BINARY_DIR}/headers")
  file(MAKE_DIRECTORY "${headers}")
  file(CREATE_LINK "${SPLAYPIX_HWY_HEADERS}/hwy" "${headers}/hwy" SYMBOLIC)
  file(CREATE_LINK "${SPLAYPIX_XXHASH_HEADERS}/xxhash.h" "${headers}/xxhash.h" SYMBOLIC)
  file(CREATE_LINK "${SPLAYPIX_STB_HEADERS}/stb_image.h" "${headers}/stb_image.h" SYMBOLIC)

  if(SPLAYPIX_WASM)
    set(by_default ALL)
  endif()
  set(tree "${PROJECT_BINARY_DIR}/wasm")
  add_custom_command(
    OUTPUT "${tree}/CMakeCache.txt"
    COMMAND "${SPLAYPIX_EMCMAKE}" "${CMAKE_COMMAND}" -S "${PROJECT_SOURCE_DIR}" -B "${tree}" -G
            "${CMAKE_GENERATOR}" -DSPLAYPIX_TOOLS=OFF "-DSPLAYPIX_WASM_HEADERS=${headers}"
    VERBATIM)
  add_custom_target(
    splaypix_wasm ${by_default}
    COMMAND "${CMAKE_COMMAND}" --build "${tree}" --parallel 1
    DEPENDS "${tree}/CMakeCache.txt"
    VERBATIM)
  return()
endif()

set(code_options -msimd128 -fwasm-exceptions)
target_sources(splaypix_core PRIVATE "${PROJECT_SOURCE_DIR}/formats/container/inflate_with_stb.cc")
target_include_directories(splaypix_core SYSTEM PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}"
                                                       "${SPLAYPIX_WASM_HEADERS}")
target_compile_options(splaypix_core PUBLIC ${code_options})
# The codec bounds each 64-bit count before it becomes a size_t, which here has 32 bits.
target_compile_options(splaypix_core PUBLIC -Wno-c++11-narrowing)
target_compile_definitions(splaypix_core PUBLIC HWY_COMPILE_ONLY_STATIC)

function(set_on_sources pattern)
  get_target_property(sources splaypix_core SOURCES)
  list(FILTER sources INCLUDE REGEX "${pattern}")
  set_source_files_properties(${sources} TARGET_DIRECTORY splaypix_core PROPERTIES ${ARGN})
endfunction()

# A page waits for every byte, so only the kernels of the usual files are compiled for speed.
target_compile_options(splaypix_core PRIVATE -Os)
set_on_sources("/(colour_decoder|tile_window|transpose|walk|word_streams)\\.cc$" COMPILE_OPTIONS -O3)
set_on_sources("/(canvas|checksum|holes|jfif_planes|lean_decoder|sample_range|word_coder)\\.cc$"
               COMPILE_OPTIONS -O2)
set_on_sources("/classic/|/(huffman_code|ordered_splay_tree|vitter_tree)\\.cc$" COMPILE_OPTIONS -Oz)
# No call from the modules reaches these, so they need not be compiled.
set_on_sources("/tuning/|(_choice|_encoder|_search|_survey|writers?)\\.cc$" HEADER_FILE_ONLY ON)
set_target_properties(splaypix_encoding PROPERTIES EXCLUDE_FROM_ALL ON)

set(package "${PROJECT_BINARY_DIR}/package")

# FILE.wasm, without Emscripten's generated JavaScript: index.js calls the C interface itself.
function(add_module target file)
  set(exports malloc free splaypix_open splaypix_close splaypix_image_count splaypix_get_info
              splaypix_get_metadata splaypix_pixel_size splaypix_decode splaypix_open_player
              splaypix_close_player splaypix_frame_count splaypix_play_count splaypix_get_delay
              splaypix_decode_frame ${ARGN})
  list(TRANSFORM exports PREPEND _)
  list(JOIN exports , exports)
  add_executable(${target} $<TARGET_OBJECTS:splaypix_decoding>)
  target_link_libraries(${target} PRIVATE splaypix_core)
  target_link_options(
    ${target} PRIVATE ${code_options} --no-entry -sSTANDALONE_WASM -sEXPORTED_FUNCTIONS=${exports}
    -sALLOW_MEMORY_GROWTH -sINITIAL_MEMORY=4MB -sTOTAL_STACK=1MB -sMALLOC=dlmalloc)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${file} SUFFIX .wasm LINKER_LANGUAGE CXX
                                             RUNTIME_OUTPUT_DIRECTORY "${package}")
endfunction()

# Programs that name a module themselves have only this one, so it holds everything.
add_module(splaypix_module splaypix)

set(max_model "${PROJECT_SOURCE_DIR}/codec/photo/models/2.model")
file(SIZE "${max_model}" max_model_bytes)
add_module(splaypix_core_module splaypix-core splaypix_missed_max_model splaypix_set_max_model
           splaypix_may_miss_max_model)
target_sources(splaypix_core_module PRIVATE max_model.cc)
target_include_directories(splaypix_core_module PRIVATE "${PROJECT_SOURCE_DIR}/include")
target_compile_definitions(splaypix_core_module PRIVATE SPLAYPIX_MAX_MODEL_BYTES=${max_model_bytes})

set(derived "${package}/splaypix-max.wasm" "${package}/splaypix-relaxed.wasm")
add_custom_command(
  OUTPUT ${derived}
  COMMAND node "${CMAKE_CURRENT_SOURCE_DIR}/derive.mjs" "${CMAKE_OBJDUMP}" "${max_model}" "${package}"
  DEPENDS splaypix_core_module derive.mjs
  VERBATIM)
add_custom_target(splaypix_derived_modules ALL DEPENDS ${derived})

foreach(file index.js index.d.ts index.html page.js)
  configure_file(package/${file} "${package}/${file}" COPYONLY)
endforeach()
foreach(file LICENSE NOTICE.md)
  configure_file("${PROJECT_SOURCE_DIR}/${file}" "${package}/${file}" COPYONLY)
endforeach()
configure_file(package/package.json.in "${package}/package.json" @ONLY)
