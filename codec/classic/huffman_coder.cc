// Static Huffman coding as a tree strategy: the digest of the message is its counts, and the tree
// never changes.
#include "codec/classic/coder_entry.h"
#include "codec/classic/strategy.h"
#include "codec/entropy/huffman_code.h"

namespace splaypix::core {
namespace {

struct HuffmanStrategy : HuffmanCode {
  static constexpr int kLetters = 256;

  using HuffmanCode::HuffmanCode;
  void Update(int) {}
};
static_assert(TreeStrategy<HuffmanStrategy>);

CodedLetters EncodeHuffman(ByteSpan letters, const CoderOptions& options) {
  const LetterCounts counts = CountBytes(letters);
  BitWriter out(letters.size());
  WriteCounts(counts, out);
  WriteMessage(letters, HuffmanStrategy(counts), options, out);
  return FinishLetters(out);
}

Bytes DecodeHuffman(ByteSpan data, size_t count, const CoderOptions& options) {
  BitReader in(data);
  const HuffmanStrategy code(ReadCounts(HuffmanStrategy::kLetters, in));
  Bytes letters = ReadMessage(count, code, options, in);
  in.CheckFinished();
  return letters;
}

}  // namespace

const CoderEntry kHuffmanCoder{.name = "huffman", .encode = EncodeHuffman, .decode = DecodeHuffman};

}  // namespace splaypix::core
