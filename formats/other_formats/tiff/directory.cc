#include "formats/other_formats/tiff/directory.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "formats/other_formats/common/text.h"

namespace splaypix::core::tiff {
namespace {

void PutNumber(uint8_t* out, uint64_t number, size_t size, bool big_endian) {
  for (size_t i = 0; i < size; ++i) out[big_endian ? size - 1 - i : i] = number >> 8 * i;
}

void AppendNumber(Bytes& out, uint64_t number, size_t size, bool big_endian) {
  out.resize(out.size() + size);
  PutNumber(&out[out.size() - size], number, size, big_endian);
}

// Appends the directories of an entry, and gives the entry that points to them.
Entry AppendNested(const Entry& entry, Flavour flavour, uint64_t at, Bytes& out) {
  std::vector<uint64_t> offsets;
  for (const Directory& nested : entry.directories) {
    offsets.push_back(at + out.size());
    Append(out, DirectoryBytes(nested, flavour, offsets.back(), 0));
  }
  const bool plain = entry.type == kLong || entry.type == kLong8;
  const Type type = flavour.big ? (plain ? kLong8 : kIfd8) : (plain ? kLong : kIfd);
  return NumbersEntry(entry.tag, type, offsets);
}

}  // namespace

size_t TypeBytes(uint16_t type) {
  constexpr std::array<uint8_t, 19> kSizes = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4,
                                              8, 4, 8, 4, 0, 0, 8, 8, 8};
  return type < kSizes.size() ? kSizes[type] : 0;
}

std::vector<uint64_t> Entry::Numbers() const {
  constexpr std::array kIntegers = {1, 3, 4, 6, 8, 9, 13, 16, 17, 18};
  if (std::ranges::count(kIntegers, type) == 0) return {};
  const size_t size = TypeBytes(type);
  std::vector<uint64_t> numbers(count());
  for (size_t i = 0; i < numbers.size(); ++i) std::memcpy(&numbers[i], &value[i * size], size);
  return numbers;
}

Bytes Entry::Stored(Flavour flavour) const {
  Bytes bytes = value;
  const size_t size = type == kRational || type == kSignedRational ? 4 : TypeBytes(type);
  if (!flavour.big_endian || size == 1) return bytes;
  for (auto at = bytes.begin(); at != bytes.end(); at += size) std::reverse(at, at + size);
  return bytes;
}

Entry NumbersEntry(uint16_t tag, Type type, const std::vector<uint64_t>& numbers) {
  Entry entry{tag, type};
  const size_t size = type == kRational ? 4 : TypeBytes(type);
  for (const uint64_t number : numbers) AppendNumber(entry.value, number, size, false);
  return entry;
}

const Entry* Directory::Find(uint16_t tag) const {
  const auto found = std::ranges::find(entries, tag, &Entry::tag);
  return found == entries.end() ? nullptr : &*found;
}

Entry* Directory::Find(uint16_t tag) { return const_cast<Entry*>(std::as_const(*this).Find(tag)); }

std::vector<uint64_t> Directory::Numbers(uint16_t tag) const {
  const Entry* entry = Find(tag);
  return entry == nullptr ? std::vector<uint64_t>() : entry->Numbers();
}

uint64_t Directory::Number(uint16_t tag, uint64_t otherwise) const {
  const std::vector<uint64_t> numbers = Numbers(tag);
  return numbers.empty() ? otherwise : numbers[0];
}

std::string_view Directory::Text(uint16_t tag) const {
  const Entry* entry = Find(tag);
  const std::string_view text = entry == nullptr ? "" : TextOf(entry->value);
  return text.substr(0, text.find('\0'));
}

void Directory::Set(Entry entry) {
  std::erase_if(entries, [&](const Entry& each) { return each.tag == entry.tag; });
  entries.push_back(std::move(entry));
}

void Directory::Set(uint16_t tag, Type type, uint64_t number) {
  Set(NumbersEntry(tag, type, {number}));
}

void Directory::Erase(std::span<const Tag> tags) {
  std::erase_if(entries, [&](const Entry& entry) { return IsAmong(entry.tag, tags); });
}

void Directory::ForEach(const std::function<void(Entry&)>& visit) {
  for (Entry& entry : entries) {
    visit(entry);
    for (Directory& nested : entry.directories) nested.ForEach(visit);
  }
}

Bytes HeaderBytes(Flavour flavour, uint64_t first) {
  Bytes header(2, flavour.big_endian ? 'M' : 'I');
  AppendNumber(header, flavour.big ? 43 : 42, 2, flavour.big_endian);
  if (flavour.big) {
    AppendNumber(header, 8, 2, flavour.big_endian);
    AppendNumber(header, 0, 2, flavour.big_endian);
  }
  AppendNumber(header, first, flavour.offset_bytes(), flavour.big_endian);
  return header;
}

Bytes DirectoryBytes(const Directory& directory, Flavour flavour, uint64_t at, uint64_t next) {
  if (!directory.junk.empty()) return directory.junk;
  const size_t count = directory.entries.size(), wide = flavour.offset_bytes();
  if (!flavour.big && count > UINT16_MAX) {
    throw Error(Fault::kUnsupported, "a TIFF directory cannot hold so many tags");
  }
  Bytes out(flavour.count_bytes() + count * flavour.entry_bytes() + wide);
  size_t filled = 0;
  const auto put = [&](uint64_t number, size_t size) {
    PutNumber(&out[std::exchange(filled, filled + size)], number, size, flavour.big_endian);
  };
  put(count, flavour.count_bytes());
  for (const Entry& given : directory.entries) {
    const Entry pointers =
        given.directories.empty() ? Entry() : AppendNested(given, flavour, at, out);
    const Entry& entry = given.directories.empty() ? given : pointers;
    const Bytes value = entry.Stored(flavour);
    put(entry.tag, 2);
    put(entry.type, 2);
    put(entry.count(), wide);
    if (value.size() <= wide) {
      std::ranges::copy(value, &out[std::exchange(filled, filled + wide)]);
    } else if (entry.pinned) {
      put(entry.offset, wide);
    } else {
      put(at + out.size(), wide);
      Append(out, value);
      out.resize(out.size() + out.size() % 2);
    }
  }
  put(next, wide);
  return out;
}

Bytes StandAlone(const Directory& directory, Flavour flavour) {
  Bytes bytes = HeaderBytes(flavour, flavour.header_bytes());
  Append(bytes, DirectoryBytes(directory, flavour, bytes.size(), 0));
  return bytes;
}

}  // namespace splaypix::core::tiff
