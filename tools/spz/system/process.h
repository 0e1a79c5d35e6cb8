// What the command asks of the operating system about itself.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace splaypix::command {

// Readies the standard streams, and returns the arguments, the program's name first. On Windows
// they are UTF-8, with wildcards expanded.
std::vector<std::string> StartProcess(int argc, char** argv);

uint64_t ProcessNumber();

}  // namespace splaypix::command
