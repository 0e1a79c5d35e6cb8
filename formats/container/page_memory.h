// The blocks of the last page that was decoded, for as long as the next page needs them.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "codec/bands/samples.h"

namespace splaypix::core {

// For many threads at once. It has no lock, which a forked child could inherit.
class PageMemory {
 public:
  struct Entry {
    size_t image;
    bands::PageBlock block;
  };

  // Later blocks are decoded anew whenever they are needed. Our writer's stacks have far fewer.
  static constexpr size_t kMostBlocks = 65536;

  static std::unique_ptr<Entry> MakeEntry(size_t image, bands::PageBlock block) {
    return std::unique_ptr<Entry>(new Entry{image, std::move(block)});
  }

  explicit PageMemory(size_t blocks) : slots_(blocks) {}
  PageMemory(PageMemory&&) = default;
  ~PageMemory() {
    for (const std::atomic<Entry*>& slot : slots_) delete slot.load();
  }

  // Null unless it has the block of that image. An earlier image's stays, as it may lead there.
  std::unique_ptr<Entry> Take(uint64_t block, size_t image) {
    std::unique_ptr<Entry> entry(block < slots_.size() ? slots_[block].exchange(nullptr) : nullptr);
    if (entry == nullptr || entry->image == image) return entry;
    if (entry->image < image) Put(block, std::move(entry));
    return nullptr;
  }

  void Put(uint64_t block, std::unique_ptr<Entry> entry) {
    if (block < slots_.size()) delete slots_[block].exchange(entry.release());
  }

 private:
  std::vector<std::atomic<Entry*>> slots_;
};

}  // namespace splaypix::core
