splaypix_test(
  entropy_test SOURCES bit_io_test.cc ordered_splay_tree_test.cc prefix_tree_test.cc
                       verhoeff_test.cc LIBRARIES splaypix_core)
