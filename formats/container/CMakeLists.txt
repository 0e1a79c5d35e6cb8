target_sources(
  splaypix_core
  PRIVATE animation.cc
          block_writer.cc
          canvas.cc
          checksum.cc
          colour_record.cc
          contents.cc
          frame_record.cc
          frame_record_writer.cc
          header.cc
          metadata.cc
          metadata_record.cc
          pictures.cc
          player.cc
          png_frames.cc
          reader.cc
          sections.cc
          timeline_record.cc
          writer.cc)
if(NOT EMSCRIPTEN) # which has its own Inflate(), and no use for Deflate()
  target_sources(splaypix_core PRIVATE deflate.cc)
endif()
