target_sources(splaypix_core PRIVATE hilbert.cc neighbourhood.cc)
