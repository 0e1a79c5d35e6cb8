// File names and metadata are anyone's bytes. These make them safe to print.
#pragma once

#include <string>
#include <string_view>

namespace splaypix::command {

// For a terminal: control characters, marks that reorder text and bytes that are not UTF-8 become
// \xNN or \uNNNN.
std::string Printable(std::string_view text);

// A JSON string with its quotes. A byte that is not UTF-8 is read as Latin-1.
std::string JsonString(std::string_view text);

}  // namespace splaypix::command
