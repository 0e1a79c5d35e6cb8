#include <algorithm>
#include <array>
#include <csetjmp>
#include <cstdio>
#include <cstdlib>
#include <memory>

// These two need <cstdio> before them, and this order.
#include <jpeglib.h>
// (This line stops clang-format from sorting them.)
#include <jerror.h>

#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/raster/raster.h"

namespace splaypix::core {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kExifPrefix = "Exif\0\0"sv;
constexpr std::string_view kXmpPrefix = "http://ns.adobe.com/xap/1.0/\0"sv;
constexpr std::string_view kProfilePrefix = "ICC_PROFILE\0"sv;

// JFIF's segment without a thumbnail, and Adobe's. Other programs use the same two codes.
bool DescribesOnlyTheCoding(int code, std::string_view text) {
  constexpr size_t kJfifBytes = 14;
  if (code == JPEG_APP0) return text.starts_with("JFIF\0"sv) && text.size() <= kJfifBytes;
  return code == JPEG_APP0 + 14 && text.starts_with("Adobe");
}

// Whether libjpeg will find its way to an end mark or another scan, from a marker `code` (0 for
// none yet) that `rest` follows.
bool LeadsOn(int code, ByteSpan rest) {
  constexpr int kStartOfScan = 0xDA, kHuffmanTables = 0xC4, kLastTable = 0xDD;
  for (size_t at = 0;; code = 0) {
    for (; code == 0 && at + 1 < rest.size(); ++at) {
      if (rest[at] == 0xFF && rest[at + 1] != 0xFF) code = rest[++at];
    }
    if (code == JPEG_EOI) return true;
    if (code >= JPEG_RST0 && code < JPEG_RST0 + 8) continue;
    const bool has_length = code == JPEG_COM || (code >= JPEG_APP0 && code < JPEG_APP0 + 16) ||
                            code == kHuffmanTables || (code >= kStartOfScan && code <= kLastTable);
    if (!has_length || at + 2 > rest.size()) return false;
    const size_t length = BigEndian(rest.subspan(at, 2));
    if (length < 2 || length > rest.size() - at) return false;
    if (code == kStartOfScan) return length > 2 && length == 6 + 2 * size_t{rest[at + 2]};
    at += length;
  }
}

class JpegReader {
 public:
  explicit JpegReader(ReadContext& context) : context_(context) {
    jpeg_.err = jpeg_std_error(&errors_);
    jpeg_.client_data = this;
    errors_.error_exit = OnError;
    errors_.emit_message = OnMessage;
    monitor_.progress_monitor = OnProgress;
  }
  JpegReader(const JpegReader&) = delete;
  JpegReader& operator=(const JpegReader&) = delete;
  ~JpegReader() { jpeg_destroy_decompress(&jpeg_); }

