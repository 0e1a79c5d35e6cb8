// The tables of docs/papers.md, printed as Markdown.
#pragma once

#include <filesystem>
#include <span>

namespace splaypix::papers {

using Paths = std::span<const std::filesystem::path>;

// Our figures beside those that the papers print for inputs that can be rebuilt.
void PrintFigures();
// Bits per byte of every coder and variation, with a column for each file.
void PrintFileTable(Paths files);
// Bits per pixel from the papers' plainest pipeline up to our levels, with a column for each set.
void PrintLadder(Paths sets);
// Bits per pixel of every coder along each curve.
void PrintImageCoders(const std::filesystem::path& set);
// The time per word that Verhoeff dictionaries of growing size take to build.
void PrintVerhoeffGrowth();

}  // namespace splaypix::papers
