target_sources(
  splaypix_core
  PRIVATE change_coder.cc
          frame_decoder.cc
          frame_encoder.cc
          holes.cc
          motion.cc
          motion_search.cc
          reference.cc
          slab.cc)
