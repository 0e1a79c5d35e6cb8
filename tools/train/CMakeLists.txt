find_package(CLI11 2.1 REQUIRED)

add_library(
  splaypix_train STATIC
  gradient.cc
  group_walker.cc
  learner.cc
  priors.cc
  shapes.cc
  tile_source.cc
  weights.cc)
target_link_libraries(splaypix_train PUBLIC splaypix_tool_files)
target_compile_options(splaypix_train PRIVATE -fno-math-errno)
splaypix_warnings(splaypix_train)

add_executable(spz-train main.cc)
target_link_libraries(spz-train PRIVATE splaypix_train CLI11::CLI11)
target_compile_options(spz-train PRIVATE -O0)
splaypix_warnings(spz-train)
