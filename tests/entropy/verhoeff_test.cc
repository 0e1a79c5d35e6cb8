#include "codec/entropy/verhoeff.h"

#include <gtest/gtest.h>

#include <map>
#include <numeric>
#include <queue>
#include <random>

namespace splaypix::core {
namespace {

using Words = std::map<Bytes, uint32_t>;

// Verhoeff's own method, with one priority queue over all the words.
Words ByPriorityQueue(const std::vector<uint32_t>& weights, const VerhoeffLimits& limits) {
  const uint64_t sum = std::accumulate(weights.begin(), weights.end(), uint64_t{0});
  const auto letters = static_cast<int>(weights.size());
  std::priority_queue<std::tuple<uint32_t, int, int, Bytes>> heaviest;
  Words words{{{}, VerhoeffDictionary::kCertain}};
  heaviest.emplace(VerhoeffDictionary::kCertain, 0, 0, Bytes{});
  int age = 0;
  do {
    const auto [weight, last_letter, born, prefix] = heaviest.top();
    heaviest.pop();
    words.erase(prefix);
    --age;
    for (int letter = 0; letter < letters; ++letter) {
      Bytes word = prefix;
      word.push_back(letter);
      words[word] = weight * ((uint64_t{weights[letter]} << 31) / sum) >> 31;
      if (letter != limits.final_letter && std::ssize(word) < limits.max_length) {
        heaviest.emplace(words[word], -letter, age, word);
      }
    }
  } while (!heaviest.empty() && std::ssize(words) + letters - 1 <= limits.max_words);
  return words;
}

TEST(Verhoeff, AgreesWithAPriorityQueueAndParsesItsOwnWords) {
  std::mt19937 random(4);
  for (int round = 0; round < 300; ++round) {
    std::vector<uint32_t> weights(round == 0 ? 256 : 1 + random() % 12);
    for (uint32_t& weight : weights) weight = 1 + (random() >> (1 + random() % 31));
    const VerhoeffLimits limits{.max_words = static_cast<int>(random() % 600),
                                .max_length = static_cast<int>(1 + random() % 20),
                                .final_letter = round % 2 != 0 ? -1 : 1};
    const VerhoeffDictionary dictionary(weights, limits);
    Words words;
    for (int word = 0; word < dictionary.word_count(); ++word) {
      const ByteSpan letters = dictionary.Word(word);
      words[Bytes(letters.begin(), letters.end())] = dictionary.weights()[word];
      int step = 0;
      for (const uint8_t letter : letters) step = dictionary.Step(step, letter);
      ASSERT_EQ(~step, word);
    }
    ASSERT_EQ(words, ByPriorityQueue(weights, limits)) << round;
  }
}

}  // namespace
}  // namespace splaypix::core
