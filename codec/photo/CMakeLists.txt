target_sources(
  splaypix_core
  PRIVATE entropy/arithmetic_letters.cc
          entropy/colour_memory.cc
          entropy/word_streams.cc
          lanes/tile_group.cc
          lanes/transpose.cc
          models/kernel_tables.cc
          models/model.cc
          models/model_data.cc
          models/tuning.cc
          photo_coder.cc
          prediction/walk.cc)

set(tuner tuning/backpropagation.cc tuning/filter_rate.cc tuning/matrix.cc tuning/own_priors.cc tuning/quantiser.cc
          tuning/sample.cc tuning/shape_learner.cc tuning/tuner.cc)
target_sources(splaypix_core PRIVATE ${tuner})
# Fused multiply-adds would make the tuned bytes depend on the processor.
if(NOT MSVC)
  set_source_files_properties(${tuner} TARGET_DIRECTORY splaypix_core
                              PROPERTIES COMPILE_OPTIONS "-ffp-contract=off;-fno-math-errno")
endif()

foreach(number 0 1 2 4)
  splaypix_embed(PhotoModel${number} models/${number}.model)
endforeach()

# Without this, gcc builds each vector constant anew from a general register, inside the loops.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(prediction/walk.cc TARGET_DIRECTORY splaypix_core
                              PROPERTIES COMPILE_OPTIONS -mtune-ctrl=^inter_unit_moves_to_vec)
endif()

# Instrumenting the unrolled kernels takes minutes. No address or branch in them depends on a file.
if(CMAKE_BUILD_TYPE STREQUAL Sanitize)
  set_property(SOURCE prediction/walk.cc TARGET_DIRECTORY splaypix_core
               PROPERTY COMPILE_OPTIONS -fno-sanitize=all -g0)
endif()
