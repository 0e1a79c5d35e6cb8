// Adds files to the golden folder. One that is there already is left as it is.
#pragma once

#include <string>
#include <vector>

#include "codec/classic/coders.h"
#include "formats/container/writer.h"

namespace splaypix::golden {

// Names have no extension.
void AddImages(const std::string& name, const std::vector<core::Image>& images,
               const core::WriteOptions& options = {});
// To the folder of bands and stacks.
void AddPages(const std::string& name, const std::vector<core::Image>& pages);
// With all tiles in one coder, whatever the encoder would choose. The image is one block.
void AddAsPhoto(const std::string& name, const core::Image& image, core::Level level);
void AddAsDrawn(const std::string& name, const core::Image& image, core::Level level);
// The encoder blends only images that are too large to seed a fuzzer.
void AddAsBlended(const std::string& name, const core::Image& image,
                  std::array<uint64_t, 2> colours);
// With a section of a kind that no version knows before each of the file's own.
void AddWithOptionalSections(const std::string& name, const core::Image& image);
void AddBytes(const std::string& name, core::ByteSpan content, const core::CoderOptions& options);

// The cases of other files.
void AddBands();
void AddDrawnModels();
void AddPhotoModels();
void AddTransforms();

}  // namespace splaypix::golden
