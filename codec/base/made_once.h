// Immutable data that is made on first use, in a way that is safe in any process.
//
// There is no lock, so a child that is forked in the middle of the making cannot hang: threads that
// race each make a copy, and all but the first throw theirs away.
#pragma once

#include <atomic>
#include <memory>

namespace splaypix::core {

template <typename Value>
const Value& MakeOnce(std::atomic<const Value*>& place, const auto& make) {
  const Value* known = place.load(std::memory_order_acquire);
  if (known != nullptr) [[likely]] {
    return *known;
  }
  std::unique_ptr<const Value> made(new Value(make()));
  return place.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
}

// A member that its owner makes on first use.
template <typename Value>
class MadeOnce {
 public:
  MadeOnce() = default;
  MadeOnce(const MadeOnce&) = delete;
  MadeOnce& operator=(const MadeOnce&) = delete;
  ~MadeOnce() { delete place_.load(); }

  const Value& Get(const auto& make) const { return MakeOnce(place_, make); }

 private:
  mutable std::atomic<const Value*> place_ = nullptr;
};

// In place of a static variable: what the lambda `make` returned at the first call. It is never
// destroyed, so exit handlers and threads that outlive main() may go on using it.
template <typename Make>
const auto& Immortal(const Make& make) {
  static constinit std::atomic<const decltype(make())*> place = nullptr;
  return MakeOnce(place, make);
}

}  // namespace splaypix::core
