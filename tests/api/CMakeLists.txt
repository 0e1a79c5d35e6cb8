splaypix_test(api_test SOURCES animation_test.cc api_test.cc bands_test.cc released_interface_test.cc
              LIBRARIES splaypix::splaypix)
# The C++ header promises to need no more.
set_target_properties(api_test PROPERTIES CXX_STANDARD 17)
target_compile_definitions(api_test PRIVATE LIBRARY="$<TARGET_FILE:splaypix>"
                                            DECODER_LIBRARY="$<TARGET_FILE:splaypix_decoder>")
add_dependencies(api_test splaypix_decoder)
