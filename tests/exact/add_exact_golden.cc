// Writes the golden files of the exact record that are missing, and never changes one.
#include <iomanip>

#include "formats/container/writer.h"
#include "formats/other_formats/common/text.h"
#include "tests/exact/sources.h"
#include "tests/golden/golden_list.h"

int main() {
  using namespace splaypix;
  std::filesystem::create_directories(golden::kFolder);
  std::ofstream list(golden::kList, std::ios::app);
  core::Workers workers;
  for (const auto& [stem, source] : fixtures::ExactSources()) {
    const std::string name = stem + ".spz";
    if (std::filesystem::exists(golden::kFolder / name)) continue;
    const fixtures::Exact exact = fixtures::ReadExactly(source);
    core::WriteOptions options;
    options.exact_record = exact.record;
    core::Bytes file;
    core::WriteSpz(exact.images, options, workers,
                   [&](core::ByteSpan part) { core::Append(file, part); });
    std::ofstream(golden::kFolder / name, std::ios::binary) << core::TextOf(file);
    list << name << std::hex << std::setfill('0') << ' ' << std::setw(16)
         << golden::Hash().Add(file).value << ' ' << std::setw(16)
         << golden::Hash().Add(source).value << " 0\n";
  }
  return list.flush() ? 0 : 1;
}
