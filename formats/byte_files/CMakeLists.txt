target_sources(splaypix_formats PRIVATE byte_file.cc)
