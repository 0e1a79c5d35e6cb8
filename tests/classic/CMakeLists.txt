splaypix_test(classic_test SOURCES coders_test.cc figures_test.cc classic_image_test.cc
              LIBRARIES splaypix_formats)
target_compile_definitions(classic_test PRIVATE CORPUS="${SPLAYPIX_CORPUS}")

if(TARGET spz)
  add_test(NAME BytesCommand.RestoresMeasuresAndRefuses
           COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/bytes_command.sh" "$<TARGET_FILE:spz>")
endif()
