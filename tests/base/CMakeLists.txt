splaypix_test(base_test SOURCES hilbert_test.cc layers_test.cc workers_test.cc
              LIBRARIES splaypix_core)
target_compile_definitions(base_test PRIVATE SOURCE_ROOT="${PROJECT_SOURCE_DIR}")
