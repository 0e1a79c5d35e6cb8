target_sources(
  splaypix_core
  PRIVATE checksum.cc
          colour_record.cc
          contents.cc
          header.cc
          metadata.cc
          metadata_record.cc
          reader.cc
          sections.cc
          writer.cc)
if(NOT EMSCRIPTEN) # which has its own Inflate(), and no use for Deflate()
  target_sources(splaypix_core PRIVATE deflate.cc)
endif()
