#include "formats/exact/deflate/code_lengths.h"

#include <algorithm>

namespace splaypix::core::deflate {
namespace {

// Its key is the count, and below that the height of the subtree.
struct HeapItem {
  static constexpr int kHeightBits = 8;  // counts below 2^56 make no tree higher than 81

  uint64_t key;
  size_t node;

  uint64_t count() const { return key >> kHeightBits; }
  uint64_t height() const { return key % (1U << kHeightBits); }
};

void SiftDown(std::vector<HeapItem>& heap, size_t at) {
  const HeapItem item = heap[at];
  for (size_t child = 2 * at + 1; child < heap.size(); at = child, child = 2 * at + 1) {
    if (child + 1 < heap.size() && heap[child + 1].key <= heap[child].key) ++child;
    if (item.key <= heap[child].key) break;
    heap[at] = heap[child];
  }
  heap[at] = item;
}

struct Link {
  size_t node, parent;
};

// Every node but the root, rarest first. Inner nodes are numbered from `symbols`.
std::vector<Link> MergeRarest(std::vector<HeapItem> heap, size_t symbols) {
  for (size_t at = heap.size() / 2; at-- > 0;) SiftDown(heap, at);
  std::vector<Link> links;
  links.reserve(2 * heap.size());
  for (size_t parent = symbols; heap.size() > 1; ++parent) {
    const HeapItem first = heap[0];
    heap[0] = heap.back();
    heap.pop_back();
    SiftDown(heap, 0);
    const HeapItem second = heap[0];
    links.push_back({first.node, parent});
    links.push_back({second.node, parent});
    const uint64_t height = std::max(first.height(), second.height()) + 1;
    heap[0] = {(first.count() + second.count()) << HeapItem::kHeightBits | height, parent};
    SiftDown(heap, 0);
  }
  return links;
}

}  // namespace

Bytes HuffmanLengths(std::span<const uint64_t> counts, int longest) {
  std::vector<HeapItem> leaves;
  for (size_t symbol = 0; symbol < counts.size(); ++symbol) {
    if (counts[symbol] > 0) leaves.push_back({counts[symbol] << HeapItem::kHeightBits, symbol});
  }
  size_t symbols = leaves.empty() ? 0 : leaves.back().node + 1;
  while (leaves.size() < 2) {
    leaves.push_back({1U << HeapItem::kHeightBits, symbols <= 2 ? symbols++ : 0});
  }
  const std::vector<Link> links = MergeRarest(leaves, symbols);

  Bytes lengths(symbols + leaves.size());
  std::array<size_t, kLongestCode + 1> of_length{};
  int too_deep = 0;
  for (auto link = links.rbegin(); link != links.rend(); ++link) {
    too_deep += lengths[link->parent] == longest ? 1 : 0;
    lengths[link->node] = std::min(lengths[link->parent] + 1, longest);
    if (link->node < symbols) ++of_length[lengths[link->node]];
  }
  lengths.resize(symbols);
  if (too_deep == 0) return lengths;

  // Each step moves a leaf down a level, and gives it a sibling from among those that were cut off.
  for (; too_deep > 0; too_deep -= 2) {
    int length = longest - 1;
    while (of_length[length] == 0) --length;
    --of_length[length];
    of_length[length + 1] += 2;
    --of_length[longest];
  }
  int length = longest;
  for (const Link& link : links) {
    if (link.node >= symbols) continue;
    while (of_length[length] == 0) --length;
    --of_length[length];
    lengths[link.node] = length;
  }
  return lengths;
}

LengthRun PredictRun(const CodeHeader& header, size_t at) {
  const Bytes& lengths = header.lengths;
  const size_t end = at < header.literal_count ? header.literal_count : lengths.size();
  const uint8_t length = lengths[at];
  const size_t most = length == 0 ? 138 : 6;
  uint8_t count = 1;
  while (count < most && at + count < end && lengths[at + count] == length) ++count;
  if (count < 3) return {length};
  if (length == 0) return {count < 11 ? LengthRun::kFewZeros : LengthRun::kManyZeros, count};
  const bool repeats = at != 0 && at != header.literal_count && lengths[at - 1] == length;
  return repeats ? LengthRun{LengthRun::kRepeat, count} : LengthRun{length};
}

Bytes PredictRunLengths(std::span<const LengthRun> runs) {
  std::array<uint64_t, kRunSymbols> counts{};
  for (const LengthRun run : runs) ++counts[run.symbol];
  const Bytes by_symbol = HuffmanLengths(counts, kLongestRunCode);
  Bytes sent;
  for (const uint8_t symbol : kRunSymbolOrder) {
    sent.push_back(symbol < by_symbol.size() ? by_symbol[symbol] : 0);
  }
  while (sent.size() > 4 && sent.back() == 0) sent.pop_back();
  return sent;
}

CodeHeader PredictHeader(const Block& block, ByteSpan plain) {
  std::array<uint64_t, kLiteralSymbols> literals{};
  std::array<uint64_t, kDistanceSymbols> distances{};
  literals[kEndOfBlock] = 1;
  const uint8_t* text = plain.data();
  for (const Token token : block.tokens) {
    if (token.is_match()) {
      ++literals[LengthSymbol(token.length, block.long_258).number];
      ++distances[DistanceSymbol(token.distance).number];
    } else {
      ++literals[*text];
    }
    text += token.length;
  }
  CodeHeader header;
  header.lengths = HuffmanLengths(literals, kLongestCode);
  header.literal_count = header.lengths.size();
  Append(header.lengths, HuffmanLengths(distances, kLongestCode));
  for (size_t at = 0; at < header.lengths.size(); at += header.runs.back().count) {
    header.runs.push_back(PredictRun(header, at));
  }
  header.run_lengths = PredictRunLengths(header.runs);
  return header;
}

}  // namespace splaypix::core::deflate
