#include "formats/byte_files/byte_file.h"

#include <algorithm>
#include <array>

#include "formats/container/checksum.h"
#include "formats/other_formats/common/text.h"

namespace splaypix::core {
namespace {

constexpr std::array<uint8_t, 4> kSignature = {0x89, 'S', 'P', 'B'};
constexpr uint8_t kScrambledFlag = 1;

// The key is mixed in because two keys can give the same tree.
uint32_t ContentChecksum(ByteSpan content, const std::string& key) {
  return Checksum(content, Checksum(BytesOf(key), 0));
}

// What lies between the signature and the checksum at the end.
ByteSpan CheckedBody(ByteSpan file) {
  if (!HasByteFileSignature(file)) {
    throw Error(Fault::kWrongFormat, "it is not a file that `spz bytes` wrote");
  }
  if (file.size() < kSignature.size() + kChecksumBytes) ThrowDamaged("the file is cut short");
  const ByteSpan covered = file.first(file.size() - kChecksumBytes);
  if (Checksum(covered, 0) != TrailingChecksum(file)) {
    ThrowDamaged("the file is damaged or cut short: its checksum is wrong");
  }
  return covered.subspan(kSignature.size());
}

Bytes ReadContent(ByteReader& in, const CoderOptions& options) {
  const uint64_t size = in.Varint(kMaxLetters);
  const uint32_t checksum = TrailingChecksum(in.Take(kChecksumBytes));
  Bytes content = DecodeLetters(in.rest(), size, options);
  if (ContentChecksum(content, options.key) != checksum) {
    ThrowDamaged("the restored bytes do not match their checksum");
  }
  return content;
}

}  // namespace

bool HasByteFileSignature(ByteSpan file) {
  return file.size() >= kSignature.size() &&
         std::equal(kSignature.begin(), kSignature.end(), file.begin());
}

ByteFile WriteByteFile(ByteSpan content, const CoderOptions& options) {
  const CodedLetters coded = EncodeLetters(content, options);
  Bytes out(kSignature.begin(), kSignature.end());
  out.push_back(options.key.empty() ? 0 : kScrambledFlag);
  AppendCoderOptions(out, options);
  AppendVarint(out, content.size());
  AppendChecksum(out, ContentChecksum(content, options.key));
  Append(out, coded.bytes);
  AppendChecksum(out, Checksum(out, 0));
  return {std::move(out), coded.bits};
}

Bytes ReadByteFile(ByteSpan file, const std::string& key) {
  ByteReader in(CheckedBody(file));
  const uint8_t flags = in.Byte();
  if (flags > kScrambledFlag) throw Error(Fault::kUnsupported, "it was written by a newer version");
  if (key.empty() == (flags == kScrambledFlag)) {
    throw Error(Fault::kInvalidArgument, key.empty() ? "it is scrambled, and needs its key"
                                                     : "it is not scrambled, and takes no key");
  }
  CoderOptions options = ReadCoderOptions(in);
  options.key = key;
  try {
    return ReadContent(in, options);
  } catch (const Error&) {
    // The file's own checksum was right, so it is the key that is at fault.
    if (!key.empty()) throw Error(Fault::kInvalidArgument, "the key is wrong");
    throw;
  }
}

}  // namespace splaypix::core
