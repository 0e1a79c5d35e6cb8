target_sources(splaypix_core PRIVATE hilbert.cc)
