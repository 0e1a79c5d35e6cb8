#include "codec/drawn/lean/letters/codebooks.h"

#include "codec/base/bit_cost.h"

namespace splaypix::core {

// The contents of lean.bin, embedded by the build.
ByteSpan LeanCodebooks();

namespace drawn::lean {

const Codebooks& Codebooks::BuiltIn() {
  return Immortal([] { return Codebooks(LeanCodebooks()); });
}

Codebooks::Codebooks(ByteSpan file) : books_(kAll.codebook) {
  ByteReader in(file);
  auto book = books_.begin();
  for (const AlphabetShape& shape : kAlphabets) {
    for (int number = 0; number < shape.codebooks; ++number, ++book) {
      book->weights.resize(shape.letters);
      for (int letter = 0; letter < shape.letters; ++letter) {
        const auto weight = static_cast<uint32_t>(in.Varint(1 << kWeightBits));
        book->weights[letter] = weight;
        costs_[size_t{kAll.codebook} * letter + (book - books_.begin())] =
            static_cast<uint16_t>(kWeightBits * kCostOfBit - Log2Cost(weight));
      }
    }
  }
  usual_ = in.Take(kAll.context);
  trusts_ = in.Take(kAll.context);
}

template <typename Tree>
const Tree& Codebooks::PriorTree(int context) const {
  const Book& book = books_[UsualCodebook(context)];
  const int trust = Trust(context);
  const auto grow = [&] {
    std::array<uint16_t, kNumberLetters> counts;
    for (size_t letter = 0; letter < book.weights.size(); ++letter) {
      counts[letter] = PriorCount(book.weights[letter], trust);
    }
    return Tree(std::span<const uint16_t>(counts.data(), book.weights.size()));
  };
  if constexpr (std::is_same_v<Tree, SmallTree>) {
    return book.small_trees[trust].Get(grow);
  } else {
    return book.large_trees[trust].Get(grow);
  }
}

template const SmallTree& Codebooks::PriorTree(int) const;
template const LargeTree& Codebooks::PriorTree(int) const;

const WordCoder& Codebooks::Words(int codebook) const {
  const Book& book = books_[codebook];
  return book.words.Get([&] {
    // The fewer the symbols, the longer the words. So the rare last letters share the escape.
    constexpr uint32_t kRare = (1 << kWeightBits) / 512;
    std::vector<uint32_t> symbols = book.weights;
    symbols.push_back(1);
    while (symbols.size() > 2 && symbols.back() + symbols.end()[-2] <= kRare) {
      symbols.end()[-2] += symbols.back();
      symbols.pop_back();
    }
    return WordCoder(symbols);
  });
}

}  // namespace drawn::lean
}  // namespace splaypix::core
