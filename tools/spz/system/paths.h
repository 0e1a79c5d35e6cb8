// Between our names of files and std::filesystem's, which on Windows would not take a plain string
// for UTF-8. Elsewhere the bytes pass as they are.
#pragma once

#include <filesystem>
#include <string>

namespace splaypix::command {

inline std::filesystem::path AsPath(const std::string& name) {
  return std::u8string(name.begin(), name.end());
}

inline std::string AsName(const std::filesystem::path& path) {
  const std::u8string name = path.u8string();
  return {name.begin(), name.end()};
}

}  // namespace splaypix::command
