#include "formats/other_formats/identify.h"

#include <array>

#include "formats/byte_files/byte_file.h"
#include "formats/container/reader.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/netpbm/netpbm.h"
#include "formats/other_formats/raster/raster.h"

namespace splaypix::core {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view bytes, description;
  SourceFormat format = SourceFormat::kNone;
  size_t offset = 0;
};

constexpr SourceFormat kNone = SourceFormat::kNone;
constexpr auto kSignatures = std::to_array<Signature>({
    {"\x89PNG", "a PNG image", SourceFormat::kPng},
    {"\xFF\xD8\xFF", "a JPEG image", SourceFormat::kJpeg},
    {"GIF87a", "a GIF image", SourceFormat::kGif},
    {"GIF89a", "a GIF image", SourceFormat::kGif},
    {"BM", "a BMP image", SourceFormat::kBmp},
    {"NGSP", "a Gaussian splat (Niantic's 3-D format, also named .spz)"},
    {"\x1F\x8B", "gzip data, such as a Gaussian splat (Niantic's 3-D format, also named .spz)"},
    {"WEBP", "a WebP image", kNone, 8},
    {"II*\0"sv, "a TIFF image", SourceFormat::kTiff},
    {"MM\0*"sv, "a TIFF image", SourceFormat::kTiff},
    {"II+\0"sv, "a BigTIFF image", SourceFormat::kTiff},
    {"MM\0+"sv, "a BigTIFF image", SourceFormat::kTiff},
    {"IIRO", "a camera raw file (Olympus ORF)"},
    {"IIRS", "a camera raw file (Olympus ORF)"},
    {"MMOR", "a camera raw file (Olympus ORF)"},
    {"IIU\0"sv, "a camera raw file (Panasonic RW2)"},
    {"FUJIFILMCCD-RAW", "a camera raw file (Fujifilm RAF)"},
    {"ftypcrx", "a camera raw file (Canon CR3)", kNone, 4},
    {"ftypavi", "an AVIF image", kNone, 4},
    {"ftyphe", "a HEIC image", kNone, 4},
    {"ftypmif", "a HEIF image (HEIC or AVIF)", kNone, 4},
    {"ftypmsf", "a HEIF image (HEIC or AVIF)", kNone, 4},
    {"ftyp", "an MP4 or QuickTime file", kNone, 4},
    {"\xFF\x0A", "a JPEG XL image"},
    {"JXL \r\n", "a JPEG XL image", kNone, 4},
    {"jP  \r\n", "a JPEG 2000 image", kNone, 4},
    {"\xFF\x4F\xFF\x51", "a JPEG 2000 image"},
    {"qoif", "a QOI image"},
    {"8BPS", "a Photoshop document"},
    {"gimp xcf", "a GIMP document"},
    {"v/1\x01", "an OpenEXR image"},
    {"#?RADIANCE", "a Radiance HDR image"},
    {"PF\n", "a floating-point PFM image"},
    {"Pf\n", "a floating-point PFM image"},
    {"DDS ", "a DDS texture"},
    {"\x8AMNG", "an MNG animation"},
    {"DICM", "a DICOM image", kNone, 128},
    {"\0\0\1\0"sv, "a Windows icon"},
    {"%PDF", "a PDF document"},
    {"PK\3\4", "a ZIP archive"},
    {"<svg", "an SVG drawing"},
    {"<?xml", "an XML document, such as an SVG drawing"},
    {"<!DOCTYPE", "a web page"},
    {"<!doctype", "a web page"},
    {"<html", "a web page"},
    {"version https://git-lfs", "a Git LFS pointer"},
    {"\xFF\xFE", "UTF-16 text"},
    {"\xFE\xFF", "UTF-16 text"},
});

Signature Identify(ByteSpan file) {
  if (file.empty()) return {"", "an empty file"};
  if (HasSpzSignature(file)) return {"", "a Splaypix image"};
  if (HasByteFileSignature(file)) return {"", "a file for \"spz bytes --decode\""};
  if (LooksLikeNetpbm(file)) return {"", "a Netpbm image", SourceFormat::kPam};
  for (const Signature& signature : kSignatures) {
    if (signature.offset > file.size()) continue;
    if (TextOf(file).substr(signature.offset).starts_with(signature.bytes)) return signature;
  }
  // TGA has no signature, so it comes last.
  if (LooksLikeTga(file)) return {"", "a TGA image", SourceFormat::kTga};
  return {};
}

}  // namespace

SourceFormat ReadableFormat(ByteSpan file) { return Identify(file).format; }

std::string_view DescribeContent(ByteSpan file) { return Identify(file).description; }

std::string_view FormatName(SourceFormat format) {
  constexpr auto kNames = std::to_array<std::string_view>(
      {"", "png", "pbm", "pgm", "ppm", "pam", "jpeg", "bmp", "tga", "gif", "tiff"});
  const auto index = static_cast<size_t>(format);
  return index < kNames.size() ? kNames[index] : "";
}

}  // namespace splaypix::core
