// The directories of a TIFF that is to be written. They are settled before any sample is, as the
// header must say whether the file is a BigTIFF.
#pragma once

#include <string>
#include <vector>

#include "formats/other_formats/tiff/layout.h"
#include "formats/other_formats/tiff/tag_record.h"
#include "formats/other_formats/tiff/tiff.h"

namespace splaypix::core::tiff {

struct OutputPage {
  Link link;
  Directory tags;  // sorted; those that say where things lie have their size, but not their values
  Layout layout;
  std::vector<size_t> sub_images = {};  // the listed ones
  size_t next = 0;                      // the page that is chained to it, or 0
};

struct OutputPlan {
  Flavour flavour;
  std::vector<OutputPage> pages;
  std::vector<Remnant> pinned;  // in order; they may overlap
  // By how many bytes compression may enlarge the pages before an offset could overflow.
  uint64_t slack = 0;
  std::vector<std::string> warnings;
};

// The images' records of tags are untrusted.
OutputPlan PlanOutput(const TiffPages& pages, const Limits& limits);

// Fills in where things lie, as it writes.
void WritePlan(const TiffPages& pages, OutputPlan& plan, Workers& workers, const ByteSink& sink);

// Gives a tag of kPlaceTags its values.
void SetPlaces(Directory& tags, Tag tag, Flavour flavour, const std::vector<uint64_t>& numbers);

// The tags of one page. `record` is what the image has, or empty.
Layout FitTags(const ImageInfo& info, const TiffPages& pages, TagRecord& record,
               std::vector<std::string>& left_out);

}  // namespace splaypix::core::tiff
