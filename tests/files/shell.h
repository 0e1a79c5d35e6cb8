#pragma once

#include <filesystem>
#include <string>

#include "tests/files/expect.h"

namespace splaypix::fixtures {

// Runs shell commands as a user would, in an empty folder, with the built spz first on the path.
class Shell : public testing::Test {
 protected:
  void SetUp() override;
  void TearDown() override;

  // Gives the exit status, and sets `out` and `err`.
  int Run(const std::string& command);

  static void Put(const std::filesystem::path& path, ByteSpan bytes);
  static Bytes Get(const std::filesystem::path& path);
  // Every file under the folder, hidden ones too, in order and with spaces between.
  static std::string Files();

  std::string out, err;

 private:
  std::filesystem::path scratch_, previous_;
};

}  // namespace splaypix::fixtures
