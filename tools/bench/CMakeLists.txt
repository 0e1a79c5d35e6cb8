pkg_check_modules(BENCH_PEERS IMPORTED_TARGET libpng libwebp libjxl libjxl_threads)
find_path(QOI_INCLUDE_DIR qoi.h)
if(NOT BENCH_PEERS_FOUND OR NOT QOI_INCLUDE_DIR)
  message(STATUS "spz-bench is left out: it needs libwebp, libjxl and qoi.h")
  return()
endif()

add_executable(
  spz-bench
  codec.cc
  jxl_codec.cc
  main.cc
  measure.cc
  plot.cc
  png_codec.cc
  qoi_codec.cc
  spz_codec.cc
  webp_codec.cc)
target_include_directories(spz-bench SYSTEM PRIVATE "${QOI_INCLUDE_DIR}")
target_link_libraries(spz-bench PRIVATE splaypix_tool_files PkgConfig::BENCH_PEERS)
splaypix_warnings(spz-bench)
target_compile_definitions(spz-bench PRIVATE SPLAYPIX_BENCH_VERSION="${PROJECT_VERSION}")
