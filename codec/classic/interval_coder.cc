// Elias's interval coding, as Bentley et al. describe it: a letter is written as the distance back
// to its last use. That is its position in the list of all the letters so far, newest first.
#include "codec/classic/coder_entry.h"
#include "codec/classic/list_strategy.h"

namespace splaypix::core {
namespace {

class LetterHistory {
 public:
  explicit LetterHistory(const ListRule&) {}

  uint32_t size() const { return static_cast<uint32_t>(history_.size()); }
  int LetterAt(uint32_t position) const { return history_[size() - position]; }
  uint32_t PositionOf(int letter) const { return size() + 1 - last_use_[letter]; }

  void Use(int letter) {
    history_.push_back(static_cast<uint8_t>(letter));
    last_use_[letter] = size();
  }

 private:
  Bytes history_;
  std::array<uint32_t, 256> last_use_{};  // counted from 1
};

}  // namespace

const CoderEntry kIntervalCoder{.name = "interval",
                                .encode = ListStrategy<LetterHistory>::Encode,
                                .decode = ListStrategy<LetterHistory>::Decode,
                                .takes_states = true,
                                .takes_positions = true};

}  // namespace splaypix::core
