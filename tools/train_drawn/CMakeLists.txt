add_executable(train_drawn codebook_fitting.cc fitting.cc main.cc)
target_link_libraries(train_drawn PRIVATE splaypix_tool_files)
splaypix_warnings(train_drawn)
