// "Deflate streams", "Code lengths" and "Headers" in docs/spec/exact.md, and RFC 1951.
#include <utility>

#include "tests/exact/reference/tokens.h"

namespace splaypix::reference {
namespace {

using List = std::vector<int>;

// A symbol with its extra bits.
struct Sent {
  int symbol, bits = 0, extra = 0;
};

List CodeLengths(const List& counts, int longest) {
  struct Node {
    std::pair<int, int> key;  // the count and the height
    int symbol = -1, parent = -1;
  };
  std::vector<Node> nodes;
  int highest = -1;
  for (int s = 0; s < std::ssize(counts); ++s) {
    if (counts[s] > 0) nodes.push_back({{counts[s], 0}, highest = s});
  }
  while (nodes.size() < 2) nodes.push_back({{1, 0}, highest < 2 ? ++highest : 0});
  List heap, taken;
  while (heap.size() < nodes.size()) heap.push_back(heap.size());
  const auto sift = [&](size_t i) {
    for (size_t c = 0; (c = 2 * i + 1) < heap.size(); i = c) {
      c += c + 1 < heap.size() && nodes[heap[c + 1]].key <= nodes[heap[c]].key;
      if (nodes[heap[i]].key <= nodes[heap[c]].key) return;
      std::swap(heap[i], heap[c]);
    }
  };
  for (size_t i = heap.size(); i-- > 0;) sift(i);
  while (heap.size() > 1) {
    const int a = std::exchange(heap[0], heap.back());
    heap.pop_back();
    sift(0);
    const int b = heap[0];
    heap[0] = nodes[a].parent = nodes[b].parent = nodes.size();
    nodes.push_back({{nodes[a].key.first + nodes[b].key.first,
                      1 + std::max(nodes[a].key.second, nodes[b].key.second)}});
    sift(0);
    taken.push_back(a), taken.push_back(b);
  }
  List lengths(highest + 1), of_length(longest + 1);
  int m = 0;
  for (const Node& node : nodes) {
    int depth = 0;
    for (int up = node.parent; up >= 0; up = nodes[up].parent) ++depth;
    m += depth > longest;
    if (node.symbol >= 0) ++of_length[lengths[node.symbol] = std::min(depth, longest)];
  }
  for (int i = 0; i < (m + 1) / 2; ++i) {
    int length = longest - 1;
    while (of_length[length] == 0) --length;
    --of_length[length], --of_length[longest], of_length[length + 1] += 2;
  }
  for (int length = longest; const int node : taken) {
    if (m == 0 || nodes[node].symbol < 0) continue;
    while (of_length[length] == 0) --length;
    --of_length[lengths[nodes[node].symbol] = length];
  }
  return lengths;
}

class Output {
 public:
  void Put(int value, int bits) {
    for (int i = 0; i < bits; ++i, ++size_) {
      if (size_ % 8 == 0) bytes.push_back(0);
      bytes.back() |= (value >> i & 1) << size_ % 8;
    }
  }
  void Pad(int value) { Put(value, (8 - size_ % 8) % 8); }
  void Send(const List& lengths, Sent sent) {
    const int length = lengths.at(sent.symbol);
    int code = 0;
    for (int s = 0; s < std::ssize(lengths); ++s) {
      const bool before = lengths[s] > 0 && lengths[s] < length + (s < sent.symbol);
      if (before) code += 1 << (length - lengths[s]);
    }
    for (int i = length; i-- > 0;) Put(code >> i, 1);
    Put(sent.extra, sent.bits);
  }
  Text bytes;