  Image Read(ByteSpan file) {
    Guarded([&] {
      jpeg_create_decompress(&jpeg_);
      jpeg_.progress = &monitor_;
      jpeg_mem_src(&jpeg_, file.data(), file.size());
      jpeg_save_markers(&jpeg_, JPEG_COM, 0xFFFF);
      for (int app = 0; app < 16; ++app) jpeg_save_markers(&jpeg_, JPEG_APP0 + app, 0xFFFF);
      jpeg_read_header(&jpeg_, TRUE);
    });
    if (jpeg_.out_color_space != JCS_GRAYSCALE && jpeg_.out_color_space != JCS_RGB) {
      ThrowUnsupportedFile(
          "the JPEG is CMYK, or otherwise not grey or RGB, which is not supported");
    }
    context_.Admit(jpeg_.image_width, jpeg_.image_height);
    Image image;
    image.info.width = jpeg_.image_width;
    image.info.height = jpeg_.image_height;
    image.info.format.channels = jpeg_.num_components;
    image.info.source = SourceFormat::kJpeg;
    Guarded([&] {
      jpeg_start_decompress(&jpeg_);
      while (jpeg_.output_scanline < jpeg_.output_height) {
        uint8_t* row = GrowToRow(image, jpeg_.output_scanline);
        jpeg_read_scanlines(&jpeg_, &row, 1);
      }
      StopAtMissingEndMark();
      while (jpeg_input_complete(&jpeg_) == FALSE) jpeg_consume_input(&jpeg_);
    });
    // An arithmetic decoder makes up what it lacks, without a word.
    if (ran_out_ && (!HasEveryScan() || jpeg_.arith_code != FALSE)) {
      ThrowDamaged("the JPEG is truncated");
    }
    if (ran_out_ || lacks_end_mark_) context_.Warn("it has no end mark; every pixel is there");
    // Markers may follow any scan, so only now is their list whole.
    KeepProfile(image.info);
    KeepDensity(image.info);
    for (const auto* marker = jpeg_.marker_list; marker != nullptr; marker = marker->next) {
      KeepMarker(marker->marker, {marker->data, marker->data_length}, image.info);
    }
    const ByteSpan rest = file.last(ran_out_ ? 0 : jpeg_.src->bytes_in_buffer);
    if (std::any_of(rest.begin(), rest.end(), [](uint8_t b) { return b != 0 && b != 255; })) {
      context_.Warn(std::to_string(rest.size()) +
                    " bytes after the image (such as a second image or a video) are not kept");
    }
    if (stray_bytes_) context_.Warn("it has stray bytes between its parts, and may be damaged");
    if (guessed_colours_) context_.Warn("its colour transform is unknown, and had to be guessed");
    return image;
  }

 private:
  // libjpeg leaves by longjmp, so nothing inside `calls` may need a destructor.
  template <typename Calls>
  void Guarded(const Calls& calls) {
    if (setjmp(escape_) == 0) return calls();
    if (too_many_scans_)
      throw Error(Fault::kLimit, "the JPEG has more than the limit of 500 scans");
    std::array<char, JMSG_LENGTH_MAX> text{};
    errors_.format_message(reinterpret_cast<j_common_ptr>(&jpeg_), text.data());
    const bool unsupported =
        errors_.msg_code == JERR_BAD_PRECISION || errors_.msg_code == JERR_SOF_UNSUPPORTED;
    throw Error(unsupported ? Fault::kUnsupported : Fault::kDamaged,
                "the JPEG cannot be read (" + std::string(text.data()) + ")");
  }

  // Whether the scans so far give every coefficient in full.
  bool HasEveryScan() const {
    for (int i = 0; i < jpeg_.num_components; ++i) {
      if (jpeg_.comp_info[i].quant_table == nullptr) return false;
      const auto lacks_bits = [](int bits) { return bits != 0; };
      if (jpeg_.coef_bits != nullptr && std::ranges::any_of(jpeg_.coef_bits[i], lacks_bits)) {
        return false;
      }
    }
    return true;
  }

  // After the last scan, keeps libjpeg from reading a trailer as if it were markers.
  void StopAtMissingEndMark() {
    if (jpeg_.input_iMCU_row < jpeg_.total_iMCU_rows || jpeg_input_complete(&jpeg_) != FALSE ||
        !HasEveryScan() ||
        LeadsOn(jpeg_.unread_marker, {jpeg_.src->next_input_byte, jpeg_.src->bytes_in_buffer})) {
      return;
    }
    jpeg_.unread_marker = JPEG_EOI;
    lacks_end_mark_ = true;
  }

  // libjpeg would join the pieces in memory that we must free, which on Windows another C library
  // may own. Each has its number, from 1, and the count of all.
  void KeepProfile(ImageInfo& info) {
    std::vector<ByteSpan> pieces;
    for (const auto* marker = jpeg_.marker_list; marker != nullptr; marker = marker->next) {
      const ByteSpan data(marker->data, marker->data_length);
      if (marker->marker == JPEG_APP0 + 2 && TextOf(data).starts_with(kProfilePrefix) &&
          data.size() >= kProfilePrefix.size() + 2) {
        pieces.push_back(data.subspan(kProfilePrefix.size()));
      }
    }
    std::ranges::sort(pieces, {}, [](ByteSpan piece) { return piece[0]; });
    Bytes profile;
    for (size_t at = 0; at < pieces.size(); ++at) {
      if (pieces[at][0] != at + 1 || pieces[at][1] != pieces.size()) return;
      Append(profile, pieces[at].subspan(2));
    }
    has_profile_ = !profile.empty();
    if (has_profile_) context_.AddChunk(info, IccChunk(profile));
  }

