#include <algorithm>

#include "formats/other_formats/common/reading.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/tiff/directory.h"

namespace splaypix::core::tiff {
namespace {

using namespace std::string_view_literals;

// Exif's Interoperability directory, the deepest in use, is at 2.
constexpr int kDeepestNesting = 4;

bool HoldsDirectories(const Entry& entry) {
  constexpr std::array kPointers = {kExif, kGps, kInteroperability, kGlobalParameters};
  if (IsAmong(entry.tag, kPlaceTags)) return false;
  return entry.type == kIfd || entry.type == kIfd8 ||
         ((entry.type == kLong || entry.type == kLong8) && IsAmong(entry.tag, kPointers));
}

}  // namespace

bool HasTiffSignature(ByteSpan file) {
  constexpr std::array kSignatures = {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv};
  return std::ranges::count(kSignatures, TextOf(file).substr(0, 4)) > 0;
}

DirectoryReader::DirectoryReader(ByteSpan file, uint64_t most_bytes)
    : file_(file),
      // Far more than any writer's sharing, and small enough to refuse a small file at once.
      bytes_left_(std::min(most_bytes, (16 << 20) + 1024 * uint64_t{file.size()})) {
  if (!HasTiffSignature(file)) ThrowDamaged("the TIFF header is wrong");
  flavour_ = {file[0] == 'M', file[2] == '+' || file[3] == '+'};
  const ByteSpan header = At(0, 1, flavour_.header_bytes(), "header");
  if (flavour_.big && NumberOf(header.subspan(4, 2)) != 8) ThrowDamaged("the TIFF header is wrong");
  first_ = NumberOf(header.last(flavour_.offset_bytes()));
  reached_.push_back({0, header.size()});
}

ByteSpan DirectoryReader::At(uint64_t offset, uint64_t count, uint64_t size,
                             const char* what) const {
  if (offset > file_.size() || count > (file_.size() - offset) / size) {
    ThrowDamaged(std::string("the TIFF is truncated or damaged: a ") + what + " lies past its end");
  }
  return file_.subspan(offset, count * size);
}

uint64_t DirectoryReader::NumberOf(ByteSpan bytes) const {
  uint64_t number = 0;
  for (size_t i = 0; i < bytes.size(); ++i) {
    number = number << 8 | bytes[flavour_.big_endian ? i : bytes.size() - 1 - i];
  }
  return number;
}

void DirectoryReader::Spend(uint64_t bytes) {
  if (bytes > bytes_left_) throw Error(Fault::kLimit, "the TIFF's tags are past the size limit");
  bytes_left_ -= bytes;
}

void DirectoryReader::Lose(uint16_t tag, const std::string& why) {
  constexpr size_t kMostLosses = 20;
  const std::string loss = "tag " + std::to_string(tag) + " " + why;
  if (losses_.size() < kMostLosses && std::ranges::count(losses_, loss) == 0) {
    losses_.push_back(loss);
  }
}

Directory DirectoryReader::Read(uint64_t offset, uint64_t& next) {
  const size_t size = flavour_.entry_bytes();
  const uint64_t count = NumberOf(At(offset, 1, flavour_.count_bytes(), "directory"));
  const ByteSpan table = At(offset + flavour_.count_bytes(), count, size, "directory");
  const uint64_t end = offset + flavour_.count_bytes() + table.size();
  next = NumberOf(At(end, 1, flavour_.offset_bytes(), "directory"));
  Spend((count + 1) * sizeof(Entry));
  reached_.push_back({offset, end + flavour_.offset_bytes() - offset});
  Directory directory;
  for (size_t at = 0; at < table.size(); at += size) {
    if (auto entry = ReadEntry(table.subspan(at, size))) {
      directory.entries.push_back(std::move(*entry));
    }
  }
  return directory;
}

std::optional<Entry> DirectoryReader::ReadEntry(ByteSpan stored) {
  const size_t wide = flavour_.offset_bytes();
  Entry entry{static_cast<uint16_t>(NumberOf(stored.first(2))),
              static_cast<uint16_t>(NumberOf(stored.subspan(2, 2)))};
  const uint64_t count = NumberOf(stored.subspan(4, wide)), size = TypeBytes(entry.type);
  if (size == 0) {
    if (!IsPadding(stored))
      Lose(entry.tag, "has the unknown type " + std::to_string(entry.type) + ", and is not kept");
    return std::nullopt;
  }
  ByteSpan value = stored.last(wide);
  if (count <= wide / size) {
    value = value.first(count * size);
  } else {
    entry.offset = NumberOf(value);
    value = At(entry.offset, count, size, "tag's value");
    Spend(value.size());
    reached_.push_back({entry.offset, value.size()});
  }
  entry.value = CopyOf(value);
  entry.value = entry.Stored(flavour_);  // The change of order is its own inverse.
  if (HoldsDirectories(entry) && !IsPadding(entry.value) && !ReadNested(entry)) {
    Lose(entry.tag, "points into the header, and is not kept");
    return std::nullopt;
  }
  return entry;
}

// Programs that copy tags without knowing them leave such pointers aimed at anything.
Directory DirectoryReader::ReadTarget(uint16_t tag, uint64_t offset) {
  uint64_t ignored = 0;
  if (IsPadding(At(offset, 1, flavour_.count_bytes(), "directory"))) return Read(offset, ignored);
  const ByteSpan start = At(offset, 1, flavour_.count_bytes() + 4, "directory");
  if (TypeBytes(NumberOf(start.last(2))) != 0) return Read(offset, ignored);
  Lose(tag, "points to no directory");
  Spend(sizeof(Directory));
  return {{}, CopyOf(start)};
}

bool DirectoryReader::ReadNested(Entry& entry) {
  const std::vector<uint64_t> offsets = entry.Numbers();
  if (std::ranges::min(offsets) < flavour_.header_bytes()) return false;
  if (++depth_ > kDeepestNesting) ThrowDamaged("the TIFF's directories form a loop");
  for (const uint64_t offset : offsets) entry.directories.push_back(ReadTarget(entry.tag, offset));
  --depth_;
  entry.value.clear();
  entry.offset = 0;
  return true;
}

}  // namespace splaypix::core::tiff
