# splaypix_formats: the image files other than .spz. Only the programs and tests link it.
find_package(GIF 5 REQUIRED)
find_package(JPEG REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(ISAL IMPORTED_TARGET libisal)

add_library(
  splaypix_formats STATIC
  common/metadata.cc
  common/reading.cc
  common/text.cc
  convert.cc
  gif/gif_reader.cc
  gif/gif_writer.cc
  identify.cc
  image_file.cc
  netpbm/netpbm_reader.cc
  netpbm/netpbm_writer.cc
  png/animation_writer.cc
  png/chunks.cc
  png/deflate.cc
  png/filters.cc
  png/image_data.cc
  png/png_reader.cc
  png/png_writer.cc
  png/row_reader.cc
  raster/bmp_reader.cc
  raster/jpeg_reader.cc
  raster/tga_reader.cc
  tiff/bare_pages.cc
  tiff/camera_raw.cc
  tiff/compression.cc
  tiff/directory.cc
  tiff/directory_reader.cc
  tiff/layout.cc
  tiff/output_plan.cc
  tiff/output_tags.cc
  tiff/predictors.cc
  tiff/remnants.cc
  tiff/rows.cc
  tiff/structure.cc
  tiff/tag_record.cc
  tiff/tiff_reader.cc
  tiff/tiff_writer.cc
  tiff/usual_chunks.cc)
target_link_libraries(
  splaypix_formats
  PUBLIC splaypix_core
  PRIVATE GIF::GIF JPEG::JPEG PNG::PNG ZLIB::ZLIB PkgConfig::DEFLATE)
if(ISAL_FOUND)
  target_link_libraries(splaypix_formats PRIVATE PkgConfig::ISAL)
  set_source_files_properties(png/deflate.cc PROPERTIES COMPILE_DEFINITIONS SPLAYPIX_HAS_ISAL)
else()
  splaypix_leave_out("the fastest writing of PNG" libisal-dev)
endif()
splaypix_warnings(splaypix_formats)

# Without it, the only TIFF files that are read are uncompressed or deflated. Version 4.5 brought
# error handlers that are not global.
find_package(TIFF 4.5)
if(TIFF_FOUND)
  target_sources(splaypix_formats PRIVATE tiff/libtiff.cc)
  target_link_libraries(splaypix_formats PRIVATE TIFF::TIFF)
  set_property(SOURCE tiff/compression.cc PROPERTY COMPILE_DEFINITIONS SPLAYPIX_HAS_LIBTIFF)
endif()
