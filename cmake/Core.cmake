# splaypix_core: everything that reads and writes .spz in memory. Each folder adds its own sources.
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(HWY REQUIRED IMPORTED_TARGET libhwy>=1.0.3)
pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET libdeflate)
pkg_check_modules(XXHASH REQUIRED libxxhash>=0.8)

add_library(splaypix_core STATIC)
target_include_directories(splaypix_core PUBLIC "${PROJECT_SOURCE_DIR}")
target_link_libraries(splaypix_core PUBLIC PkgConfig::HWY Threads::Threads PRIVATE PkgConfig::DEFLATE)
target_include_directories(splaypix_core SYSTEM PRIVATE ${XXHASH_INCLUDE_DIRS})
target_compile_options(splaypix_core PRIVATE -ffunction-sections -fdata-sections)
set_target_properties(
  splaypix_core PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
                           VISIBILITY_INLINES_HIDDEN ON)
splaypix_warnings(splaypix_core)
