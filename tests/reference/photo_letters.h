// docs/photo-coder.md: the priors and the two entropy stages.
#pragma once

#include <deque>
#include <map>

#include "tests/reference/entropy.h"

namespace splaypix::reference {

struct Prior {
  int raw_bits = 0;
  std::vector<int64_t> weights;
  int escape() const { return static_cast<int>(weights.size()) - 1; }
};

class BitReader {
 public:
  explicit BitReader(Data data) : data_(data) {}
  int Bits(int n) {
    int v = 0;
    for (int i = 0; i < n; ++i, ++at_) {
      Require(at_ / 8 < data_.size(), "the words are cut short");
      v |= (data_[at_ / 8] >> at_ % 8 & 1) << i;
    }
    return v;
  }
  int Gamma() {
    int k = 0;
    while (Bits(1) == 0) ++k;
    return (1 << k) + Bits(k);
  }
  int Delta() {
    const int k = Gamma() - 1;
    return (1 << k) + Bits(k);
  }

 private:
  Data data_;
  size_t at_ = 0;
};

struct Word {
  int64_t weight;
  std::vector<int> symbols;
};

inline std::vector<Word> Dictionary(const Prior& prior) {
  int64_t sum = 0;
  for (const int64_t weight : prior.weights) sum += weight;
  std::vector<Word> nodes{{int64_t{1} << 31, {}}}, words;
  const auto weight = [&](size_t node, int s) {
    return nodes[node].weight * ((prior.weights[s] << 31) / sum) >> 31;
  };
  const auto extend = [&](size_t node, int s) {
    Word word{weight(node, s), nodes[node].symbols};
    word.symbols.push_back(s);
    return word;
  };
  std::vector<std::vector<bool>> is_node(255, std::vector<bool>(prior.weights.size()));
  std::vector<size_t> earliest(prior.escape());
  while (static_cast<int>(nodes.size()) < 255 / prior.escape()) {
    int best = -1;
    for (int s = 0; s < prior.escape(); ++s) {
      size_t& n = earliest[s];
      while (n < nodes.size() && (is_node[n][s] || nodes[n].symbols.size() + 1 >= 16)) ++n;
      if (n < nodes.size() && (best < 0 || weight(n, s) > weight(earliest[best], best))) best = s;
    }
    if (best < 0) break;
    is_node[earliest[best]][best] = true;
    nodes.push_back(extend(earliest[best], best));
  }
  for (size_t n = 0; n < nodes.size(); ++n) {
    for (int s = 0; s <= prior.escape(); ++s) {
      if (!is_node[n][s]) words.push_back(extend(n, s));
    }
  }
  return words;
}

// The Huffman tree of the words, with their first counts as its weights.
inline Tree WordTree(const std::vector<Word>& words) {
  Tree tree;
  std::multimap<int64_t, int> open;  // equal weights stay in the order in which they came
  for (const Word& word : words) {
    tree.nodes.push_back({word.weight});
    open.emplace(word.weight, tree.root());
  }
  while (open.size() > 1) {
    const int first = open.extract(open.begin()).mapped();
    const int joined = tree.Join(first, open.extract(open.begin()).mapped());
    open.emplace(tree.nodes[joined].weight, joined);
  }
  for (size_t w = 0; w < words.size(); ++w) {
    tree.nodes[w].weight = (words[w].weight * 16000 >> 31) + 1;
  }
  tree.Reweigh(tree.root());
  return tree;
}

// Stage 0: all the letters of one plane and state.
inline std::deque<int> WordStream(BitReader& in, const Prior& prior) {
  const size_t count = in.Delta() - 1, parts = count >= 2048 ? 4 : 1;
  std::deque<int> letters;
  if (count == 0) return letters;
  const std::vector<Word> words = Dictionary(prior);
  Tree tree = WordTree(words);
  int period = 512, read = 0;
  for (size_t part = 1; part <= parts; ++part) {
    const size_t end = part == parts ? count : count / 4 * part;
    while (letters.size() < end) {
      int n = tree.root();
      while (!tree.IsLeaf(n)) n = tree.nodes[n].side[in.Bits(1)];
      for (const int s : words[n].symbols) {
        letters.push_back(s == prior.escape() ? s + in.Gamma() - 1 : s);
      }
      tree.Add(n, 16);
      if (++read < period) continue;
      read = 0;
      period = std::min(2 * period, 16384);
      const int64_t bound = tree.nodes.back().weight * 8 / 5;
      for (int w = 0; tree.IsLeaf(w); ++w) {
        if (tree.nodes[w].weight > (bound >> std::min(tree.Depth(w), 63)) + 64) tree.Splay(w, true);
      }
    }
    letters.resize(end);
  }
  for (int& letter : letters) letter = letter << prior.raw_bits | in.Bits(prior.raw_bits);
  return letters;
}

// The tallies of one plane.
class ColourMemory {
 public:
  struct Pixel {
    int guides, green, red;  // a sample that is no guide is 0
    int centre, direction, maxval;
  };

  int Decode(RangeDecoder& in, Counts& counts, int escape, int doubt, const Pixel& p) {
    std::vector<Candidate> list;
    int64_t sum_t = 0, sum_h = 0, sum_w = 0;
    for (int s = 0; s <= escape; ++s) {
      const int v = p.centre + p.direction * Unfold(s);
      const int64_t t = 16 * counts[s];
      Candidate c{s, t, t, t};
      if (s < escape) {
        if (v < 0 || v > p.maxval) continue;
        c.colour = &colours_[p.green << 16 | p.red << 8 | v];
        const int hue = p.guides == 2 ? (p.red - p.green) & 255 : 0;
        if (p.guides > 0) c.hue = &hues_[hue << 8 | ((v - p.green) & 255)];
        if (c.hue) c.h = t * c.hue->Ratio(1024) >> 8;
        c.w = (c.h * c.colour->Ratio(doubt) >> 8) + 1;
      }
      sum_t += c.t, sum_h += c.h, sum_w += c.w;
      list.push_back(c);
    }
    const uint64_t q = in.range() / sum_w;
    uint64_t before = 0;
    size_t i = 0;
    while (before + list.at(i).w <= in.offset() / q) before += list[i++].w;
    in.Narrow(q * before, q * list[i].w);
    for (const Candidate& c : list) {
      if (c.colour) c.colour->Update(c.h, sum_h, &c == &list[i]);
      if (c.hue) c.hue->Update(c.t, sum_t, &c == &list[i]);
    }
    counts.Count(list[i].symbol);
    return list[i].symbol;
  }

 private:
  struct Tally {
    int64_t seen = 0, expected = 0;
    int64_t Ratio(int d) const {
      return std::min<int64_t>((seen + d) * (131072 / (2 * ((expected + d) / 16) + 1)) >> 12, 4096);
    }
    void Update(int64_t part, int64_t sum, bool came) {
      expected += (part * ((int64_t{1} << 40) / sum) + (int64_t{1} << 31)) >> 32;
      seen += came ? 256 : 0;
      if (std::max(seen, expected) >= 16384) seen /= 2, expected /= 2;
    }
  };
  struct Candidate {
    int symbol;
    int64_t t, h, w;
    Tally *colour = nullptr, *hue = nullptr;
  };
  std::map<int, Tally> colours_, hues_;
};

}  // namespace splaypix::reference
