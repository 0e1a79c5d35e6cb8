#include "formats/container/sections.h"

#include "formats/container/checksum.h"

namespace splaypix::core {
namespace {

// Seeding with the version tells a damaged version byte from a newer file.
uint32_t FrameChecksum(ByteSpan bytes) { return Checksum(bytes, kVersion); }

bool EndsInItsChecksum(ByteSpan bytes) {
  return FrameChecksum(bytes.first(bytes.size() - kChecksumBytes)) == TrailingChecksum(bytes);
}

void AppendPayload(Bytes& out, size_t section_start, ByteSpan payload) {
  out.reserve(out.size() + payload.size() + kChecksumBytes);
  Append(out, payload);
  AppendChecksum(out, FrameChecksum(ByteSpan(out).subspan(section_start)));
}

// Salvage tries this at every byte of a file, which is why it does not throw as ByteReader does.
bool TakeVarint(ByteSpan bytes, size_t& at, uint64_t& value) {
  value = 0;
  for (int shift = 0; shift < 63 && at < bytes.size(); shift += 7) {
    const uint8_t byte = bytes[at++];
    value |= uint64_t{byte & 127U} << shift;
    if (byte < 128) return true;
  }
  return false;
}

}  // namespace

bool Section::Intact() const { return EndsInItsChecksum(whole); }

Bytes FrameFirstSection(SectionKind kind, ByteSpan payload) {
  Bytes out(kSignature.begin(), kSignature.end());
  out.push_back(kVersion);
  out.push_back(static_cast<uint8_t>(kind));
  AppendVarint(out, payload.size());
  AppendPayload(out, kFirstSectionOffset, payload);
  return out;
}

Bytes FrameSection(const SectionLabel& label, ByteSpan payload) {
  Bytes out{static_cast<uint8_t>(label.kind)};
  AppendVarint(out, payload.size());
  AppendVarint(out, label.image);
  AppendVarint(out, label.index);
  AppendChecksum(out, FrameChecksum(out));
  AppendPayload(out, 0, payload);
  return out;
}

std::optional<Section> SectionAt(ByteSpan file, size_t offset, bool check_label) {
  if (offset >= file.size()) return std::nullopt;
  const ByteSpan rest = file.subspan(offset);
  SectionLabel label{.kind = static_cast<SectionKind>(rest[0])};
  size_t at = 1;
  uint64_t length = 0;
  if (!TakeVarint(rest, at, length)) return std::nullopt;
  const bool labelled = offset != kFirstSectionOffset;
  if (labelled) {
    if (!TakeVarint(rest, at, label.image) || !TakeVarint(rest, at, label.index)) {
      return std::nullopt;
    }
    at += kChecksumBytes;
  }
  const uint64_t end = at + length + kChecksumBytes;
  if (end > rest.size()) return std::nullopt;
  if (labelled && check_label && !EndsInItsChecksum(rest.first(at))) return std::nullopt;
  return Section{label, rest.subspan(at, length), rest.first(end)};
}

std::vector<Section> FindIntactSections(ByteSpan file) {
  // The inside of a damaged section is searched too, because bytes may have been cut out of it.
  // Nested labels could make that quadratic, so the bytes hashed in vain are rationed.
  uint64_t ration = uint64_t{4} * file.size();
  std::vector<Section> found;
  for (size_t offset = 0; offset < file.size();) {
    const std::optional<Section> section = SectionAt(file, offset);
    if (!section) {
      ++offset;
    } else if (section->Intact()) {
      found.push_back(*section);
      offset += section->whole.size();
    } else if (section->whole.size() <= ration) {
      ration -= section->whole.size();
      ++offset;
    } else {
      offset += section->whole.size();
    }
  }
  return found;
}

void ThrowNewerVersion(const std::string& what) {
  throw Error(Fault::kUnsupported, "written by a newer version of Splaypix (" + what + ")");
}

}  // namespace splaypix::core
