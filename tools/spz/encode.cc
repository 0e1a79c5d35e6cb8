#include <sys/stat.h>

#include <string>
#include <vector>

#include "formats/container/writer.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/identify.h"
#include "formats/other_formats/image_file.h"
#include "formats/other_formats/netpbm/netpbm.h"
#include "tools/spz/actions.h"
#include "tools/spz/batch.h"
#include "tools/spz/compare.h"
#include "tools/spz/output_file.h"

namespace splaypix::command {
namespace {

using core::Image;

struct Source {
  std::vector<Image> images;
  bool warned = false, stripped = false;
};

void RequireImage(core::ByteSpan start) {
  if (core::ReadableFormat(start) == core::SourceFormat::kNone) core::ThrowNotAnImage(start);
}

Source ReadSource(Task& task, InputFile& input, double share) {
  core::ReadContext context(task.options.limits, [&](size_t offset) {
    input.Discard(offset);
    task.Reach(share * static_cast<double>(offset) / static_cast<double>(input.bytes().size()));
  });
  Source source{core::ReadImageFile(input.bytes(), context), !context.warnings().empty()};
  input.Discard(input.bytes().size());
  if (input.HasChanged()) throw core::Error(core::Fault::kIo, "it changed while it was being read");
  for (const std::string& warning : context.warnings()) task.Warn(warning);
  if (task.options.strip) {
    for (Image& image : source.images) {
      source.stripped |= std::erase_if(image.info.chunks, core::IsDescriptive) > 0;
    }
  }
  return source;
}

void Verify(Task& task, OutputFile& output, const Source& source) {
  const InputFile written = output.ReadBack();
  try {
    RequireSameImages(core::SpzReader(written.bytes(), {task.options.limits}), source.images,
                      task.options.near, task.workers, task.Until(1, [&] { written.Shed(); }));
  } catch (const core::Error& error) {
    throw core::Error(error.fault(), std::string("the output did not read back as the source (") +
                                         error.what() + "), and is discarded");
  }
}

// Empty where the source may go.
std::string ReasonToKeep(const Job& job, const InputFile& input, const Source& source,
                         const OutputFile& output) {
  const core::SourceFormat format = source.images[0].info.source;
  struct stat status {};
  if (!input.is_named_file() || lstat(job.input.c_str(), &status) != 0 ||
      !S_ISREG(status.st_mode)) {
    return "it is a link or a stream, not a plain file";
  }
  if (format != core::SourceFormat::kPng && !core::IsNetpbm(format)) {
    return "decoding gives a PNG, so the " + std::string(core::FormatName(format)) +
           " file could not be had back";
  }
  if (source.warned) return "of the warning above";
  if (source.stripped) return "--strip dropped some of its metadata";
  if (output.lost_attributes()) return "its extended attributes could not be copied";
  if (input.HasChanged()) return "it changed after it was read";
  return "";
}

void RemoveSource(const Job& job, const InputFile& input, const Source& source,
                  const OutputFile& output) {
  if (const std::string reason = ReasonToKeep(job, input, source, output); !reason.empty()) {
    throw core::Error(core::Fault::kUnsupported, "encoded, but not removed, because " + reason);
  }
  if (unlink(job.input.c_str()) != 0) ThrowErrno("remove", "it after encoding");
}

Sizes Encode(Task& task) {
  const Options& options = task.options;
  const bool verifies = options.verify || options.remove_source;
  InputFile input(task.job.input, RequireImage);
  RequireImage(input.bytes());
  OutputFile output(task.job.PrepareOutput("spz"), options.force, input);
  if (verifies && output.is_stream()) {
    throw core::Error(core::Fault::kIo, "the output is a stream, which cannot be read back");
  }
  const Source source = ReadSource(task, input, verifies ? 0.2 : 0.3);

  core::WriteOptions how;
  how.level = options.level;
  how.near = options.near;
  how.classic = options.classic;
  how.limits = options.limits;
  how.progress = task.Until(verifies ? 0.6 : 1);
  core::WriteSpz(source.images, how, task.workers, [&](core::ByteSpan b) { output.Write(b); });
  if (verifies) Verify(task, output, source);
  output.Commit();

  const Sizes sizes{input.bytes().size(), output.size()};
  if (source.images[0].info.source == core::SourceFormat::kJpeg && sizes.written > sizes.read) {
    task.Note("the result is larger than the JPEG, as it holds the decoded pixels without loss");
  }
  if (options.remove_source) RemoveSource(task.job, input, source, output);
  return sizes;
}

}  // namespace

int RunEncode(const Options& options) {
  if (options.remove_source && options.near > 0) {
    throw UsageError("--remove-source does not go with --near, which changes the pixels");
  }
  if (!options.output.ends_with('/') && IsImageExtension(ExtensionOf(options.output))) {
    throw UsageError("encode writes .spz, not ." + ExtensionOf(options.output) +
                     "; to convert a .spz file, use spz decode");
  }
  return RunBatch(options, Encode);
}

}  // namespace splaypix::command
