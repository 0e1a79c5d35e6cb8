#include "tools/bench_files/run_spz.h"

#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <filesystem>
#include <stdexcept>

namespace splaypix::bench_files {

Cost RunSpz(std::vector<std::string> words, int threads) {
  const std::string program =
      std::filesystem::read_symlink("/proc/self/exe").replace_filename("spz");
  words.insert(words.begin(),
               {program, "--quiet", "--force", "--threads", std::to_string(threads)});
  std::vector<char*> arguments(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();

  const auto start = std::chrono::steady_clock::now();
  pid_t child = 0;
  int status = 0;
  rusage usage{};
  if (posix_spawn(&child, program.c_str(), nullptr, nullptr, arguments.data(), environ) != 0 ||
      wait4(child, &status, 0, &usage) != child || status != 0) {
    throw std::runtime_error(program + " failed");
  }
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
  return {time.count(), static_cast<uint64_t>(usage.ru_maxrss) * 1024};
}

}  // namespace splaypix::bench_files
