// The file that `spz bytes` makes of any other file. docs/spec/classic-coders.md gives the layout.
#pragma once

#include <cstdint>
#include <string>

#include "codec/base/bytes.h"
#include "codec/classic/coders.h"

namespace splaypix::core {

struct ByteFile {
  Bytes bytes;
  uint64_t coded_bits = 0;  // without the framing
};

bool HasByteFileSignature(ByteSpan file);

ByteFile WriteByteFile(ByteSpan content, const CoderOptions& options);

// `key` is empty unless the file is scrambled. Damage throws, and so does a wrong key.
Bytes ReadByteFile(ByteSpan file, const std::string& key = {});

}  // namespace splaypix::core
