// The tree strategy of Douglass, Hermstein and Kincaid: a prefix coder is a starting tree, and a
// rule that reshapes it after each letter. Sender and receiver apply the same rule, so their trees
// stay alike. The arithmetic coders fit too, with their own kind of bit stream.
#pragma once

#include <concepts>
#include <vector>

#include "codec/classic/coders.h"
#include "codec/entropy/bit_io.h"

namespace splaypix::core {

// A strategy with kLetters of 257 has this letter besides the bytes, and ends its message with it.
inline constexpr int kEndOfFile = 256;

template <typename Strategy, typename Writer = BitWriter, typename Reader = BitReader>
concept TreeStrategy = std::copyable<Strategy> &&
    requires(Strategy tree, int letter, Writer& out, Reader& in) {
  { Strategy::kLetters } -> std::convertible_to<int>;
  tree.Write(letter, out);
  { tree.Read(in) } -> std::same_as<int>;
  tree.Update(letter);
};

// Jones's Markov model: a copy of `Model` for each value of the previous letter modulo `states`.
template <typename Model>
class Markov {
 public:
  Markov(int states, const Model& start) : models_(states, start) {}

  Model& current() { return models_[state_]; }
  void Follow(int letter) { state_ = static_cast<unsigned>(letter) % unsigned(models_.size()); }

  template <typename Writer>
  void Encode(int letter, Writer& out) {
    current().Write(letter, out);
    Learn(letter);
  }

  template <typename Reader>
  int Decode(Reader& in) {
    const int letter = current().Read(in);
    Learn(letter);
    return letter;
  }

 private:
  void Learn(int letter) {
    current().Update(letter);
    Follow(letter);
  }

  std::vector<Model> models_;
  unsigned state_ = 0;
};

template <typename Strategy>
Markov<Strategy> StartModels(Strategy start, const CoderOptions& options) {
  for (const char letter : options.key) start.Update(static_cast<uint8_t>(letter));
  return {options.states, start};
}

template <typename Strategy, typename Writer>
void WriteMessage(ByteSpan letters, const Strategy& start, const CoderOptions& options,
                  Writer& out) {
  Markov<Strategy> models = StartModels(start, options);
  for (const uint8_t letter : letters) models.Encode(letter, out);
  if (Strategy::kLetters > kEndOfFile) models.Encode(kEndOfFile, out);
}

template <typename Strategy, typename Reader>
Bytes ReadMessage(size_t count, const Strategy& start, const CoderOptions& options, Reader& in) {
  Markov<Strategy> models = StartModels(start, options);
  Bytes letters;
  while (letters.size() < count) {
    const int letter = models.Decode(in);
    if (letter == kEndOfFile) ThrowDamaged("the message ends too early");
    letters.push_back(static_cast<uint8_t>(letter));
  }
  if (Strategy::kLetters > kEndOfFile && models.Decode(in) != kEndOfFile) {
    ThrowDamaged("the message does not end where it should");
  }
  return letters;
}

inline CodedLetters FinishLetters(BitWriter& out) {
  const uint64_t bits = out.bit_count();
  return {out.Finish(), bits};
}

// The two functions of the CoderEntry of a strategy that needs no digest of the message.
template <TreeStrategy Strategy>
CodedLetters EncodeWithStrategy(ByteSpan letters, const CoderOptions& options) {
  BitWriter out(letters.size());
  WriteMessage(letters, Strategy(), options, out);
  return FinishLetters(out);
}

template <TreeStrategy Strategy>
Bytes DecodeWithStrategy(ByteSpan data, size_t count, const CoderOptions& options) {
  BitReader in(data);
  Bytes letters = ReadMessage(count, Strategy(), options, in);
  in.CheckFinished();
  return letters;
}

}  // namespace splaypix::core
