#include <algorithm>
#include <string>
#include <vector>

#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/convert.h"
#include "formats/other_formats/netpbm/netpbm.h"
#include "formats/other_formats/png/png_writer.h"
#include "tools/spz/actions.h"
#include "tools/spz/output_file.h"
#include "tools/spz/spz_input.h"

namespace splaypix::command {
namespace {

using core::Image;
using core::SourceFormat;

// The format that --format or the output's extension names, or empty.
std::string RequestedFormat(const Options& options) {
  const std::vector<std::string> names = OutputFormatNames();
  std::string format = options.format ? names[static_cast<size_t>(*options.format)] : "";
  std::string extension = ExtensionOf(options.output);
  if (extension == "apng") extension = "png";
  if (!IsImageExtension(extension)) return format;
  if (std::ranges::count(names, extension) == 0) {
    throw UsageError("decode writes PNG and Netpbm, not ." + extension);
  }
  if (format.empty()) return extension;
  if (format != extension && (extension != "pnm" || format == "png")) {
    throw UsageError("--format " + format + " does not agree with " + options.output);
  }
  return format;
}

SourceFormat FormatFor(const std::string& requested, const core::ImageInfo& info) {
  if (requested == "pnm") return core::NetpbmFormatFor(info);
  for (const SourceFormat format : {SourceFormat::kPng, SourceFormat::kPbm, SourceFormat::kPgm,
                                    SourceFormat::kPpm, SourceFormat::kPam}) {
    if (requested == core::FormatName(format)) return format;
  }
  return core::DefaultOutputFormat(info);
}

std::vector<size_t> ChosenImages(const core::SpzReader& reader, const Options& options,
                                 const std::string& requested) {
  const std::string holds = "it holds " + Counted(reader.image_count(), "image");
  if (options.image > reader.image_count()) throw core::Error(core::Fault::kInvalidArgument, holds);
  if (options.image > 0) return {options.image - size_t{1}};
  std::vector<size_t> all;
  for (size_t i = 0; i < reader.image_count(); ++i) {
    if (reader.image_count() > 1 && FormatFor(requested, reader.info(i)) == SourceFormat::kPng) {
      core::ThrowUnsupportedFile(holds + " and a PNG only one; use --image N or --format pnm");
    }
    all.push_back(i);
  }
  return all;
}

// Returns the number of blocks that salvage lost.
size_t DecodeImage(Task& task, const SpzInput& input, size_t index, double share, Image& image) {
  // The file's pages are given back as they are used, so that it and the pixels are never both
  // wholly in memory.
  const core::DecodeOptions how{task.options.region, task.Until(share, [&] { input.file.Shed(); })};
  const core::Rect region = input.reader.Region(index, how);
  if (!task.options.salvage) input.reader.CheckBytes(index, region);
  input.file.Shed();
  image.info = input.reader.info(index);
  const bool cropped = region != core::Rect{0, 0, image.info.width, image.info.height};
  image.info.width = region.width;
  image.info.height = region.height;
  core::GrowToRow(image, region.height - 1);
  const core::LostBlocks lost = input.reader.Decode(index, image.view(), task.workers, how);

  for (const auto& [block, bounds, cause] : lost) {
    const bool several = input.reader.image_count() > 1;
    task.Warn("lost the region " + std::to_string(bounds.x) + "," + std::to_string(bounds.y) + "," +
              std::to_string(bounds.width) + "," + std::to_string(bounds.height) +
              (several ? " of image " + std::to_string(index + 1) : "") + ": " + cause);
  }
  if (cropped && std::erase_if(image.info.chunks, core::IsAnimationChunk) > 0) {
    task.Warn("the region is of the first image only; the animation is left out");
  }
  return lost.size();
}

Sizes Decode(Task& task, const std::string& requested) {
  const Options& options = task.options;
  const SpzInput input(task);
  for (const std::string& damage : input.reader.damage()) task.Warn(damage);
  const std::vector<size_t> chosen = ChosenImages(input.reader, options, requested);
  const std::string extension(requested.empty()
                                  ? core::FormatName(FormatFor("", input.reader.info(chosen[0])))
                                  : requested);
  OutputFile output(task.job.PrepareOutput(extension), options.force, input.file);
  const core::ByteSink sink = [&](core::ByteSpan bytes) { output.Write(bytes); };

  size_t lost_blocks = 0;
  for (size_t i = 0; i < chosen.size(); ++i) {
    Image image;
    const auto share = [&](double of_image) {
      return (static_cast<double>(i) + of_image) / static_cast<double>(chosen.size());
    };
    lost_blocks += DecodeImage(task, input, chosen[i], share(options.small_png ? 0.1 : 0.7), image);
    const SourceFormat format = FormatFor(requested, image.info);
    for (const std::string& warning : core::ConvertTo(format, image)) task.Warn(warning);
    if (format == SourceFormat::kPng) {
      const auto effort = options.small_png ? core::PngEffort::kSmall : core::PngEffort::kFast;
      core::WritePng(image, effort, task.workers, sink, task.Until(share(1)));
    } else {
      core::WriteNetpbm({&image, 1}, sink);
    }
  }
  output.Commit();
  if (lost_blocks > 0 || !input.reader.damage().empty()) {
    throw core::Error(core::Fault::kDamaged,
                      "it is damaged; all that is intact was written, with " +
                          Counted(lost_blocks, "lost block") + " left blank");
  }
  return {input.file.bytes().size(), output.size()};
}

}  // namespace

int RunDecode(const Options& options) {
  const std::string requested = RequestedFormat(options);
  return RunBatch(options, [&](Task& task) { return Decode(task, requested); });
}

int RunVerify(const Options& options) {
  return RunBatch(options, [](Task& task) {
    const SpzInput input(task);
    input.reader.Verify(task.workers, task.Until(1, [&] { input.file.Shed(); }));
    return Sizes{input.file.bytes().size(), 0};
  });
}

}  // namespace splaypix::command
