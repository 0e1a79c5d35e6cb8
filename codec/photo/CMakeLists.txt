target_sources(
  splaypix_core
  PRIVATE arithmetic_letters.cc
          model.cc
          model_data.cc
          photo_coder.cc
          predictor.cc
          tile_group.cc
          transpose.cc
          walk.cc
          word_streams.cc)

foreach(number 0 1 2)
  splaypix_embed(PhotoModel${number} models/${number}.model)
endforeach()
