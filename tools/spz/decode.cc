#include <algorithm>
#include <string>
#include <vector>

#include "formats/container/player.h"
#include "formats/container/png_frames.h"
#include "formats/exact/exact_record.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/convert.h"
#include "formats/other_formats/gif/gif.h"
#include "formats/other_formats/netpbm/netpbm.h"
#include "formats/other_formats/png/png_writer.h"
#include "tools/spz/actions.h"
#include "tools/spz/destination.h"
#include "tools/spz/salvaged_frames.h"
#include "tools/spz/spz_input.h"
#include "tools/spz/tiff_output.h"

namespace splaypix::command {
namespace {

using core::Image;
using core::SourceFormat;

// "tif" and "tiff" name one format, and only choose the extension.
std::string_view Family(std::string_view format) { return format == "tif" ? "tiff" : format; }

std::string_view UsualExtension(SourceFormat format) {
  return format == SourceFormat::kTiff ? "tif" : core::FormatName(format);
}

// The format that --format or the output's extension names, or empty.
std::string RequestedFormat(const Options& options) {
  const std::vector<std::string> names = OutputFormatNames();
  std::string format = options.format ? names[static_cast<size_t>(*options.format)] : "";
  std::string extension = ExtensionOf(options.output);
  if (extension == "apng") extension = "png";
  if (extension == "dib") extension = "bmp";
  if (extension == "btf" || extension == "tf8" || extension == "tf2") extension = "tiff";
  if (!IsImageExtension(extension)) return format;
  if (std::ranges::count(names, extension) == 0) {
    throw UsageError(
        "decode writes PNG, TIFF, GIF and Netpbm, or the BMP or TGA of an exact file, not ." +
        extension);
  }
  if (format.empty()) return extension;
  const bool is_netpbm = format.starts_with('p') && format != "png";
  if (Family(format) != Family(extension) && (extension != "pnm" || !is_netpbm)) {
    throw UsageError("--format " + format + " does not agree with " + options.output);
  }
  return format;
}

SourceFormat FormatFor(const std::string& requested, const core::ImageInfo& info) {
  if (requested == "pnm") return core::NetpbmFormatFor(info);
  for (const SourceFormat format :
       {SourceFormat::kPng, SourceFormat::kPbm, SourceFormat::kPgm, SourceFormat::kPpm,
        SourceFormat::kPam, SourceFormat::kGif, SourceFormat::kTiff}) {
    if (Family(requested) == core::FormatName(format)) return format;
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
    const SourceFormat format = FormatFor(requested, reader.info(i));
    if (reader.image_count() > 1 && !core::IsNetpbm(format) && format != SourceFormat::kTiff) {
      core::ThrowUnsupportedFile(holds + " and a " +
                                 (format == SourceFormat::kGif ? "GIF" : "PNG") +
                                 " only one; use --image N or --format pnm or tiff");
    }
    all.push_back(i);
  }
  return all;
}

bool NeedsTiff(const core::SpzReader& reader) {
  for (size_t i = 0; i < reader.image_count(); ++i) {
    if (core::DefaultOutputFormat(reader.info(i)) == SourceFormat::kTiff) return true;
  }
  return false;
}

// What salvage could not recover.
struct Losses {
  size_t blocks = 0, frames = 0;
};

Image DecodeImage(Task& task, const SpzInput& input, size_t index, double share, Losses& losses) {
  Image image;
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
  losses.blocks += lost.size();
  const bool has_frames = input.reader.timeline(index) != nullptr;
  if (cropped && (std::erase_if(image.info.chunks, core::IsAnimationChunk) > 0 || has_frames)) {
    task.Warn("the region is of the first image only; the animation is left out");
  } else if (has_frames && task.options.salvage) {
    losses.frames += SalvageFrames(task, input.reader, index, image);
  } else if (has_frames) {
    image.animation = core::StoredAnimation(input.reader, index);
  }
  return image;
}

// Whether what is asked for is the very file that an exact record gives.
bool WantsSource(const core::SpzReader& reader, const Options& options,
                 const std::string& requested) {
  if (!reader.is_exact() || options.region || options.small_png) return false;
  if (options.image > 1 || (options.image == 1 && reader.image_count() > 1)) return false;
  for (size_t i = 0; i < reader.image_count(); ++i) {
    const SourceFormat source = reader.info(i).source;
    if (core::FormatName(source).empty()) return false;
    if (!requested.empty() && Family(requested) != core::FormatName(source) &&
        !(requested == "pnm" && core::IsNetpbm(source))) {
      return false;
    }
  }
  return true;
}

core::Bytes RebuildSource(Task& task, const SpzInput& input) {
  const core::SpzReader& reader = input.reader;
  const core::ByteSpan record = reader.ExactRecord();
  std::vector<Image> images;
  for (size_t i = 0; i < reader.image_count(); ++i) {
    const double share =
        0.5 * static_cast<double>(i + 1) / static_cast<double>(reader.image_count());
    images.push_back(reader.DecodeImage(
        i, task.workers, {.progress = task.Until(share, [&] { input.file.Shed(); })}));
  }
  return core::RebuildSource(record, images, task.options.limits);
}

Losses WriteImages(Task& task, const SpzInput& input, const std::vector<size_t>& chosen,
                   const std::string& requested, const core::ByteSink& sink) {
  const Options& options = task.options;
  Losses losses;
  if (Family(requested) == "tiff") {
    const auto decode = [&](size_t i) {
      const double share = static_cast<double>(i + 1) / static_cast<double>(chosen.size());
      return DecodeImage(task, input, chosen[i], share, losses);
    };
    WriteAsTiff(task, input, chosen, decode, sink);
    return losses;
  }
  for (size_t i = 0; i < chosen.size(); ++i) {
    const auto share = [&](double of_image) {
      return (static_cast<double>(i) + of_image) / static_cast<double>(chosen.size());
    };
    const bool writing_is_slow = options.small_png || input.reader.timeline(chosen[i]) != nullptr;
    Image image = DecodeImage(task, input, chosen[i], share(writing_is_slow ? 0.1 : 0.7), losses);
    const SourceFormat format = FormatFor(requested, image.info);
    for (const std::string& warning : core::ConvertTo(format, image)) task.Warn(warning);
    if (format == SourceFormat::kGif) {
      core::LiftFrames(image, options.limits);
      if (core::FindChunk(image.info, "fdAT") != nullptr) {
        task.Warn(
            "its animation breaks PNG's rules or the limits, so only the first image is written");
      }
      for (const std::string& warning : core::WriteGif(image, task.workers, sink))
        task.Warn(warning);
    } else if (format == SourceFormat::kPng) {
      const auto effort = options.small_png ? core::PngEffort::kSmall : core::PngEffort::kFast;
      core::WritePng(image, effort, task.workers, sink,
                     task.Until(share(1), [&] { input.file.Shed(); }));
    } else {
      core::WriteNetpbm({&image, 1}, sink);
    }
  }
  return losses;
}

// Writes the file that `write` makes, unless --skip-existing finds it there.
Outcome Deliver(Task& task, const SpzInput& input, std::string_view extension,
                const std::function<void(const core::ByteSink&)>& write) {
  Destination output(task, input.file,
                     [&](const Job& job) { return job.OutputPath(std::string(extension)); });
  if (output.is_complete()) {
    if (task.options.dry_run)
      task.Foretell("would be skipped: " + output.existing()[0] + " exists");
    return {.kind = Outcome::kExisting};
  }
  output.Open();
  write([&](core::ByteSpan bytes) { output.Write(bytes); });
  output.Commit();
  return {.read = input.file.bytes().size(), .written = output.size()};
}

Outcome Decode(Task& task, const std::string& requested) {
  const Options& options = task.options;
  const SpzInput input(task);
  const core::SpzReader& reader = input.reader;
  for (const std::string& damage : reader.damage()) task.Warn(damage);
  bool damaged = !reader.damage().empty();
  std::optional<Outcome> outcome;
  Losses losses;
  if (WantsSource(reader, options, requested)) {
    try {
      const std::string_view own = UsualExtension(reader.info().source);
      outcome = Deliver(task, input, requested.empty() ? own : requested,
                        [&](const core::ByteSink& sink) { sink(RebuildSource(task, input)); });
    } catch (const core::Error& error) {
      if (error.fault() != core::Fault::kDamaged && error.fault() != core::Fault::kUnsupported)
        throw;
      if (!options.salvage) {
        throw core::Error(
            error.fault(),
            error.what() + std::string("; --salvage recovers the pixels that are intact"));
      }
      task.Warn(std::string("the source's own bytes cannot be had back: ") + error.what());
      damaged = true;
    }
  } else if (reader.is_exact() && options.small_png) {
    task.Warn("with --small, the result is not the source byte for byte");
  }
  if (!outcome) {
    if (requested == "bmp" || requested == "tga") {
      core::ThrowUnsupportedFile(
          "a ." + requested +
          " file is written only whole, and from one that was encoded with --exact");
    }
    std::string format = requested.empty() && NeedsTiff(reader) ? "tif" : requested;
    const std::vector<size_t> chosen = ChosenImages(reader, options, format);
    // Of the formats that a file gets by default, only PNG holds frames.
    if (format.empty() && reader.timeline(chosen[0]) != nullptr) format = "png";
    const std::string_view usual = core::FormatName(FormatFor("", reader.info(chosen[0])));
    outcome = Deliver(task, input, format.empty() ? usual : format, [&](const auto& sink) {
      losses = WriteImages(task, input, chosen, format, sink);
    });
  }
  if (losses.blocks > 0 || losses.frames > 0 || damaged) {
    throw core::Error(core::Fault::kDamaged,
                      "it is damaged; all that is intact was written, with " +
                          Counted(losses.blocks, "lost block") + " left blank" +
                          (losses.frames == 0 ? ""
                                              : " and " + Counted(losses.frames, "lost frame") +
                                                    " showing the picture before"));
  }
  return *outcome;
}

}  // namespace

int RunDecode(const Options& options) {
  const std::string requested = RequestedFormat(options);
  return RunBatch(options, [&](Task& task) { return Decode(task, requested); });
}

int RunVerify(const Options& options) {
  return RunBatch(options, [](Task& task) {
    const SpzInput input(task);
    if (input.reader.is_exact()) {
      RebuildSource(task, input);
    }
    // A record need not use every frame.
    if (!input.reader.is_exact() || input.reader.timeline() != nullptr) {
      input.reader.Verify(task.workers, task.Until(1, [&] { input.file.Shed(); }));
    }
    return Outcome{.read = input.file.bytes().size()};
  });
}

}  // namespace splaypix::command
