target_sources(splaypix_core PRIVATE block_codec.cc photo_tiles.cc tile_choice.cc tile_survey.cc)
