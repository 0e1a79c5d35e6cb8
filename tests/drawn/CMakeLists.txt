splaypix_test(
  drawn_test
  SOURCES drawn_coder_test.cc lean_test.cc repeats_test.cc splay_counts_test.cc ../photo/pictures.cc
  LIBRARIES splaypix_core)
