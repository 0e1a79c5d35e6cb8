#pragma once

#include <string>

#include "formats/container/reader.h"
#include "formats/other_formats/identify.h"
#include "tools/spz/batch.h"
#include "tools/spz/input_file.h"

namespace splaypix::command {

// A task's input, opened as a .spz file.
struct SpzInput {
  explicit SpzInput(const Task& task)
      : file(task.job.input, task.options.salvage ? nullptr : RequireSignature),
        reader(Open(file.bytes(), task.options)) {}

  static void RequireSignature(core::ByteSpan bytes) {
    if (core::HasSpzSignature(bytes)) return;
    const std::string content(core::DescribeContent(bytes));
    throw core::Error(
        core::Fault::kWrongFormat,
        "this is " + content + (content.empty() ? "" : ", ") + "not a Splaypix image");
  }

  // The pages of a TIFF pass through one at a time, so the limit on pixels is for each. Only an
  // exact file's are all held at once.
  static core::SpzReader OpenWithinLimits(core::ByteSpan bytes, const Options& options) {
    core::ReadOptions how{options.limits, options.salvage};
    try {
      return core::SpzReader(bytes, how);
    } catch (const core::Error& error) {
      if (error.fault() != core::Fault::kLimit) throw;
      how.limits.page_by_page = true;
      core::SpzReader reader(bytes, how);
      if (reader.is_exact() || reader.info().source != core::SourceFormat::kTiff) throw;
      return reader;
    }
  }

  // Salvage may get past a damaged signature, so the reader has the first word.
  static core::SpzReader Open(core::ByteSpan bytes, const Options& options) {
    try {
      return OpenWithinLimits(bytes, options);
    } catch (const core::Error& error) {
      if (error.fault() != core::Fault::kLimit && !core::DescribeContent(bytes).empty()) {
        RequireSignature(bytes);
      }
      throw;
    }
  }

  InputFile file;
  core::SpzReader reader;
};

}  // namespace splaypix::command
