# The viewer, the plugins and the packages, each in its real host. All carry the label "hosts".
if(NOT SPLAYPIX_PLUGINS OR NOT TARGET spz)
  return()
endif()

# Debian's modules belong to Debian's interpreter, which need not be the first on the PATH.
find_program(SPLAYPIX_PYTHON python3 HINTS /usr/bin)
execute_process(COMMAND "${SPLAYPIX_PYTHON}" -c "import numpy, PIL" RESULT_VARIABLE missing
                ERROR_QUIET)
if(missing)
  splaypix_leave_out("the tests in hosts" "python3-numpy and python3-pil")
  return()
endif()

set(fixtures "${CMAKE_CURRENT_BINARY_DIR}/fixtures")
set(environment "FIXTURES=${fixtures}" "BUILD=${PROJECT_BINARY_DIR}" "SOURCE=${PROJECT_SOURCE_DIR}"
                "PYTHONPATH=${PROJECT_BINARY_DIR}/python" PYTHONDONTWRITEBYTECODE=1)

add_test(NAME hosts.fixtures COMMAND "${SPLAYPIX_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/make_fixtures.py"
                                     $<TARGET_FILE:spz> "${fixtures}")
set_tests_properties(hosts.fixtures PROPERTIES LABELS hosts FIXTURES_SETUP host_images)

function(host_test name)
  add_test(NAME hosts.${name} COMMAND ${ARGN})
  set_tests_properties(
    hosts.${name} PROPERTIES LABELS hosts FIXTURES_REQUIRED host_images ENVIRONMENT "${environment}"
                             SKIP_RETURN_CODE 77)
endfunction()

function(python_host_test name)
  host_test(${name} "${SPLAYPIX_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py" ${ARGN})
endfunction()

function(compiled_host_test name)
  add_executable(${name}_test ${name}_test.cc)
  target_link_libraries(${name}_test PRIVATE ${ARGN} GTest::gtest_main)
  target_compile_options(${name}_test PRIVATE -O0)
  host_test(${name} ${name}_test)
endfunction()

python_host_test(python)
python_host_test(pillow_frames)
python_host_test(dask)
python_host_test(package)
python_host_test(fetch)
python_host_test(wheel)
python_host_test(pip)
# It compiles the codec again, so it starts first and runs beside the others.
set_tests_properties(hosts.fixtures hosts.fetch PROPERTIES COST 1000)
if(TARGET splaypix_opencv)
  compiled_host_test(opencv splaypix_opencv)
endif()
if(TARGET splaypix_stb)
  compiled_host_test(stb splaypix_stb)
  add_executable(stb_program stb_program.c)
  target_link_libraries(stb_program PRIVATE splaypix_stb)
  target_compile_options(stb_program PRIVATE -O0 -std=c99 -Wpedantic -Wconversion)
  splaypix_warnings(stb_program)
  python_host_test(stb_program $<TARGET_FILE:stb_program>)
endif()
if(TARGET spzview)
  python_host_test(viewer)
endif()
if(TARGET qsplaypix)
  find_package(Qt6 REQUIRED COMPONENTS Gui)
  compiled_host_test(qt Qt6::Gui)
  add_dependencies(qt_test qsplaypix)
  compiled_host_test(qt_movie Qt6::Gui)
  add_dependencies(qt_movie_test qsplaypix)
endif()
if(TARGET pixbufloader-splaypix)
  python_host_test(gdk_pixbuf $<TARGET_FILE:pixbufloader-splaypix>)
endif()
if(TARGET splaypix_wasm AND SPLAYPIX_WASM)
  host_test(node node "${CMAKE_CURRENT_SOURCE_DIR}/node_test.mjs")
  host_test(browser node "${CMAKE_CURRENT_SOURCE_DIR}/browser_test.mjs")
endif()
