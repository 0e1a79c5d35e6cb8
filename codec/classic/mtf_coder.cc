// Move-to-front coding of single letters, with the variations that Bentley et al. name.
#include <cstring>

#include "codec/classic/coder_entry.h"
#include "codec/classic/list_strategy.h"

namespace splaypix::core {
namespace {

class LetterList {
 public:
  explicit LetterList(const ListRule& rule) : rule_(rule) {}

  uint32_t size() const { return size_; }
  int LetterAt(uint32_t position) const { return letters_[position - 1]; }

  uint32_t PositionOf(int letter) const {
    const auto* found = static_cast<const uint8_t*>(std::memchr(letters_.data(), letter, size_));
    return 1 + (found == nullptr ? size_ : static_cast<uint32_t>(found - letters_.data()));
  }

  // A new letter joins at the end, in the place of the last if the cache is full, and then moves.
  void Use(int letter) {
    uint32_t rank = PositionOf(letter) - 1;
    if (rank == size_) {
      if (rule_.cache == 0 || size_ < rule_.cache) ++size_;
      rank = size_ - 1;
      uses_[letter] = 0;
    }
    const uint32_t target = RankAfterUse(rule_, rank, uses_[letter]);
    std::memmove(letters_.data() + target + 1, letters_.data() + target, rank - target);
    letters_[target] = static_cast<uint8_t>(letter);
  }

 private:
  ListRule rule_;
  uint32_t size_ = 0;
  std::array<uint8_t, 256> letters_{};
  std::array<uint32_t, 256> uses_{};
};

}  // namespace

const CoderEntry kMtfCoder{.name = "mtf",
                           .encode = ListStrategy<LetterList>::Encode,
                           .decode = ListStrategy<LetterList>::Decode,
                           .takes_states = true,
                           .takes_positions = true,
                           .takes_list = true};

}  // namespace splaypix::core
