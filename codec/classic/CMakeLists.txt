target_sources(
  splaypix_core
  PRIVATE arith_coder.cc
          classic_image.cc
          coders.cc
          huffman_coder.cc
          interval_coder.cc
          mtf_coder.cc
          mtf_words_coder.cc
          positions.cc
          splay_arith_coder.cc
          splay_coder.cc
          splay_ordered_coder.cc
          verhoeff_coder.cc
          vitter_coder.cc
          word_list.cc)
