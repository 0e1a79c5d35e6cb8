target_sources(
  splaypix_core
  PRIVATE checksum.cc
          colour_record.cc
          contents.cc
          deflate.cc
          header.cc
          metadata.cc
          metadata_record.cc
          reader.cc
          sections.cc
          writer.cc)
