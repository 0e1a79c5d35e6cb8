// usage: fuzz                               lists the targets
//        fuzz --seeds=TARGET FOLDER         writes a target's seeds
//        fuzz --target=TARGET ARGUMENT...   runs libFuzzer, on a corpus folder or on one file
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string_view>

#include "formats/other_formats/common/text.h"
#include "tests/fuzz/targets.h"

namespace splaypix::fuzz {
namespace {

std::function<void(core::ByteSpan)> chosen_target;

void WriteSeeds(const Target& target, const std::string& folder) {
  int number = 0;
  for (const core::Bytes& seed : target.seeds()) {
    std::ofstream file(folder + "/seed-" + std::to_string(number++), std::ios::binary);
    Check((file << core::TextOf(seed)).flush().good(), "the seed is written");
  }
}

// libFuzzer passes over arguments that start with two dashes.
void Choose(std::span<char*> arguments) {
  std::vector<Target> targets = ImageFileTargets();
  for (const Target& target : ContainerTargets()) targets.push_back(target);
  for (const Target& target : BandTargets()) targets.push_back(target);
  for (const Target& target : AnimationTargets()) targets.push_back(target);
  for (const Target& target : ExactTargets()) targets.push_back(target);
  for (const Target& target : TiffTargets()) targets.push_back(target);
  for (const Target& target : targets) {
    if (arguments.size() == 1) {
      std::puts(target.name.c_str());
    } else if (arguments[1] == "--seeds=" + target.name && arguments.size() == 3) {
      WriteSeeds(target, arguments[2]);
      std::exit(0);
    } else if (arguments[1] == "--target=" + target.name) {
      chosen_target = target.run;
      return;
    }
  }
  if (arguments.size() > 1) std::fprintf(stderr, "no such target: %s\n", arguments[1]);
  std::exit(arguments.size() > 1 ? 2 : 0);
}

}  // namespace

void Check(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "check failed: %s\n", what);
  std::abort();
}

}  // namespace splaypix::fuzz

extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {
  splaypix::fuzz::Choose({*argv, static_cast<size_t>(*argc)});
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  try {
    splaypix::fuzz::chosen_target({data, size});
  } catch (const splaypix::core::Error&) {
    // A refusal is the right answer to bad input.
  }
  return 0;
}
