// The frame of a .spz file: the signature, the version, and checksummed sections.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "codec/base/bytes.h"

namespace splaypix::core {

inline constexpr std::array<uint8_t, 8> kSignature = {0x89, 'S', 'P', 'Z', 0x0D, 0x0A, 0x1A, 0x0A};
inline constexpr uint8_t kVersion = 1;
inline constexpr size_t kFirstSectionOffset = kSignature.size() + 1;

// A reader skips a kind from 0x80 up that it does not know, and refuses any other.
enum class SectionKind : uint8_t {
  kSmallImage = 1,  // header, metadata and the only block, under one checksum
  kHeader = 2,
  kMetadata = 3,
  kBlock = 4,
  kSpareHeader = 5,  // a copy after the blocks, for salvage
  kTimeline = 6,
  kFrame = 7,
  kExactRecord = 0xE0,  // optional: how to give the source file back byte for byte
};

// Frames whose records take more than this are followed by the header and the timeline once more,
// with this index.
inline constexpr uint64_t kMostFrameBytesWithoutSpares = 16384;
inline constexpr uint64_t kSpareIndex = 1;

struct SectionLabel {
  SectionKind kind = SectionKind::kHeader;
  uint64_t image = 0;
  uint64_t index = 0;  // of a block or frame; otherwise 0, or kSpareIndex
  bool operator==(const SectionLabel&) const = default;

  bool optional() const { return static_cast<uint8_t>(kind) >= 0x80; }
  bool known() const { return kind >= SectionKind::kSmallImage && kind <= SectionKind::kFrame; }
};

struct Section {
  SectionLabel label;
  ByteSpan payload;
  ByteSpan whole;  // from the kind to the checksum

  bool Intact() const;
};

// The signature, the version and the first section. Its place is known, so it needs no numbers and
// nothing by which salvage could find it.
Bytes FrameFirstSection(SectionKind kind, ByteSpan payload);
Bytes FrameSection(const SectionLabel& label, ByteSpan payload);

// The section that starts at `offset`, unless its label is damaged or it runs past the file's end.
std::optional<Section> SectionAt(ByteSpan file, size_t offset, bool check_label = true);

// Every intact section, wherever it lies. Takes time linear in the file's size.
std::vector<Section> FindIntactSections(ByteSpan file);

[[noreturn]] void ThrowNewerVersion(const std::string& what);

}  // namespace splaypix::core
