// Each prints a Markdown table. `scratch` is an empty folder.
#pragma once

#include <filesystem>
#include <span>
#include <string>

namespace splaypix::bench_files {

// Time per pixel and peak memory of the command at 10 and at 100 megapixels.
void MeasureScale(const std::filesystem::path& scratch, int threads);

// Peak memory of the command on a generated recording of 200 and of 2,000 frames.
void MeasureRecording(const std::filesystem::path& scratch, int threads);

// Peak memory of the command on a generated TIFF of 20 and of 200 pages.
void MeasureStack(const std::filesystem::path& scratch, int threads);

// Total size and speed of some files, beside libtiff and Blosc. Only where both are installed.
void MeasureTiffPeers(std::span<const std::string> paths);

// Size and speed of a folder's animations, beside giflib and WebP. Only where libwebp is installed.
void MeasureAnimations(const std::filesystem::path& folder);

// All of `spz decode` to PNG, against libpng's default writer working from memory to memory.
void MeasurePngWriting(const std::filesystem::path& folder, const std::filesystem::path& scratch,
                       int threads);

}  // namespace splaypix::bench_files
