// The files of make_fixtures.py.
#pragma once

#include <cstdlib>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <string>
#include <vector>

inline std::string FromEnvironment(const std::string& name) {
  const char* value = std::getenv(name.c_str());
  if (value == nullptr) throw std::runtime_error(name + " is not set; run this test with ctest");
  return value;
}

inline std::string Fixture(const std::string& name) {
  return FromEnvironment("FIXTURES") + "/" + name;
}

inline std::vector<std::string> Kinds() {
  std::ifstream list(Fixture("kinds.txt"));
  if (!list) throw std::runtime_error("the fixtures are missing");
  return {std::istream_iterator<std::string>(list), {}};
}
