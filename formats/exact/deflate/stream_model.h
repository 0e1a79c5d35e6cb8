// Gives a deflate stream back from its plain text: "Deflate streams" in docs/spec/exact.md.
//
// What the plain text leaves open is the deflater's choices: its tokens, blocks and codes. A model
// predicts them, and the *corrections* say where it is wrong. For a stream of zlib's they are a few
// bytes, and for any other they are as long as it takes.
#pragma once

#include "codec/base/bytes.h"
#include "formats/exact/deflate/settings_search.h"

namespace splaypix::core::deflate {

enum class Care {
  // Where the start of the stream is predicted without a miss, claims so of all of it. That spares
  // the encoder a search that its proof repeats anyway, but the claim may be wrong.
  kHopeful,
  kThorough,
};

struct Description {
  Bytes corrections;
  size_t stream_size = 0;  // up to the end of the final block
};

// `plain` is what the raw deflate stream at the start of `stream` inflates to. Throws where the
// stream is damaged, or is one of the few that corrections cannot describe.
Description DescribeStream(ByteSpan stream, ByteSpan plain, Hints hints, Care care);

// Appends the stream to `out`, and stops early once that is longer than `most_bytes`. The
// corrections are untrusted.
void RebuildStream(ByteSpan corrections, ByteSpan plain, uint64_t most_bytes, Bytes& out);

}  // namespace splaypix::core::deflate
