#pragma once

#include <cstdint>
#include <string>

#include "codec/base/bytes.h"
#include "tools/spz/descriptor.h"
#include "tools/spz/input_file.h"

namespace splaypix::command {

// No OutputFile of this process will replace the file at `path`, even when forced. Every file that
// an OutputFile writes is protected too.
void ProtectFromOverwriting(const std::string& path);
bool IsProtected(const std::string& path);

// Whether the path is standard output, a pipe or a device.
bool IsStream(const std::string& path);

// Throws where a file has the name and may not be replaced. Returns whether one has it.
bool CheckMayCreate(const std::string& path, bool force);

// Gives `file` the further name `path`, on the disk. Returns false where the file system cannot.
bool CreateHardLink(const std::string& file, const std::string& path, bool force);

// Waits until the file and its name are on the disk, and reads it from there.
InputFile ReadFromDisk(const std::string& path);

// A file that appears whole, on Commit(), or not at all. Standard output ("-"), a pipe and a
// device are written directly.
class OutputFile {
 public:
  // Throws at once where the file exists and may not be replaced. It will have the date,
  // permissions and extended attributes of `source`, which must outlive it. Of the permissions,
  // it has only those `allowed`.
  OutputFile(std::string path, bool force, const InputFile& source,
             Permissions allowed = kAllPermissions);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void Write(core::ByteSpan bytes);
  uint64_t size() const { return size_; }
  bool is_stream() const { return temporary_.empty(); }

  // Waits until all that was written is on the disk, and reads it from there. Not for a stream.
  InputFile ReadBack();

  // Gives the file its name. After ReadBack(), also waits until the name is on the disk.
  void Commit();

  // After Commit(): whether the source has an extended attribute that the file could not be given.
  bool lost_attributes() const { return lost_attributes_; }

 private:
  void CreateTemporary();
  void Flush();

  std::string path_, name_, temporary_;
  bool force_, durable_ = false, committed_ = false, lost_attributes_ = false;
  Permissions allowed_;
  const InputFile& source_;
  Descriptor file_;
  core::Bytes buffer_;
  uint64_t size_ = 0;
};

}  // namespace splaypix::command
