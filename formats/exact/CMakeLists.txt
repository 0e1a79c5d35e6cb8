# The exact record, which only the programs read and write.
target_sources(
  splaypix_formats
  PRIVATE deflate/block.cc
          deflate/block_writer.cc
          deflate/code_lengths.cc
          deflate/matcher.cc
          deflate/parser.cc
          deflate/settings_search.cc
          deflate/stream_model.cc
          describe_gif.cc
          describe_png.cc
          describe_raster.cc
          exact_record.cc
          pieces/lzw.cc
          pieces/packets.cc
          pieces/piece.cc
          pieces/raw_rows.cc
          pieces/rebuild.cc
          pieces/text_rows.cc)
