add_executable(spz-papers main.cc tables.cc)
target_link_libraries(spz-papers PRIVATE splaypix_tool_files)
splaypix_warnings(spz-papers)
