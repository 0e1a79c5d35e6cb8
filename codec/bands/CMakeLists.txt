set(choices lattice_search.cc numbering.cc prediction_choice.cc)
target_sources(
  splaypix_core
  PRIVATE ${choices}
          band_decoder.cc
          band_encoder.cc
          floats.cc
          hole_filling.cc
          map_choice.cc
          number_map.cc
          prediction.cc
          sample_decoder.cc
          sample_encoder.cc
          samples.cc
          sheet.cc
          value_survey.cc)
# Fused multiply-adds would make the encoder's choices depend on the processor.
if(NOT MSVC)
  set_source_files_properties(${choices} TARGET_DIRECTORY splaypix_core
                              PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
endif()
