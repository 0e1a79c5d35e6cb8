target_sources(
  splaypix_core
  PRIVATE drawn_coder.cc
          header.cc
          patches/patch_index.cc
          prediction/palette_ranks.cc
          prediction/stencils.cc)
splaypix_embed(DrawnPriors priors.bin)
