splaypix_test(
  transforms_test
  SOURCES choice_test.cc damage_test.cc exactness_test.cc ../photo/pictures.cc
  LIBRARIES splaypix_core)
