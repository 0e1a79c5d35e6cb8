find_package(PNG REQUIRED)

add_executable(spz-bench-files main.cc png_writing.cc run_spz.cc scale.cc)
target_link_libraries(spz-bench-files PRIVATE splaypix_tool_files PNG::PNG)
target_compile_options(spz-bench-files PRIVATE -O1)
add_dependencies(spz-bench-files spz)
splaypix_warnings(spz-bench-files)
