# Each plugin is a client of the public headers, and is left out where its host is not installed.
foreach(host opencv gdk-pixbuf qt imagemagick python wasm)
  add_subdirectory(${host})
endforeach()
