target_sources(
  splaypix_core
  PRIVATE chroma_recovery.cc
          chroma_reduction.cc
          corrections.cc
          difference_choice.cc
          difference_model.cc
          differences.cc
          enlargement.cc
          enlargement_search.cc
          inset_search.cc
          jfif_planes.cc
          jfif_search.cc
          transform_survey.cc)
