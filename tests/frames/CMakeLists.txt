set(folder GOLDEN_FOLDER="${PROJECT_SOURCE_DIR}/tests/golden/frames")

add_library(splaypix_clips STATIC clips.cc)
target_link_libraries(splaypix_clips PUBLIC splaypix_fixtures)
target_compile_options(splaypix_clips PRIVATE -O1)

splaypix_test(frames_test SOURCES coding_test.cc files_test.cc LIBRARIES splaypix_clips)
target_compile_definitions(frames_test PRIVATE ${folder})

if(TARGET spz)
  splaypix_test(frames_command_test SOURCES command_test.cc LIBRARIES splaypix_clips splaypix_shell)
endif()

add_executable(add_frames_golden EXCLUDE_FROM_ALL add_frames_golden.cc)
target_link_libraries(add_frames_golden PRIVATE splaypix_clips)
target_compile_definitions(add_frames_golden PRIVATE ${folder})
target_compile_options(add_frames_golden PRIVATE -O1)
