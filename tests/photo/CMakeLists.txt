splaypix_test(
  photo_test
  SOURCES block_test.cc corpus_test.cc photo_coder_test.cc pictures.cc planes_test.cc train_test.cc
          words_test.cc
  LIBRARIES splaypix_train)
target_compile_definitions(photo_test PRIVATE CORPUS="${SPLAYPIX_CORPUS}")
