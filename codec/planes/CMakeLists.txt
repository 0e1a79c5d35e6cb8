target_sources(splaypix_core PRIVATE colour_transform.cc near_lossless.cc sample_map.cc value_table.cc)
