target_sources(splaypix_core PRIVATE verhoeff.cc)
