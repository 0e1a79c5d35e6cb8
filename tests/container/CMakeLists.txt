splaypix_test(container_test SOURCES band_pictures.cc bands_test.cc damage_test.cc layout_test.cc metadata_test.cc round_trip_test.cc
                      stack_test.cc
              LIBRARIES splaypix_core)
