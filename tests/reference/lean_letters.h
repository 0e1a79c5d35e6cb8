// docs/spec/lean-coder.md: "Letters", "Codebooks" and the two entropy stages.
#pragma once

#include "tests/reference/drawn_state.h"
#include "tests/reference/photo_letters.h"

namespace splaypix::reference {

class LeanLetters {
 public:
  enum Alphabet : int { kOps, kPicks, kRanks, kResiduals, kVectors };

  LeanLetters(Reader file, bool streamed, Data raw, Data letters)
      : streamed_(streamed), raw_(raw), coder_(letters) {
    for (const Shape& shape : kShapes) {
      first_codebooks_.push_back(static_cast<int>(codebooks_.size()));
      first_contexts_.push_back(static_cast<int>(alphabet_of_.size()));
      alphabet_of_.resize(alphabet_of_.size() + shape.contexts, first_contexts_.size() - 1);
      for (int book = 0; book < shape.codebooks; ++book) {
        for (int64_t& weight : codebooks_.emplace_back(shape.letters)) weight = file.Varint();
      }
    }
    for (const size_t alphabet : alphabet_of_)
      chosen_.push_back(first_codebooks_[alphabet] + file.Byte());
    trusts_ = file.Take(alphabet_of_.size());
    Require(file.rest().empty(), "the codebooks are too long");
    if (streamed) ReadStreams(Reader(letters));
  }

  int Letter(Alphabet alphabet, int context) {
    Require(context < kShapes[alphabet].contexts, "no such context");
    context += first_contexts_[alphabet];
    if (streamed_) {
      std::deque<int>& stream = streams_[chosen_[context]];
      Require(!stream.empty(), "a stream ends too early");
      const int letter = stream.front();
      stream.pop_front();
      return letter;
    }
    if (!trees_.contains(context)) {
      std::vector<int> counts;
      for (const int64_t weight : codebooks_[chosen_[context]]) {
        counts.push_back(static_cast<int>(weight << trusts_[context] >> 11) + 1);
      }
      trees_.emplace(context, Counts(counts));
    }
    return trees_.at(context).Decode(coder_);
  }

  int Number(Alphabet alphabet, int context) {
    const int t = Letter(alphabet, context);
    if (t < 8) return t;
    if (t < 18) return ((2 + t % 2) << (t / 2 - 2)) + raw_.Bits(t / 2 - 2);
    return (1 << (t - 10)) + raw_.Bits(t - 10);
  }

 private:
  struct Shape {
    int contexts, letters, codebooks;
  };
  static constexpr Shape kShapes[] = {
      {5122, 9, 64}, {3150, 7, 96}, {24, 26, 16}, {2880, 26, 96}, {7, 26, 8}};

  void ReadStreams(Reader in) {
    std::vector<BitReader> tracks{BitReader(in.Take(in.Varint()))};
    tracks.emplace_back(in.rest());
    for (size_t context = tracks[0].Delta() - 1; context < chosen_.size();
         context += tracks[0].Delta()) {
      const size_t alphabet = alphabet_of_[context];
      chosen_[context] =
          first_codebooks_[alphabet] + tracks[0].Bits(Oct(kShapes[alphabet].codebooks - 1));
    }
    int book = -1;
    for (int left = tracks[0].Delta() - 1; left > 0;
         left -= static_cast<int>(streams_[book].size())) {
      book += tracks[0].Gamma();
      Prior prior{0, codebooks_.at(book)};
      std::vector<int64_t>& weights = prior.weights;
      for (weights.push_back(1); weights.size() > 2 && weights.back() + weights.end()[-2] <= 128;
           weights.pop_back()) {
        weights.end()[-2] += weights.back();
      }
      streams_[book] = WordStream(tracks, prior);
    }
  }

  bool streamed_;
  BitReader raw_;
  RangeDecoder coder_;
  std::vector<std::vector<int64_t>> codebooks_;
  std::vector<int> first_codebooks_, first_contexts_, chosen_;
  std::vector<size_t> alphabet_of_;
  Data trusts_;
  std::map<int, Counts> trees_;
  std::map<int, std::deque<int>> streams_;
};

}  // namespace splaypix::reference
