// docs/spec/photo-coder.md: the priors and the two entropy stages.
#pragma once

#include <deque>
#include <map>
#include <numeric>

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
inline std::deque<int> WordStream(std::vector<BitReader>& tracks, const Prior& prior) {
  const size_t count = tracks[0].Delta() - 1, parts = count >= 2048 ? 4 : 1;
  std::deque<int> letters;
  if (count == 0) return letters;
  const std::vector<Word> words = Dictionary(prior);
  Tree tree = WordTree(words);
  int period = 512, read = 0, turn = 0;
  for (size_t part = 1; part <= parts; ++part) {
    const size_t end = part == parts ? count : count / 4 * part;
    while (letters.size() < end) {
      BitReader& in = tracks[turn++ % 2];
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
  for (int& letter : letters) letter = letter << prior.raw_bits | tracks[0].Bits(prior.raw_bits);
  return letters;
}

// The tallies of one plane.
class ColourMemory {
 public:
  struct Pixel {
    int guides, green, red;  // a sample that is no guide is 0
    int centre, direction, maxval;
  };

 private:
  struct Tally {
    int64_t seen = 0, expected = 0;
    int64_t Ratio(int d) const {
      return std::min<int64_t>(256 * (seen + d) / (expected + d), 2047);
    }
    void Update(int64_t part, int64_t sum, bool came) {
      expected += (part * ((1 << 30) / sum) + (1 << 21)) >> 22;
      seen += came ? 256 : 0;
      if (std::max(seen, expected) >= 16384) seen /= 2, expected /= 2;
    }
  };
  struct Candidate {
    int symbol;
    int64_t t, h;
    Tally *colour, *hue;
  };

 public:
  // One letter, on its way through the three passes.
  struct Weighed {
    std::vector<Candidate> candidates;
    std::vector<int64_t> w;
    int64_t total = 0, sum_h = 0;
    int symbol = 0;
  };

  Weighed Weigh(const Counts& counts, int escape, int pseudocount, const Pixel& p) {
    Weighed letter;
    std::map<int, int> by_sample;
    int64_t rest = 0;
    for (int s = 0; s <= escape; ++s) {
      letter.total += counts[s];
      const int v = p.centre + p.direction * Unfold(s);
      if (s >= std::min(16, escape)) {
        rest += counts[s];
      } else if (v >= 0 && v <= p.maxval) {
        by_sample[v] = s;
      }
    }
    for (const auto [v, s] : by_sample) {
      const int hue = p.guides == 2 ? (p.red - p.green) & 255 : 0;
      Candidate c{s, counts[s], 4 * counts[s], &colours_[p.green << 16 | p.red << 8 | v],
                  p.guides > 0 ? &hues_[hue * 1000 + v - p.green] : nullptr};
      if (c.hue) c.h = c.t * c.hue->Ratio(1024) >> 6;
      letter.w.push_back((c.h * c.colour->Ratio(pseudocount) >> 6) + 1);
      letter.sum_h += c.h;
      letter.candidates.push_back(c);
    }
    letter.w.push_back(16 * rest);
    letter.sum_h += 4 * rest;
    return letter;
  }

  static int Decode(RangeDecoder& in, Counts& counts, int escape, Weighed& letter) {
    if (const size_t i = Choose(in, letter.w); i < letter.candidates.size()) {
      letter.symbol = letter.candidates[i].symbol;
    } else {
      std::vector<int64_t> rest;
      for (int s = std::min(16, escape); s <= escape; ++s) rest.push_back(counts[s]);
      letter.symbol = std::min(16, escape) + static_cast<int>(Choose(in, rest));
    }
    counts.Count(letter.symbol);
    return letter.symbol;
  }

  static void Learn(const Weighed& letter) {
    for (const Candidate& c : letter.candidates) {
      c.colour->Update(c.h, letter.sum_h, c.symbol == letter.symbol);
      if (c.hue) c.hue->Update(c.t, letter.total, c.symbol == letter.symbol);
    }
  }

 private:
  static size_t Choose(RangeDecoder& in, const std::vector<int64_t>& weights) {
    const uint64_t q = in.range() / std::accumulate(weights.begin(), weights.end(), int64_t{0});
    uint64_t before = 0;
    size_t i = 0;
    while (before + weights.at(i) <= in.offset() / q) before += weights[i++];
    in.Narrow(q * before, q * weights[i]);
    return i;
  }

  std::map<int, Tally> colours_, hues_;
};

}  // namespace splaypix::reference
