splaypix_test(container_test SOURCES damage_test.cc layout_test.cc metadata_test.cc round_trip_test.cc
              LIBRARIES splaypix_core)
