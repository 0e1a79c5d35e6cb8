#include "codec/transforms/enlargement_search.h"

#include <algorithm>
#include <numeric>

namespace splaypix::core {
namespace {

// The lines that differ from the one before, in rising order.
using Changes = std::vector<uint32_t>;

// A factor of 9/8 changes so many lines in a row, and a line of small text changes more.
constexpr size_t kLongestStreak = 8;
// Fewer changes lie on a grid by chance, and cost little anyway.
constexpr size_t kLeastChanges = 7, kLeastUnevenChanges = 32;

// Returns false where that makes more than `longest` changes in a row.
bool AddChange(uint32_t line, size_t longest, Changes& changes) {
  changes.push_back(line);
  return changes.size() <= longest || changes[changes.size() - 1 - longest] + longest < line;
}

std::optional<Changes> ChangedRows(ConstPixelView block, size_t longest_streak) {
  Changes changes;
  for (uint32_t y = 1; y < block.height; ++y) {
    if (std::memcmp(block.Row(y), block.Row(y - 1), block.row_bytes()) == 0) continue;
    if (!AddChange(y, longest_streak, changes)) return std::nullopt;
  }
  return changes;
}

std::optional<Changes> ChangedColumns(ConstPixelView block, size_t longest_streak) {
  const size_t pixel_bytes = block.format.pixel_bytes(), count = block.row_bytes() - pixel_bytes;
  Bytes changed_bits(count);
  Changes changes;
  // Ever more rows, since the first few refute most blocks.
  for (const uint32_t row_step : {512, 64, 8, 1}) {
    uint8_t* const bits = changed_bits.data();
    for (uint32_t y = block.height / 2 % row_step; y < block.height; y += row_step) {
      const uint8_t* const row = block.Row(y);
      for (size_t i = 0; i < count; ++i) bits[i] |= row[i] ^ row[i + pixel_bytes];
    }
    changes.clear();
    const uint8_t* const end = bits + count;
    for (const uint8_t* at = bits;;) {
      at = std::find_if(at, end, [](uint8_t changed) { return changed != 0; });
      if (at == end) break;
      const uint32_t x = static_cast<uint32_t>(at - bits) / static_cast<uint32_t>(pixel_bytes) + 1;
      if (!AddChange(x, longest_streak, changes)) return std::nullopt;
      at = bits + x * pixel_bytes;
    }
  }
  return changes;
}

std::optional<RepeatPattern> WholeFactor(const Changes& changes, uint32_t lines) {
  if (changes.empty() && lines > kLeastChanges) return RepeatPattern{{1}};
  if (changes.size() < kLeastChanges) return std::nullopt;
  uint32_t factor = 0;
  for (const uint32_t line : changes) factor = std::gcd(factor, line - changes[0]);
  if (factor == 1) return std::nullopt;
  RepeatPattern pattern{std::vector<uint8_t>(factor, 1)};
  pattern.period[changes[0] % factor] = 0;
  return pattern;
}

// A factor that is no whole number makes runs of two neighbouring lengths.
std::optional<RepeatPattern> UnevenFactor(const Changes& changes, uint32_t lines) {
  if (changes.size() < kLeastUnevenChanges) return std::nullopt;
  std::vector<uint32_t> runs_of_length(lines + 1);
  for (size_t i = 1; i < changes.size(); ++i) ++runs_of_length[changes[i] - changes[i - 1]];
  // Lines of small text are runs of 1, parted by longer ones and not by runs of 2.
  if (runs_of_length[1] > (kLongestStreak + 1) * runs_of_length[2]) return std::nullopt;
  uint32_t regular = 0;
  for (uint32_t length = 1; length < lines; ++length) {
    regular = std::max(regular, runs_of_length[length] + runs_of_length[length + 1]);
  }
  if (regular < changes.size() - changes.size() / 8) return std::nullopt;
  RepeatPattern pattern{std::vector<uint8_t>(lines, 1)};
  for (const uint32_t line : changes) pattern.period[line] = 0;
  return pattern;
}

}  // namespace

std::optional<FoundEnlargement> FindEnlargement(ConstPixelView block) {
  const std::optional<Changes> columns = ChangedColumns(block, kLongestStreak);
  const std::optional<Changes> rows = ChangedRows(block, kLongestStreak);
  if (columns && columns->empty() && rows && rows->empty()) return std::nullopt;
  FoundEnlargement found;
  const auto fit = [&](const std::optional<Changes>& changes, uint32_t lines, RepeatPattern& out) {
    if (!changes) return false;
    const std::optional<RepeatPattern> whole = WholeFactor(*changes, lines);
    const std::optional<RepeatPattern> pattern = whole ? whole : UnevenFactor(*changes, lines);
    if (!pattern) return false;
    if (!whole) found.whole_factors = false;
    out = *pattern;
    return true;
  };
  const bool wider = fit(columns, block.width, found.enlargement.columns);
  const bool taller = fit(rows, block.height, found.enlargement.rows);
  return wider || taller ? std::optional(found) : std::nullopt;
}

bool HasWideColumns(ConstPixelView tile) {
  const std::optional<Changes> changes = ChangedColumns(tile, 1);
  return changes && changes->size() >= kLeastChanges;
}

bool HasTallRows(ConstPixelView tile) {
  const std::optional<Changes> changes = ChangedRows(tile, 1);
  return changes && changes->size() >= kLeastChanges;
}

}  // namespace splaypix::core
