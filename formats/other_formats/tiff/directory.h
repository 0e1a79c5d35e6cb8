// A directory of tags. libtiff's interface passes rationals through floats, changes types and adds
// defaults, so directories are read and written here, and every value stays the bytes that it was.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/base/bytes.h"
#include "formats/other_formats/tiff/tags.h"

namespace splaypix::core::tiff {

// What a file's header says of all that follows it.
struct Flavour {
  bool big_endian = false;
  bool big = false;  // BigTIFF

  size_t offset_bytes() const { return big ? 8 : 4; }
  size_t header_bytes() const { return big ? 16 : 8; }
  size_t count_bytes() const { return big ? 8 : 2; }
  size_t entry_bytes() const { return big ? 20 : 12; }
};

struct Extent {
  uint64_t offset = 0, size = 0;
  uint64_t end() const { return offset + size; }
};

// The bytes of one value of a type, or 0 for an unknown type.
size_t TypeBytes(uint16_t type);

struct Entry;

struct Directory {
  std::vector<Entry> entries;
  // Instead of entries: the start of what a stale pointer led to. It is written in the directory's
  // place, so that the pointer still leads to none.
  Bytes junk = {};

  // Of several entries with one tag, these see the first.
  const Entry* Find(uint16_t tag) const;
  Entry* Find(uint16_t tag);
  bool Has(uint16_t tag) const { return Find(tag) != nullptr; }
  std::vector<uint64_t> Numbers(uint16_t tag) const;
  uint64_t Number(uint16_t tag, uint64_t otherwise) const;
  std::string_view Text(uint16_t tag) const;

  // Takes the place of any entries with its tag.
  void Set(Entry entry);
  void Set(uint16_t tag, Type type, uint64_t number);
  void Erase(std::span<const Tag> tags);

  // Visits each entry, and then those of the directories inside it.
  void ForEach(const std::function<void(Entry&)>& visit);
};

struct Entry {
  uint16_t tag = 0, type = 0;
  Bytes value = {};                         // with the lowest byte of each number first
  std::vector<Directory> directories = {};  // instead of `value`, in a tag such as Exif's
  uint64_t offset = 0;                      // where the value was read; 0 if inside the entry
  bool pinned = false;                      // the value is right only at that offset

  uint64_t count() const { return value.size() / TypeBytes(type); }
  // Empty unless the type is one of integers.
  std::vector<uint64_t> Numbers() const;
  // The value as a file holds it.
  Bytes Stored(Flavour flavour) const;
};

Entry NumbersEntry(uint16_t tag, Type type, const std::vector<uint64_t>& numbers);

// Reads the directories of an untrusted file.
class DirectoryReader {
 public:
  // Tags may share their values, so `most_bytes` bounds the memory of all that is read.
  DirectoryReader(ByteSpan file, uint64_t most_bytes);

  Flavour flavour() const { return flavour_; }
  uint64_t first() const { return first_; }

  // With the directories that its tags hold, but for sub-images. Gives the offset of the next.
  Directory Read(uint64_t offset, uint64_t& next);

  // Every part of the file that has been read, and sentences on the tags that could not be.
  const std::vector<Extent>& reached() const { return reached_; }
  const std::vector<std::string>& losses() const { return losses_; }

 private:
  ByteSpan At(uint64_t offset, uint64_t count, uint64_t size, const char* what) const;
  uint64_t NumberOf(ByteSpan bytes) const;
  std::optional<Entry> ReadEntry(ByteSpan stored);
  Directory ReadTarget(uint16_t tag, uint64_t offset);
  bool ReadNested(Entry& entry);
  void Spend(uint64_t bytes);
  void Lose(uint16_t tag, const std::string& why);

  ByteSpan file_;
  Flavour flavour_;
  uint64_t first_ = 0, bytes_left_;
  int depth_ = 0;
  std::vector<Extent> reached_;
  std::vector<std::string> losses_;
};

bool HasTiffSignature(ByteSpan file);

Bytes HeaderBytes(Flavour flavour, uint64_t first);
// The directory as it stands at the even offset `at`, followed by its values, other than pinned
// ones, and by the directories inside it. The size is even, and depends on neither offset.
Bytes DirectoryBytes(const Directory& directory, Flavour flavour, uint64_t at, uint64_t next);
// A header and one directory, as in an eXIf chunk.
Bytes StandAlone(const Directory& directory, Flavour flavour);

}  // namespace splaypix::core::tiff
