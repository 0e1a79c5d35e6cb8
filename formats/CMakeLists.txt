add_subdirectory(spz)
