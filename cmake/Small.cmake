# The small decoder: without level max and the papers' coders, and on x86-64 with only the AVX2 and
# scalar kernels. Its own objects come first in the link, and splaypix_core supplies the rest.
option(SPLAYPIX_SMALL_DECODER "Build and install the small decoder too" OFF)

add_library(splaypix_small_decoder SHARED $<TARGET_OBJECTS:splaypix_decoding> left_out.cc)
splaypix_library_code(splaypix_small_decoder)
target_compile_definitions(splaypix_small_decoder PRIVATE SPLAYPIX_SMALL)
if(SPLAYPIX_SMALL_DECODER)
  set_target_properties(splaypix_core PROPERTIES UNITY_BUILD OFF) # so that single objects can be left out
else()
  set_target_properties(splaypix_small_decoder PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

function(compile_anew options)
  list(TRANSFORM ARGN PREPEND "${PROJECT_SOURCE_DIR}/")
  target_sources(splaypix_small_decoder PRIVATE ${ARGN})
  set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS "${options}")
endfunction()

# Most of the time goes here. If the bound on the size is reached, the link map shows what to add
# to the second list.
compile_anew(
  -O2
  codec/drawn/lean/patches/tile_window.cc
  codec/drawn/lean/pixels/colour_decoder.cc
  codec/entropy/word_coder.cc
  codec/photo/lanes/transpose.cc
  codec/photo/prediction/walk.cc)
compile_anew(
  -Os
  codec/bands/band_decoder.cc
  codec/bands/number_map.cc
  codec/bands/sample_decoder.cc
  codec/bands/samples.cc
  codec/bands/sheet.cc
  codec/base/simd.cc
  codec/drawn/full_decoder.cc
  codec/drawn/lean/lean_decoder.cc
  codec/drawn/lean/letters/codebooks.cc
  codec/drawn/lean/letters/streamed_letters.cc
  codec/drawn/prediction/stencils.cc
  codec/entropy/verhoeff.cc
  codec/entropy/word_code.cc
  codec/frames/change_coder.cc
  codec/frames/frame_decoder.cc
  codec/frames/holes.cc
  codec/frames/motion.cc
  codec/frames/reference.cc
  codec/frames/slab.cc
  codec/photo/models/kernel_tables.cc
  codec/photo/models/tuning.cc
  codec/photo/photo_coder.cc
  codec/planes/value_table.cc
  codec/transforms/differences.cc
  codec/transforms/enlargement.cc
  codec/transforms/jfif_planes.cc
  formats/container/checksum.cc
  formats/container/png_frames.cc)
target_include_directories(splaypix_small_decoder SYSTEM PRIVATE ${XXHASH_INCLUDE_DIRS})

set(codec "${PROJECT_SOURCE_DIR}/codec")
splaypix_embed(DrawnPriors "${codec}/drawn/priors.bin" DEFLATED_INTO splaypix_small_decoder)
splaypix_embed(LeanCodebooks "${codec}/drawn/lean/lean.bin" DEFLATED_INTO splaypix_small_decoder)
foreach(number 0 1 4)
  splaypix_embed(PhotoModel${number} "${codec}/photo/models/${number}.model"
                 DEFLATED_INTO splaypix_small_decoder)
endforeach()
