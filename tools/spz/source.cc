#include "tools/spz/source.h"

#include <algorithm>
#include <array>
#include <cctype>

#include "formats/container/png_frames.h"
#include "formats/exact/exact_record.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/identify.h"
#include "formats/other_formats/image_file.h"
#include "formats/other_formats/netpbm/netpbm.h"
#include "formats/other_formats/tiff/tiff.h"
#include "tools/spz/spz_input.h"

namespace splaypix::command {
namespace {

constexpr const char* kWarned = "of the warning above";
constexpr const char* kExactWouldKeep = "; --exact would keep all of it";

void ReadSpz(Task& task, const InputFile& input, double share, Source& source) {
  const Options& options = task.options;
  source.reader =
      std::make_unique<core::SpzReader>(SpzInput::OpenWithinLimits(input.bytes(), options));
  const core::SpzReader& reader = *source.reader;
  if (options.exact && !reader.is_exact()) {
    core::ThrowUnsupportedFile("it was encoded without --exact, so its source's bytes are unknown");
  }
  if (reader.is_exact() && (options.strip || options.near > 0)) {
    core::ThrowUnsupportedFile(
        "it is exact, which does not go with --strip or --near; decode it "
        "and encode the result");
  }
  source.is_spz = true;
  if (reader.is_exact()) source.exact_record = core::CopyOf(reader.ExactRecord());
  source.count = reader.image_count();
  if (reader.info().source == core::SourceFormat::kTiff && !reader.is_exact()) {
    source.read_page = [&](size_t index) {
      input.Shed();
      return reader.DecodeImage(index, task.workers);
    };
  }
  for (size_t i = 0; i < reader.image_count(); ++i) {
    source.earlier_near = std::max(source.earlier_near, reader.coding(i).near);
    if (source.read_page) continue;
    const double until =
        share * static_cast<double>(i + 1) / static_cast<double>(reader.image_count());
    source.images.push_back(reader.DecodeImage(
        i, task.workers, {.progress = task.Until(until, [&] { input.Shed(); })}));
    // An exact record refers to the chunks as they are.
    if (!reader.is_exact()) core::LiftFrames(source.images.back(), options.limits);
  }
  if (reader.unknown_sections() > 0) {
    task.Warn("what a newer version added to it is not kept");
    source.loss = kWarned;
  }
}

void OpenTiff(Task& task, const InputFile& input, Source& source) {
  core::Limits limits = task.options.limits;
  limits.page_by_page = true;
  core::ReadContext context(limits);
  const auto tiff =
      std::make_shared<core::TiffReader>(input.bytes(), context, [&] { input.Shed(); });
  source.count = tiff->page_count();
  source.read_page = [&, tiff](size_t index) { return tiff->ReadPage(index, task.workers); };
  for (const std::string& warning : context.warnings()) task.Warn(warning);
  if (context.warnings().empty()) return;
  source.loss = kWarned;
  if (tiff->compression() == nullptr) source.loss += kExactWouldKeep;
}

// Some raw files hold nothing that tells them from a picture.
void RefuseRawByExtension(const std::string& path) {
  constexpr std::array kRaw = {"3fr", "arw", "cr2", "dcr", "dng", "erf", "fff", "iiq", "k25",
                               "kdc", "mef", "mos", "nef", "nrw", "pef", "sr2", "srf", "srw"};
  std::string kind = ExtensionOf(path);
  if (std::ranges::count(kRaw, kind) == 0) return;
  for (char& letter : kind) letter = static_cast<char>(std::toupper(letter));
  core::ThrowUnsupportedFile("this is a camera raw file (" + kind +
                             "), which only looks like a TIFF");
}

void ReadImages(Task& task, InputFile& input, double share, Source& source) {
  const Options& options = task.options;
  const core::ByteSpan file = input.bytes();
  if (core::ReadableFormat(file) == core::SourceFormat::kTiff) {
    RefuseRawByExtension(task.job.input);
    if (!options.exact) return OpenTiff(task, input, source);
  }
  const bool needs_bytes = options.exact || options.if_smaller;
  core::ReadContext context(options.limits, [&](size_t offset) {
    if (!needs_bytes) input.Discard(offset);
    task.Reach(share * static_cast<double>(offset) / static_cast<double>(file.size()));
  });
  if (options.exact) {
    core::RequireExactSupport(core::ReadableFormat(file));
    context.KeepExactly();
  }
  source.images = core::ReadImageFile(file, context);
  source.count = source.images.size();
  if (options.exact) {
    source.exact_record =
        core::MakeExactRecord(file, source.images, context.places(), options.limits);
  }
  needs_bytes || source.images[0].animation ? input.Shed() : input.Discard(file.size());
  for (const std::string& warning : context.warnings()) task.Warn(warning);
  if (options.exact) return;

  const core::SourceFormat format = source.images[0].info.source;
  if (format != core::SourceFormat::kPng && !core::IsNetpbm(format)) {
    source.loss = "decoding gives a PNG, so the " + std::string(core::FormatName(format)) +
                  " file could not be had back";
  } else if (!context.warnings().empty()) {
    source.loss = kWarned;
  }
  if (!source.loss.empty() && core::HasExactSupport(format)) {
    source.loss += kExactWouldKeep;
  }
}

void Strip(const Options& options, core::Image& image, Source& source) {
  if (options.strip && core::StripTiffTags(image.info, options.limits) && source.loss.empty()) {
    source.loss = "--strip dropped some of its metadata";
  }
}

}  // namespace

void RequireSource(core::ByteSpan start) {
  if (core::ReadableFormat(start) == core::SourceFormat::kNone && !core::HasSpzSignature(start)) {
    core::ThrowNotAnImage(start);
  }
}

const core::Image& Source::Page(size_t index) {
  if (!read_page) return images[index];
  if (images.empty() || held != index) {
    images.clear();
    images.push_back(read_page(held = index));
  }
  return images[0];
}

void ReadSource(Task& task, InputFile& input, double share, Source& source) {
  (core::HasSpzSignature(input.bytes()) ? ReadSpz(task, input, share, source)
                                        : ReadImages(task, input, share, source));
  for (core::Image& image : source.images) Strip(task.options, image, source);
  if (source.read_page) {
    source.read_page = [&, read = source.read_page](size_t index) {
      core::Image image = read(index);
      Strip(task.options, image, source);
      return image;
    };
  }
  const core::Image& first = source.Page(0);
  if (input.HasChanged()) throw core::Error(core::Fault::kIo, "it changed while it was being read");
  if (task.options.near > 0 && (first.animation || !first.info.is_ordinary())) {
    task.Warn(std::string(first.animation ? "an animation" : "an image of this type") +
              " is coded without loss, in spite of --near");
  }
}

}  // namespace splaypix::command