 private:
  size_t size_ = 0;
};

// Of a length less 3 (`group` 4) or a distance less 1 (`group` 2).
Sent SymbolOf(int value, int group) {
  for (int symbol = 0;; ++symbol) {
    const int bits = std::max(symbol / group - 1, 0);
    if (value < 1 << bits) return {symbol, bits, value};
    value -= 1 << bits;
  }
}

List Corrected(const List& predicted, int fewest, Models& in) {
  List lengths = predicted;
  if (!in.Bit("same count", {fewest})) lengths.resize(fewest + in.Number("count", {fewest}));
  bool same = true;
  for (int& p : lengths) {
    same = in.Bit("same", {fewest, p == 0, same});
    if (same) continue;
    const int sign = p == 0 || in.Bit("longer length", {fewest}) ? 1 : -1;
    p += sign * (1 + in.Number("change", {fewest, p == 0}));
  }
  return lengths;
}

// The lengths come in as predicted, and go out as they are.
void Header(List& literals, List& distances, Models& in, Output& out) {
  const bool as_predicted = in.Bit("as predicted");
  if (!as_predicted) literals = Corrected(literals, 257, in);
  if (!as_predicted) distances = Corrected(distances, 1, in);
  constexpr std::array kLeast = {1, 3, 3, 11}, kBits = {0, 2, 3, 7};
  std::vector<Sent> runs;
  List counts(19);
  for (size_t at = 0; at < literals.size() + distances.size();) {
    const List& alphabet = at < literals.size() ? literals : distances;
    const size_t i = at < literals.size() ? at : at - literals.size();
    int r = 1;
    while (i + r < alphabet.size() && alphabet[i + r] == alphabet[i]) ++r;
    int c = r < 3 ? 0 : alphabet[i] == 0 ? 2 + (r > 10) : i > 0 && alphabet[i - 1] == alphabet[i];
    int extra = std::min(r - kLeast[c], (1 << kBits[c]) - 1);
    if (!as_predicted && !in.Bit("same run", {c})) {
      c = in.Number("class", {c});
      extra = c > 0 ? in.Number("extra", {c}) : 0;
    }
    runs.push_back({c == 0 ? alphabet[i] : 15 + c, kBits.at(c), extra});
    ++counts[runs.back().symbol];
    at += kLeast[c] + extra;
  }
  constexpr std::array kOrder = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
  List code = CodeLengths(counts, 7), listed;
  code.resize(19);
  for (const int symbol : kOrder) listed.push_back(std::exchange(code[symbol], 0));
  while (listed.size() > 4 && listed.back() == 0) listed.pop_back();
  if (!as_predicted) listed = Corrected(listed, 4, in);
  out.Put(literals.size() - 257, 5);
  out.Put(distances.size() - 1, 5);
  out.Put(listed.size() - 4, 4);
  for (size_t i = 0; i < listed.size(); ++i) out.Put(code[kOrder[i]] = listed[i], 3);
  for (const Sent run : runs) out.Send(code, run);
}

}  // namespace

Text DecodeDeflateStream(Data corrections, const Text& plain) {
  Reader opening(corrections);
  const int settings = opening.LittleEndian(2);
  Models in(opening.rest());
  Tokens tokens(settings, plain, in);
  std::map<std::string, int> last;
  const auto count = [&](const std::string& name) {
    if (!in.Bit("same " + name)) last[name] = in.Number(name);
    return last[name];
  };
  Output out;
  for (bool is_final = false; !is_final;) {
    is_final = in.Bit("final");
    const int type = in.Number("type");
    out.Put(is_final + 2 * type, 3);
    if (type == 0) {
      out.Pad(in.Number("padding"));
      const int size = count("stored bytes");
      out.Put(size, 16), out.Put(~size, 16);
      for (int i = 0; i < size; ++i) out.Put(plain.at(tokens.position() + i), 8);
      tokens.Store(size);
      continue;
    }
    std::vector<std::pair<int, Match>> block;  // each with its first byte
    for (int n = in.Bit("takes rest") ? -1 : count("tokens");
         n != 0 && tokens.position() < std::ssize(plain); --n) {
      const int byte = plain[tokens.position()];
      block.emplace_back(byte, tokens.Next());
    }
    const bool long_258 = in.Bit("long 258");
    const auto first_symbol = [&](int byte, Match match) -> Sent {
      if (match.length == 0) return {byte};
      if (match.length == 258 && !long_258) return {285};
      const Sent sent = SymbolOf(match.length - 3, 4);
      return {257 + sent.symbol, sent.bits, sent.extra};
    };
    List literals(288), distances(32);
    if (type == 1) {
      for (int s = 0; s < 288; ++s) literals[s] = 8 + (s >= 144 && s < 256) - (s >= 256 && s < 280);
      distances.assign(32, 5);
    } else {
      ++literals[256];
      for (const auto& [byte, match] : block) {
        ++literals[first_symbol(byte, match).symbol];
        if (match.length > 0) ++distances[SymbolOf(match.distance - 1, 2).symbol];
      }
      literals = CodeLengths(literals, 15), distances = CodeLengths(distances, 15);
      Header(literals, distances, in, out);
    }
    for (const auto& [byte, match] : block) {
      out.Send(literals, first_symbol(byte, match));
      if (match.length > 0) out.Send(distances, SymbolOf(match.distance - 1, 2));
    }
    out.Send(literals, {256});
  }
  out.Pad(in.Number("padding"));
  return out.bytes;
}

}  // namespace splaypix::reference
