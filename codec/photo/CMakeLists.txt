target_sources(
  splaypix_core
  PRIVATE arithmetic_letters.cc
          colour_memory.cc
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

# Without this, gcc builds each vector constant anew from a general register, inside the loops.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(walk.cc TARGET_DIRECTORY splaypix_core
                              PROPERTIES COMPILE_OPTIONS -mtune-ctrl=^inter_unit_moves_to_vec)
endif()

# Instrumenting the unrolled kernels takes minutes. No address or branch in them depends on a file.
if(CMAKE_BUILD_TYPE STREQUAL Sanitize)
  set_property(SOURCE walk.cc TARGET_DIRECTORY splaypix_core
               PROPERTY COMPILE_OPTIONS -fno-sanitize=all -g0)
endif()
