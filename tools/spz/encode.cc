#include <algorithm>
#include <filesystem>
#include <string>

#include "formats/container/writer.h"
#include "formats/exact/exact_record.h"
#include "tools/spz/actions.h"
#include "tools/spz/attributes.h"
#include "tools/spz/compare.h"
#include "tools/spz/destination.h"
#include "tools/spz/links.h"
#include "tools/spz/source.h"
#include "tools/spz/spz_input.h"
#include "tools/spz/system/paths.h"

namespace splaypix::command {
namespace {

// The encoding of one file, and of the links to it.
class Encoding {
 public:
  explicit Encoding(Task& task)
      : task_(task), options_(task.options), input_(task.job.input, RequireSource) {}

  Outcome Run() {
    RequireSource(input_.bytes());
    Outcome outcome = Convert();
    if (outcome.kind == Outcome::kNotSmaller) {
      KeepInstead();
    } else if (options_.remove_source) {
      outcome.not_removed_because = ReasonToKeep();
      if (outcome.not_removed_because.empty()) RemoveSource();
    }
    return outcome;
  }

 private:
  Outcome Convert() {
    Destination output(task_, input_, [](const Job& job) { return job.OutputPath("spz"); });
    if (!output.existing().empty()) return GoOn(output);
    const bool verifies = options_.verify || options_.remove_source;
    if (verifies && output.is_stream()) {
      throw core::Error(core::Fault::kIo, "the output is a stream, which cannot be read back");
    }
    if (options_.if_smaller && output.is_stream()) {
      throw core::Error(core::Fault::kIo, "the output is a stream, which cannot be taken back");
    }
    output.Open();
    ReadSource(task_, input_, verifies ? 0.2 : 0.3, source_);
    Write(output, verifies ? 0.6 : 1);
    // Frames and pages are read only as they are written.
    if ((source_.read_page || source_.images[0].animation) && input_.HasChanged()) {
      throw core::Error(core::Fault::kIo, "it changed while it was being read");
    }

    const uint64_t read = input_.bytes().size(), written = output.size();
    const std::string sizes = std::to_string(written) + " bytes against " + std::to_string(read);
    if (options_.if_smaller && written >= read) {
      const std::string said = "the result is no smaller (" + sizes + ")";
      if (options_.dry_run) {
        task_.Foretell("would be left as it is: " + said);
      } else if (task_.job.output_is_named) {
        task_.Warn(task_.job.output + " is not written: " + said);
      } else {
        task_.Note("left as it is: " + said);
      }
      return {.kind = Outcome::kNotSmaller};
    }
    if (verifies && !options_.dry_run) Verify(output.ReadBack());
    output.Commit();
    lost_attributes_ = output.lost_attributes();
    if (written > read) {
      const bool is_jpeg =
          !source_.is_spz && source_.images[0].info.source == core::SourceFormat::kJpeg;
      task_.Warn(is_jpeg ? "the result is larger than the JPEG (" + sizes +
                               "), as it holds the decoded pixels without loss"
                         : "the result is larger than its source (" + sizes + ")");
    }
    return {.read = read, .written = written};
  }

  void Write(Destination& output, double share) {
    core::WriteOptions how;
    how.level = options_.level;
    how.near = options_.near;
    how.earlier_near = source_.earlier_near;
    how.exact_record = source_.exact_record;
    how.classic = options_.classic;
    how.limits = options_.limits;
    how.limits.page_by_page = bool{source_.read_page};
    const core::ImageInfo& first = source_.Page(0).info;
    how.use_page_before = first.source == core::SourceFormat::kTiff || !first.is_ordinary();
    core::Progress of_page;
    how.progress = [&](uint64_t done, uint64_t total) { return of_page(done, total); };
    core::PageWriter writer(how, task_.workers, [&](core::ByteSpan b) { output.Write(b); });
    for (size_t i = 0; i < source_.count; ++i) {
      of_page = OnePageOf(share, source_.count - i, input_);
      const core::Image& page = source_.Page(i);
      writer.Add({page.info, page.view(), page.animation.get()}, i + 1 == source_.count);
    }
  }

  // Moves the progress bar one of `pages` steps towards `share`.
  core::Progress OnePageOf(double share, size_t pages, const InputFile& file) {
    return task_.Until(task_.done + (share - task_.done) / static_cast<double>(pages),
                       [&] { file.Shed(); });
  }

