splaypix_test(api_test SOURCES api_test.cc LIBRARIES splaypix::splaypix)
# The C++ header promises to need no more.
set_target_properties(api_test PROPERTIES CXX_STANDARD 17)
