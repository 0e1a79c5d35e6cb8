#include "tools/spz/source.h"

#include <algorithm>

#include "formats/container/png_frames.h"
#include "formats/exact/exact_record.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/identify.h"
#include "formats/other_formats/image_file.h"
#include "formats/other_formats/netpbm/netpbm.h"

namespace splaypix::command {
namespace {

constexpr const char* kWarned = "of the warning above";

Source ReadSpz(Task& task, const InputFile& input, double share) {
  const Options& options = task.options;
  Source source;
  source.reader =
      std::make_unique<core::SpzReader>(input.bytes(), core::ReadOptions{options.limits});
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
  for (size_t i = 0; i < reader.image_count(); ++i) {
    const double until =
        share * static_cast<double>(i + 1) / static_cast<double>(reader.image_count());
    source.images.push_back(reader.DecodeImage(
        i, task.workers, {.progress = task.Until(until, [&] { input.Shed(); })}));
    // An exact record refers to the chunks as they are.
    if (!reader.is_exact()) core::LiftFrames(source.images.back(), options.limits);
    source.earlier_near = std::max(source.earlier_near, reader.coding(i).near);
  }
  if (reader.unknown_sections() > 0) {
    task.Warn("what a newer version added to it is not kept");
    source.loss = kWarned;
  }
  return source;
}

Source ReadImages(Task& task, InputFile& input, double share) {
  const Options& options = task.options;
  const core::ByteSpan file = input.bytes();
  const bool needs_bytes = options.exact || options.if_smaller;
  core::ReadContext context(options.limits, [&](size_t offset) {
    if (!needs_bytes) input.Discard(offset);
    task.Reach(share * static_cast<double>(offset) / static_cast<double>(file.size()));
  });
  if (options.exact) {
    core::RequireExactSupport(core::ReadableFormat(file));
    context.KeepExactly();
  }
  Source source;
  source.images = core::ReadImageFile(file, context);
  if (options.exact) {
    source.exact_record =
        core::MakeExactRecord(file, source.images, context.places(), options.limits);
  }
  needs_bytes || source.images[0].animation ? input.Shed() : input.Discard(file.size());
  for (const std::string& warning : context.warnings()) task.Warn(warning);
  if (options.exact) return source;

  const core::SourceFormat format = source.images[0].info.source;
  if (format != core::SourceFormat::kPng && !core::IsNetpbm(format)) {
    source.loss = "decoding gives a PNG, so the " + std::string(core::FormatName(format)) +
                  " file could not be had back";
  } else if (!context.warnings().empty()) {
    source.loss = kWarned;
  }
  if (!source.loss.empty() && core::HasExactSupport(format)) {
    source.loss += "; --exact would keep all of it";
  }
  return source;
}

}  // namespace

void RequireSource(core::ByteSpan start) {
  if (core::ReadableFormat(start) == core::SourceFormat::kNone && !core::HasSpzSignature(start)) {
    core::ThrowNotAnImage(start);
  }
}

Source ReadSource(Task& task, InputFile& input, double share) {
  Source source = core::HasSpzSignature(input.bytes()) ? ReadSpz(task, input, share)
                                                       : ReadImages(task, input, share);
  if (input.HasChanged()) throw core::Error(core::Fault::kIo, "it changed while it was being read");
  if (task.options.near > 0 && source.images[0].animation) {
    task.Warn("an animation is coded without loss, in spite of --near");
  }
  if (!task.options.strip) return source;
  for (core::Image& image : source.images) {
    if (std::erase_if(image.info.chunks, core::IsDescriptive) > 0 && source.loss.empty()) {
      source.loss = "--strip dropped some of its metadata";
    }
  }
  return source;
}

}  // namespace splaypix::command
