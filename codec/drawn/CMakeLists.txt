target_sources(splaypix_core PRIVATE drawn_coder.cc header.cc palette_ranks.cc patch_index.cc
                                     stencils.cc)
splaypix_embed(DrawnPriors priors.bin)
