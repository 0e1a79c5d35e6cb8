// spz-papers: makes the tables of docs/papers.md.
#include <cstdio>
#include <exception>
#include <string_view>
#include <vector>

#include "tools/papers/tables.h"

namespace {

namespace papers = splaypix::papers;

constexpr const char* kUsage = R"(usage:
  spz-papers figures           our figures beside the papers'
  spz-papers files FILE...     every coder on some files
  spz-papers ladder FOLDER...  from the papers' image pipeline up to our levels
  spz-papers images FOLDER     every coder in the papers' image pipeline
  spz-papers growth            the time that Verhoeff dictionaries take to build
)";

bool Print(std::string_view table, papers::Paths paths) {
  if (table == "figures" && paths.empty()) {
    papers::PrintFigures();
  } else if (table == "files" && !paths.empty()) {
    papers::PrintFileTable(paths);
  } else if (table == "ladder" && !paths.empty()) {
    papers::PrintLadder(paths);
  } else if (table == "images" && paths.size() == 1) {
    papers::PrintImageCoders(paths[0]);
  } else if (table == "growth" && paths.empty()) {
    papers::PrintVerhoeffGrowth();
  } else {
    return false;
  }
  return true;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (argc > 1 && Print(argv[1], std::vector<std::filesystem::path>(argv + 2, argv + argc))) {
      return 0;
    }
    std::fputs(kUsage, stderr);
    return 2;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "spz-papers: %s\n", error.what());
    return 1;
  }
}