  void KeepDensity(ImageInfo& info) {
    const uint32_t x = jpeg_.X_density, y = jpeg_.Y_density;
    if (jpeg_.saw_JFIF_marker == 0 || x == 0 || y == 0) return;
    const auto from_dpi = [](uint32_t dpi) { return (dpi * 10000 + 127) / 254; };
    if (jpeg_.density_unit == 0 && x != y) context_.AddChunk(info, AspectChunk(x, y));
    if (jpeg_.density_unit == 1) context_.AddChunk(info, DensityChunk(from_dpi(x), from_dpi(y)));
    if (jpeg_.density_unit == 2) context_.AddChunk(info, DensityChunk(x * 100, y * 100));
  }

  void KeepMarker(int code, ByteSpan data, ImageInfo& info) {
    const std::string_view text = TextOf(data);
    if (code == JPEG_COM) {
      context_.AddComment(info, text);
    } else if (text.starts_with(kExifPrefix) && !has_exif_) {
      has_exif_ = true;
      context_.AddChunk(info, {"eXIf", CopyOf(data.subspan(kExifPrefix.size()))});
    } else if (text.starts_with(kXmpPrefix)) {
      context_.AddChunk(info, XmpChunk(data.subspan(kXmpPrefix.size())));
    } else if (text.starts_with(kProfilePrefix)) {
      if (!has_profile_) context_.Warn("its colour profile is damaged, and is not kept");
    } else if (!DescribesOnlyTheCoding(code, text)) {
      context_.Warn("the metadata in its APP" + std::to_string(code - JPEG_APP0) + " segment " +
                    (text.starts_with("Photoshop") ? "(IPTC) " : "") + "is not kept");
    }
  }

  static JpegReader& Self(j_common_ptr jpeg) {
    return *static_cast<JpegReader*>(jpeg->client_data);
  }

  [[noreturn]] static void OnError(j_common_ptr jpeg) { std::longjmp(Self(jpeg).escape_, 1); }

  // After most of its warnings libjpeg makes pixels up, so only the harmless ones pass.
  static void OnMessage(j_common_ptr jpeg, int level) {
    const int code = jpeg->err->msg_code;
    if (level >= 0 || code == JWRN_JFIF_MAJOR || code == JWRN_NOT_SEQUENTIAL) {
      return;
    }
    if (code == JWRN_EXTRANEOUS_DATA) {
      Self(jpeg).stray_bytes_ = true;
    } else if (code == JWRN_JPEG_EOF) {
      Self(jpeg).ran_out_ = true;  // A pixel that is missing draws another warning.
    } else if (code == JWRN_ADOBE_XFORM) {
      Self(jpeg).guessed_colours_ = true;
    } else {
      OnError(jpeg);
    }
  }

  // A scan of a few bytes costs a pass over the whole image.
  static void OnProgress(j_common_ptr jpeg) {
    Self(jpeg).StopAtMissingEndMark();
    if (Self(jpeg).jpeg_.input_scan_number <= 500) return;
    Self(jpeg).too_many_scans_ = true;
    OnError(jpeg);
  }

  ReadContext& context_;
  jpeg_decompress_struct jpeg_{};
  jpeg_error_mgr errors_{};
  jpeg_progress_mgr monitor_{};
  std::jmp_buf escape_{};
  bool has_profile_ = false, has_exif_ = false;
  bool ran_out_ = false, lacks_end_mark_ = false;
  bool stray_bytes_ = false, guessed_colours_ = false, too_many_scans_ = false;
};

}  // namespace

Image ReadJpeg(ByteSpan file, ReadContext& context) { return JpegReader(context).Read(file); }

}  // namespace splaypix::core
