target_sources(splaypix_core PRIVATE block_codec.cc photo_tiles.cc)
