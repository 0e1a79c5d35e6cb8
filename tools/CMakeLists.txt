add_subdirectory(spz)
add_subdirectory(common)
add_subdirectory(bench)
add_subdirectory(demo)
