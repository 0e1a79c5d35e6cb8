#include "tests/files/shell.h"

#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <set>

#include "formats/other_formats/common/text.h"

namespace splaypix::fixtures {

namespace fs = std::filesystem;

void Shell::SetUp() {
  std::string name = fs::temp_directory_path() / "spz-test-XXXXXX";
  ASSERT_NE(mkdtemp(name.data()), nullptr);
  scratch_ = name;
  previous_ = fs::current_path();
  fs::create_directory(scratch_ / "work");
  fs::current_path(scratch_ / "work");
}

void Shell::TearDown() {
  fs::current_path(previous_);
  fs::remove_all(scratch_);
}

int Shell::Run(const std::string& command) {
  // A sanitizer's finding must not pass for the command's own status of 1.
  Put("../script", Text("export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99 "
                        "PATH='" SPZ_FOLDER "':\"$PATH\" SOURCE='" SOURCE_FOLDER "'\n" +
                        command));
  const int status =
      std::system("timeout 100 bash -o pipefail ../script </dev/null >../out 2>../err");
  out = core::TextOf(Get("../out"));
  err = core::TextOf(Get("../err"));
  return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

void Shell::Put(const fs::path& path, ByteSpan bytes) {
  if (path.has_parent_path()) fs::create_directories(path.parent_path());
  std::ofstream(path, std::ios::binary) << core::TextOf(bytes);
}

Bytes Shell::Get(const fs::path& path) {
  Bytes bytes(fs::file_size(path));
  std::ifstream(path, std::ios::binary)
      .read(reinterpret_cast<char*>(bytes.data()), static_cast<std::streamsize>(bytes.size()));
  return bytes;
}

std::string Shell::Files() {
  std::set<std::string> names;
  for (const auto& entry : fs::recursive_directory_iterator(".")) {
    if (!entry.is_directory()) names.insert(entry.path().string().substr(2));
  }
  std::string joined;
  for (const std::string& name : names) joined.append(joined.empty() ? "" : " ").append(name);
  return joined;
}

}  // namespace splaypix::fixtures