  // An exact record has been proven on the source's images, so with the same images it holds.
  void RequireCopy(const InputFile& file) {
    const core::SpzReader copy = SpzInput::OpenWithinLimits(file.bytes(), options_);
    if (copy.image_count() != source_.count) core::ThrowDamaged("the number of images differs");
    for (size_t i = 0; i < source_.count; ++i) {
      RequireSameImage(copy, i, source_.Page(i), options_.near, task_.workers,
                       OnePageOf(1, source_.count - i, file));
    }
    const core::Bytes& record = source_.exact_record;
    if (record.empty()) return;
    if (!copy.is_exact()) core::ThrowDamaged("it is not exact");
    const auto rebuild = [&](core::ByteSpan from) {
      return core::RebuildSource(from, source_.images, options_.limits);
    };
    if (!std::ranges::equal(copy.ExactRecord(), record) &&
        rebuild(copy.ExactRecord()) != rebuild(record)) {
      core::ThrowDamaged("it gives other bytes back");
    }
  }

  void Verify(const InputFile& written) {
    try {
      RequireCopy(written);
    } catch (const core::Error& error) {
      throw core::Error(error.fault(), std::string("the output did not read back as the source (") +
                                           error.what() + "), and is discarded");
    }
  }

  // An earlier run has left an output, or something else has its name.
  Outcome GoOn(Destination& output) {
    if (options_.verify || options_.remove_source || !output.is_complete()) {
      ReadSource(task_, input_, 0.3, source_);
      std::string proven;
      for (const std::string& path : output.existing()) {
        if (!IsSameFile(path, proven)) Prove(proven = path);
      }
      output.LinkTo(proven);
    }
    if (options_.dry_run) task_.Foretell("would be skipped: " + output.existing()[0] + " exists");
    return {.kind = Outcome::kExisting};
  }

  void Prove(const std::string& path) {
    try {
      const InputFile copy = ReadFromDisk(path);
      RequireCopy(copy);
      lost_attributes_ |= !HasAttributesOf(input_.descriptor(), copy.descriptor());
    } catch (const core::Error& error) {
      throw core::Error(error.fault(), path + " exists, but is no copy of it (" + error.what() +
                                           "); both stay as they are");
    }
  }

  // An output folder gets the source itself, so that it lacks no image.
  void KeepInstead() {
    const auto copy_path = [](const Job& job) -> std::string {
      const std::filesystem::path name = AsPath(job.input).filename();
      return AsName(AsPath(job.output).replace_filename(name));
    };
    if (task_.job.output_is_named || IsSameFile(copy_path(task_.job), task_.job.input)) return;
    Destination copy(task_, input_, copy_path);
    if (copy.is_complete()) return;
    copy.Open();
    copy.Write(input_.bytes());
    copy.Commit();
  }

  // Empty where the source may go.
  std::string ReasonToKeep() const {
    if (std::string harm = HarmToLinks(task_.job); !harm.empty()) return harm;
    if (!source_.loss.empty()) return source_.loss;
    if (lost_attributes_) return "its extended attributes could not be copied";
    if (input_.HasChanged()) return "it changed after it was read";
    return "";
  }

  void RemoveSource() const {
    const auto remove = [&](const std::string& path) {
      if (options_.dry_run) return task_.Foretell("would remove " + path);
      if (!RemoveFile(path)) ThrowErrno("remove", path + " after encoding");
    };
    remove(task_.job.input);
    for (const Job& twin : task_.job.twins) remove(twin.input);
  }

  Task& task_;
  const Options& options_;
  InputFile input_;
  Source source_;
  bool lost_attributes_ = false;
};

}  // namespace

int RunEncode(const Options& options) {
  if (options.remove_source && options.near > 0) {
    throw UsageError("--remove-source does not go with --near, which changes the pixels");
  }
  if (options.exact && (options.strip || options.near > 0)) {
    throw UsageError("--exact does not go with --strip or --near, which change the file");
  }
  if (!options.output.ends_with('/') && IsImageExtension(ExtensionOf(options.output))) {
    throw UsageError("encode writes .spz, not ." + ExtensionOf(options.output) +
                     "; to convert a .spz file, use spz decode");
  }
  return RunBatch(options, [](Task& task) { return Encoding(task).Run(); });
}

}  // namespace splaypix::command
