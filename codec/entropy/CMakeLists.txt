target_sources(splaypix_core PRIVATE huffman_code.cc ordered_splay_tree.cc verhoeff.cc vitter_tree.cc)
target_sources(splaypix_core PRIVATE weighed_tree.cc word_code.cc word_coder.cc)
