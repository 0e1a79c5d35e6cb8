# The package loads the shared library through a link beside its modules, both in the build tree
# (python/splaypix) and where it is installed.
set(SPLAYPIX_PYTHON_DIR lib/python3/dist-packages CACHE STRING
    "Where the Python package goes, relative to the prefix")
file(GLOB modules RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/splaypix" CONFIGURE_DEPENDS splaypix/*.py
     splaypix/py.typed)
set(package "${PROJECT_BINARY_DIR}/python/splaypix")
file(MAKE_DIRECTORY "${package}")
foreach(module IN LISTS modules)
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/splaypix/${module}" "${package}/${module}" SYMBOLIC)
  install(FILES splaypix/${module} DESTINATION "${SPLAYPIX_PYTHON_DIR}/splaypix" COMPONENT python)
endforeach()
file(CREATE_LINK ../../lib/libsplaypix.so.0 "${package}/libsplaypix.so.0" SYMBOLIC)

splaypix_path_to_libraries(libraries "${SPLAYPIX_PYTHON_DIR}/splaypix")
set(link "${CMAKE_CURRENT_BINARY_DIR}/libsplaypix.so.0")
file(CREATE_LINK "${libraries}/libsplaypix.so.0" "${link}" SYMBOLIC)
install(FILES "${link}" DESTINATION "${SPLAYPIX_PYTHON_DIR}/splaypix" COMPONENT python)

# What pip would make from pyproject.toml, so that Zarr finds the codec without an import.
set(record "${PROJECT_BINARY_DIR}/python/splaypix-${PROJECT_VERSION}.dist-info")
file(WRITE "${record}/METADATA" "Metadata-Version: 2.1\nName: splaypix\nVersion: ${PROJECT_VERSION}\n")
configure_file(entry_points.txt "${record}/entry_points.txt" COPYONLY)
install(DIRECTORY "${record}" DESTINATION "${SPLAYPIX_PYTHON_DIR}" COMPONENT python)
