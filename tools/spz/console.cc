#include "tools/spz/console.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "formats/other_formats/common/text.h"
#include "tools/spz/descriptor.h"
#include "tools/spz/escape.h"

namespace splaypix::command {
namespace {

constexpr const char* kEraseLine = "\r\033[K";

bool CanDrawBar() {
  const char* terminal = std::getenv("TERM");
  return IsTerminal(kStandardError) && (terminal == nullptr || std::string(terminal) != "dumb");
}

// Where that fails, there is nobody to tell.
void WriteStandardError(const std::string& text) {
  TryWriteAll(kStandardError, core::BytesOf(text));
}

std::string Line(std::string_view file, std::string_view kind, std::string_view message) {
  return std::string("spz: ")
      .append(file)
      .append(file.empty() ? "" : ": ")
      .append(kind)
      .append(message);
}

}  // namespace

std::string HumanSize(uint64_t bytes) {
  if (bytes < 1000) return Counted(bytes, "byte");
  auto value = static_cast<double>(bytes) / 1000;
  const char* prefix = "kMGTPE";
  for (; value >= 999.5; value /= 1000) ++prefix;
  std::array<char, 32> text{};
  const int decimals = value < 9.995 ? 2 : value < 99.95 ? 1 : 0;
  std::snprintf(text.data(), text.size(), "%.*f %cB", decimals, value, *prefix);
  return text.data();
}

std::string Counted(uint64_t count, std::string_view noun) {
  return std::to_string(count).append(" ").append(noun).append(count == 1 ? "" : "s");
}

std::string ProgressBar(double share, double seconds) {
  constexpr int kCells = 20;
  share = std::clamp(share, 1e-4, 1.0);
  std::string cells(static_cast<size_t>(share * kCells), '#');
  cells.resize(kCells, '.');
  const long left = std::lround(std::ceil(seconds * (1 - share) / share));
  std::array<char, 96> text{};
  std::snprintf(text.data(), text.size(), "[%s] %3d%%  %ld:%02ld left", cells.c_str(),
                static_cast<int>(share * 100), left / 60, left % 60);
  return text.data();
}

Console::Console(bool quiet) : quiet_(quiet), wants_bar_(!quiet && CanDrawBar()) {}

void Console::Error(std::string_view file, std::string_view message) {
  Print(Line(file, "", message));
}

void Console::Warn(std::string_view file, std::string_view message) {
  Print(Line(file, "warning: ", message));
}

void Console::Note(std::string_view file, std::string_view message) {
  if (!quiet_) Print(Line(file, "note: ", message));
}

void Console::Report(std::string_view file, std::string_view message) {
  Print("");
  const std::lock_guard lock(mutex_);
  WriteStandardOutput(Printable(std::string(file).append(": ").append(message)) + "\n");
}

void Console::Advance(double share) {
  if (!wants_bar_) return;
  const std::lock_guard lock(mutex_);
  done_ += share;
  const Clock::time_point now = Clock::now();
  if (now < next_draw_) return;
  next_draw_ = now + std::chrono::milliseconds(100);
  const double seconds = std::chrono::duration<double>(now - start_).count();
  WriteStandardError(kEraseLine + ProgressBar(done_, seconds));
  bar_shown_ = true;
}

void Console::Close(std::string_view summary) { Print(quiet_ ? "" : std::string(summary)); }

void Console::Print(const std::string& line) {
  const std::lock_guard lock(mutex_);
  WriteStandardError((bar_shown_ ? kEraseLine : "") + Printable(line) + (line.empty() ? "" : "\n"));
  bar_shown_ = false;
}

void WriteStandardOutput(std::string_view text) {
  WriteAll(kStandardOutput, core::BytesOf(text), "standard output");
}

}  // namespace splaypix::command
