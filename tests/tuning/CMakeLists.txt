splaypix_test(tuning_test SOURCES numerics_test.cc tuning_test.cc ../photo/pictures.cc
              LIBRARIES splaypix_core)
