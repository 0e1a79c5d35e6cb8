target_sources(
  splaypix_core
  PRIVATE block_decoder.cc
          block_encoder.cc
          block_trace.cc
          coded_block.cc
          photo_tiles.cc
          plain_block.cc
          repeats.cc
          tile_choice.cc
          tile_odds.cc
          tile_survey.cc
          transform_choice.cc
          transformed_blocks.cc)
