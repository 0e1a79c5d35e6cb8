set(folder GOLDEN_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}/files")

splaypix_test(golden_test SOURCES golden_test.cc LIBRARIES splaypix_formats)
target_compile_definitions(golden_test PRIVATE ${folder})

file(GLOB cases CONFIGURE_DEPENDS add_*.cc)
add_executable(add_golden EXCLUDE_FROM_ALL ${cases} golden_folder.cc ../container/band_pictures.cc
                                           ../photo/pictures.cc)
target_link_libraries(add_golden PRIVATE splaypix_formats)
target_compile_definitions(add_golden PRIVATE ${folder})
target_compile_options(add_golden PRIVATE -O1)

# The specification gives the SHA-256 of each file of trained data.
add_test(NAME Golden.TheTrainedDataIsAsSpecified
         COMMAND sh -c "grep -E '^[0-9a-f]{64}  ' docs/format.md | sha256sum --check"
         WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
