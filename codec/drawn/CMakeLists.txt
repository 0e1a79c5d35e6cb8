target_sources(
  splaypix_core
  PRIVATE drawn_coder.cc
          full_decoder.cc
          full_encoder.cc
          header.cc
          lean/lean_decoder.cc
          lean/lean_encoder.cc
          lean/letters/codebooks.cc
          lean/letters/letter_writers.cc
          lean/letters/streamed_letters.cc
          lean/patches/tile_window.cc
          lean/pixels/colour_decoder.cc
          lean/pixels/colour_encoder.cc
          patches/patch_index.cc
          prediction/palette_ranks.cc
          prediction/stencils.cc)
splaypix_embed(DrawnPriors priors.bin)
splaypix_embed(LeanCodebooks lean/lean.bin)
