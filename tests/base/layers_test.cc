// Includes point one way: tools, formats, codec, curves. Clients see only the public headers.
#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

namespace {

namespace fs = std::filesystem;

struct Layer {
  std::string folder;
  std::vector<std::string> may_include;  // besides its own folder
};

// A file belongs to the first layer that holds it. The public headers are included as
// "splaypix/...", which is no folder at the root, and so is open to all but the core.
const std::vector<Layer>& Layers() {
  static const std::vector<Layer> layers = {
      {"curves/", {}},
      {"codec/", {"curves/"}},
      {"include/", {"splaypix/"}},
      {"samples/", {"splaypix/"}},
      {"formats/plugins/wasm/max_model.cc", {"formats/", "codec/"}},  // a part of that library
      {"formats/plugins/", {"splaypix/"}},
      {"formats/", {"codec/", "curves/", "splaypix/"}},
      {"tools/spzview/", {"splaypix/", "formats/plugins/"}},
      {"tools/", {"formats/", "codec/", "curves/", "splaypix/"}}};
  return layers;
}

// Whether the file at `path` may have this line.
bool IsAllowed(const std::string& path, const std::string& line) {
  if (!line.starts_with("#include")) return true;
  const std::string header = line.substr(line.find_first_of("\"<") + 1);
  const auto under = [&](const std::string& folder) { return header.starts_with(folder); };
  if (header.find("..") != std::string::npos) return false;
  const bool is_ours = under("splaypix/") || under("tests/") ||
                       std::any_of(Layers().begin(), Layers().end(),
                                   [&](const Layer& layer) { return under(layer.folder); });
  for (const Layer& layer : Layers()) {
    if (!path.starts_with(layer.folder)) continue;
    return !is_ours || under(layer.folder) ||
           std::any_of(layer.may_include.begin(), layer.may_include.end(), under);
  }
  return true;
}

TEST(Layers, TheRuleTellsGoodIncludesFromBad) {
  EXPECT_TRUE(IsAllowed("codec/a.cc", "#include \"curves/hilbert.h\""));
  EXPECT_TRUE(IsAllowed("curves/a.cc", "#include <hwy/highway.h>"));
  EXPECT_FALSE(IsAllowed("codec/a.cc", "#include \"formats/container/image.h\""));
  EXPECT_FALSE(IsAllowed("curves/a.cc", "#include \"../codec/base/bytes.h\""));
  EXPECT_FALSE(IsAllowed("formats/plugins/a.cc", "#include <formats/container/reader.h>"));
  EXPECT_FALSE(IsAllowed("tools/spzview/a.cc", "#include \"codec/base/bytes.h\""));
}

TEST(Layers, IncludesPointOneWay) {
  int files = 0;
  for (const char* top : {"curves", "codec", "formats", "include", "samples", "tools"}) {
    if (!fs::exists(fs::path(SOURCE_ROOT) / top)) continue;
    for (const auto& entry : fs::recursive_directory_iterator(fs::path(SOURCE_ROOT) / top)) {
      const fs::path extension = entry.path().extension();
      if (extension != ".cc" && extension != ".c" && extension != ".h" && extension != ".hpp") {
        continue;
      }
      ++files;
      const std::string path = entry.path().lexically_relative(SOURCE_ROOT).generic_string();
      std::ifstream file(entry.path());
      for (std::string line; std::getline(file, line);) {
        EXPECT_TRUE(IsAllowed(path, line)) << path << ": " << line;
      }
    }
  }
  EXPECT_GT(files, 50);
}

// Only compiler.h, and lines that a preprocessor condition guards, may have what MSVC lacks.
TEST(Layers, TheLibraryHasNoBareExtensionOfGcc) {
  int guarded = 0;
  for (const char* top : {"curves", "codec", "formats/container", "formats/c_interface"}) {
    for (const auto& entry : fs::recursive_directory_iterator(fs::path(SOURCE_ROOT) / top)) {
      if (entry.path().extension() != ".cc" && entry.path().extension() != ".h") continue;
      std::ifstream file(entry.path());
      int depth = 0;
      for (std::string line; std::getline(file, line);) {
        const auto has = [&](const char* word) { return line.find(word) != std::string::npos; };
        if (line.starts_with("#if")) depth += depth > 0 || !(has("HWY_ONCE") || has("_INL_H_"));
        if (line.starts_with("#endif") && depth > 0) --depth;
        if (has("__builtin_") || has("__attribute__") || has("__int128") || has("asm(") ||
            has("<unistd.h>") || has("<sys/") || has("<pthread.h>")) {
          EXPECT_GT(depth, 0) << entry.path() << ": " << line;
          ++guarded;
        }
      }
    }
  }
  EXPECT_GT(guarded, 5);
}

}  // namespace
