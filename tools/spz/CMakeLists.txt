include(GNUInstallDirs)
find_package(CLI11 2.1 REQUIRED)

# All but the command line, so that tests can link it.
add_library(
  splaypix_command STATIC
  attributes.cc
  batch.cc
  bytes_command.cc
  compare.cc
  console.cc
  decode.cc
  destination.cc
  encode.cc
  escape.cc
  info.cc
  input_file.cc
  interrupts.cc
  links.cc
  output_file.cc
  plan.cc
  salvaged_frames.cc
  source.cc
  tiff_output.cc)
set(system attributes.cc files.cc interrupts.cc pages.cc process.cc)
if(WIN32)
  list(TRANSFORM system PREPEND system/windows/)
else()
  list(TRANSFORM system PREPEND system/linux/)
endif()
target_sources(splaypix_command PRIVATE ${system})
target_link_libraries(splaypix_command PUBLIC splaypix_formats)
splaypix_warnings(splaypix_command)

add_executable(spz command_line.cc main.cc)
target_compile_definitions(spz PRIVATE SPLAYPIX_VERSION="${PROJECT_VERSION}")
target_link_libraries(spz PRIVATE splaypix_command CLI11::CLI11)
splaypix_warnings(spz)

# No pixel passes through these in bulk, and optimising them harder only slows the build.
target_compile_options(splaypix_command PRIVATE $<$<CONFIG:Release>:-O1>)
target_compile_options(spz PRIVATE $<$<CONFIG:Release>:-O1> $<$<CONFIG:Sanitize,Cross>:-O0>)

install(TARGETS spz)
install(FILES spz.1 DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(
  FILES completion.bash
  DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions"
  RENAME spz)
