#pragma once

#include <chrono>
#include <cstdint>
#include <mutex>
#include <string>
#include <string_view>

namespace splaypix::command {

// As in "1.25 MB".
std::string HumanSize(uint64_t bytes);

// As in "1 file" and "2 files".
std::string Counted(uint64_t count, std::string_view noun);

// As in "[#####...............]  25%  0:30 left", for a share of the work done in that time.
std::string ProgressBar(double share, double seconds);

// Standard error, shared by all threads: messages, and below them a progress bar where it is a
// terminal. Everything is escaped on its way out.
class Console {
 public:
  explicit Console(bool quiet);

  // Errors and warnings are printed even when quiet.
  void Error(std::string_view file, std::string_view message);
  void Warn(std::string_view file, std::string_view message);
  void Note(std::string_view file, std::string_view message);

  // A line on standard output.
  void Report(std::string_view file, std::string_view message);

  // Adds to the share of all the work that is done.
  void Advance(double share);

  // Takes the bar away, and prints a closing line unless it is empty.
  void Close(std::string_view summary);

 private:
  using Clock = std::chrono::steady_clock;

  void Print(const std::string& line);

  std::mutex mutex_;
  bool quiet_, wants_bar_, bar_shown_ = false;
  double done_ = 0;
  Clock::time_point start_ = Clock::now();
  Clock::time_point next_draw_ = start_ + std::chrono::milliseconds(250);
};

// Writes to standard output as it is. Throws where that fails.
void WriteStandardOutput(std::string_view text);

}  // namespace splaypix::command
