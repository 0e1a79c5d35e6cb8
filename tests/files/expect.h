#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "formats/other_formats/image_file.h"
#include "tests/files/fixtures.h"

namespace splaypix::fixtures {

// The message with which `action` fails.
template <typename Action>
std::string FailureOf(const Action& action) {
  try {
    action();
  } catch (const core::Error& error) {
    return error.what();
  }
  return "(no failure)";
}

inline std::string Refusal(ByteSpan file, const core::Limits& limits = {}) {
  core::ReadContext context(limits);
  return FailureOf([&] { core::ReadImageFile(file, context); });
}

// All the warnings of reading a file, joined.
inline std::string Warnings(ByteSpan file) {
  core::ReadContext context;
  core::ReadImageFile(file, context);
  std::string joined;
  for (const std::string& warning : context.warnings()) joined += warning + "\n";
  return joined;
}

inline Image Read(ByteSpan file) { return core::ReadImageFile(file).at(0); }

inline testing::AssertionResult Mentions(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "no \"" << part << "\" in: " << text;
}

inline testing::AssertionResult SameImage(const Image& a, const Image& b) {
  if (a.info != b.info) return testing::AssertionFailure() << "the type or the chunks differ";
  if (a.samples != b.samples) return testing::AssertionFailure() << "the samples differ";
  return testing::AssertionSuccess();
}

}  // namespace splaypix::fixtures
