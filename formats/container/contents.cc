#include "formats/container/contents.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "formats/container/block_grid.h"
#include "formats/container/frame_record.h"
#include "formats/container/header.h"
#include "formats/container/metadata.h"
#include "formats/container/metadata_record.h"
#include "formats/container/timeline_record.h"

namespace splaypix::core {
namespace {

using std::to_string;

bool StartsWith(ByteSpan file, std::string_view prefix) {
  return std::string_view(reinterpret_cast<const char*>(file.data()), file.size())
      .starts_with(prefix);
}

// Throws unless the file opens with our signature and version.
void CheckOpening(ByteSpan file) {
  const ByteSpan opening = file.first(std::min(file.size(), kSignature.size()));
  const bool signed_right = std::equal(opening.begin(), opening.end(), kSignature.begin());
  if (file.empty()) throw Error(Fault::kWrongFormat, "the file is empty");
  if (signed_right && file.size() < kFirstSectionOffset) ThrowDamaged("the file is cut short");
  if (signed_right && file[kSignature.size()] == kVersion) return;

  const std::optional<Section> first = SectionAt(file, kFirstSectionOffset);
  if (first && first->Intact()) ThrowDamaged("the file's signature is damaged");
  if (signed_right) ThrowNewerVersion("format " + to_string(file[kSignature.size()]));
  if (StartsWith(file, "\x89SPZ")) {
    ThrowDamaged("the file's signature is damaged, perhaps by a transfer as text");
  }
  if (StartsWith(file, "NGSP") || StartsWith(file, "\x1F\x8B")) {
    throw Error(Fault::kWrongFormat,
                "not a Splaypix image: it looks like a Gaussian splat, a 3-D scene that also uses "
                "the extension .spz, or like other gzip data");
  }
  throw Error(Fault::kWrongFormat, StartsWith(file, "\x89PNG") ? "a PNG file, not a Splaypix image"
                                                               : "not a Splaypix image");
}

void RefuseIfUnknown(const SectionLabel& label) {
  if (label.known() || label.optional()) return;
  ThrowNewerVersion("unknown section " + to_string(static_cast<int>(label.kind)));
}

void ExpectEnd(const ByteReader& in) {
  if (!in.rest().empty()) ThrowDamaged("a section has bytes to spare");
}

// Builds an image from the section that has its header, and from its metadata section if any.
class ImageAssembler {
 public:
  ImageAssembler(const Section& opening, Budget& budget) : budget_(budget) {
    ByteReader in(opening.payload);
    header_ = ReadHeader(in);
    budget.SpendImage(header_.info);
    image_.number = opening.label.image;
    image_.info = header_.info;
    image_.coding = header_.coding;
    image_.info.chunks = ImpliedChunks(header_.colours);
    image_.palette = Palette(image_.info);
    if (opening.label.kind != SectionKind::kSmallImage) {
      ExpectEnd(in);
      return;
    }
    if (block_count() != 1) ThrowDamaged("the header describes more than the one block");
    if (header_.has_metadata) ReadMetadata(in);
    image_.blocks[0] = {opening, in.rest()};
  }

  uint64_t block_count() const { return GridOf(image_.info).count(); }
  bool more_images() const { return header_.more_images; }
  bool lacks_metadata() const { return header_.has_metadata && !has_read_metadata_; }
  uint64_t blocks_found() const { return image_.blocks.size(); }

  void AddMetadata(const Section& section) {
    ByteReader in(section.payload);
    ReadMetadata(in);
    ExpectEnd(in);
  }

  void AddBlock(const Section& section) {
    image_.blocks.emplace(section.label.index, StoredBlock{section, section.payload});
  }

  bool lacks_timeline() const { return header_.animated && !image_.timeline; }
  const Timeline& AddTimeline(const Section& section) {
    return image_.timeline.emplace(ReadTimelineRecord(section.payload, image_.info, budget_));
  }

  // Ignores a frame that the timeline does not call for.
  void AddFrame(const Section& section) {
    const uint64_t frame = section.label.index;
    if (!image_.timeline || frame < image_.timeline->first_own_frame() ||
        frame >= image_.timeline->frames.size()) {
      return;
    }
    if (IsKeyFrame(section.payload)) budget_.SpendSnapshot(image_.info);
    image_.frames.emplace(frame, section);
  }
  uint64_t frames_found() const { return image_.frames.size(); }

  StoredImage Finish() { return std::move(image_); }

 private:
  void ReadMetadata(ByteReader& in) {
    image_.info.chunks = ReadMetadataRecord(in, header_.colours, budget_);
    has_read_metadata_ = true;
  }

  Budget& budget_;
  Header header_;
  StoredImage image_;
  bool has_read_metadata_ = false;
};

// Hands out the sections of a sound file, which come in one order only.
class SectionWalk {
 public:
  SectionWalk(ByteSpan file, bool check, Contents& contents)
      : file_(file), check_(check), contents_(contents) {}

  // The next section that is not optional must have this label; a small image counts as a header.
  Section Expect(const SectionLabel& wanted) {
    for (;;) {
      if (at_end()) Fail("the file is cut short before ", wanted, "");
      const std::optional<Section> section = SectionAt(file_, offset_, check_);
      if (!section) Fail("the file is cut short or damaged at ", wanted, "");
      offset_ += section->whole.size();
      SectionLabel label = section->label;
      if (label.kind == SectionKind::kExactRecord && !contents_.exact_record) {
        contents_.exact_record = section;
        continue;
      }
      const bool checked_on_decoding = label == wanted && (label.kind == SectionKind::kBlock ||
                                                           label.kind == SectionKind::kFrame);
      if (check_ && !checked_on_decoding && !section->Intact()) {
        if (label.optional() && offset_ - section->whole.size() != kFirstSectionOffset) {
          Fail("the section before ", wanted, " is damaged");
        }
        if (label.kind == SectionKind::kSmallImage) ThrowDamaged("the image is damaged");
        Fail("", wanted, " is damaged");
      }
      RefuseIfUnknown(label);
      if (label.optional()) {
        ++contents_.unknown_sections;
        continue;
      }
      if (label.kind == SectionKind::kSmallImage) label.kind = SectionKind::kHeader;
      if (label != wanted) Fail("", wanted, " is missing");
      return *section;
    }
  }

  bool at_end() const { return offset_ == file_.size(); }

 private:
  [[noreturn]] static void Fail(const char* before, const SectionLabel& label, const char* after) {
    std::string name = label.kind == SectionKind::kBlock   ? "block " + to_string(label.index)
                       : label.kind == SectionKind::kFrame ? "frame " + to_string(label.index + 1)
                       : label.kind == SectionKind::kTimeline ? "the timeline"
                       : label.kind == SectionKind::kMetadata ? "the metadata"
                       : label.kind == SectionKind::kHeader   ? "the header"
                                                              : "the spare header";
    if (label.image > 0) name += " of image " + to_string(label.image);
    throw Error(Fault::kDamaged, before + name + after);
  }

  ByteSpan file_;
  bool check_;
  Contents& contents_;
  size_t offset_ = kFirstSectionOffset;
};

void ReadFrames(uint64_t number, SectionWalk& walk, ImageAssembler& image) {
  const Timeline& timeline = image.AddTimeline(walk.Expect({SectionKind::kTimeline, number}));
  uint64_t bytes = 0;
  for (size_t frame = timeline.first_own_frame(); frame < timeline.frames.size(); ++frame) {
    const Section section = walk.Expect({SectionKind::kFrame, number, frame});
    image.AddFrame(section);
    bytes += section.payload.size();
  }
  if (bytes <= kMostFrameBytesWithoutSpares) return;
  walk.Expect({SectionKind::kSpareHeader, number, kSpareIndex});
  walk.Expect({SectionKind::kTimeline, number, kSpareIndex});
}

Contents ReadSoundFile(ByteSpan file, const ReadOptions& options) {
  CheckOpening(file);
  Contents contents;
  Budget budget(options.limits);
  SectionWalk walk(file, !options.ignore_checksums, contents);
  for (bool more = true; more;) {
    const uint64_t number = contents.images.size();
    ImageAssembler image(walk.Expect({SectionKind::kHeader, number}), budget);
    if (image.lacks_metadata()) image.AddMetadata(walk.Expect({SectionKind::kMetadata, number}));
    while (image.blocks_found() < image.block_count()) {
      image.AddBlock(walk.Expect({SectionKind::kBlock, number, image.blocks_found()}));
    }
    if (image.block_count() > 1) walk.Expect({SectionKind::kSpareHeader, number});
    if (image.lacks_timeline()) ReadFrames(number, walk, image);
    more = image.more_images();
    contents.images.push_back(image.Finish());
  }
  if (!walk.at_end()) ThrowDamaged("there are stray bytes after the end of the image");
  return contents;
}

// Adds what the intact sections of one image give. Returns whether it announces another.
bool SalvageImage(uint64_t number, const std::vector<Section>& sections, Budget& budget,
                  Contents& contents) {
  const auto opening = std::find_if(sections.begin(), sections.end(), [](const Section& section) {
    return section.label.kind <= SectionKind::kHeader ||
           section.label.kind == SectionKind::kSpareHeader;
  });
  const std::string name = "image " + to_string(number);
  if (opening == sections.end()) {
    contents.damage.push_back(name + " is lost with its header");
    return false;
  }
  ImageAssembler image(*opening, budget);
  for (const Section& section : sections) {
    if (section.label.kind == SectionKind::kBlock && section.label.index < image.block_count()) {
      image.AddBlock(section);
    } else if (section.label.kind == SectionKind::kMetadata && image.lacks_metadata()) {
      image.AddMetadata(section);
    } else if (section.label.kind == SectionKind::kTimeline && image.lacks_timeline()) {
      image.AddTimeline(section);
    }
  }
  for (const Section& section : sections) {
    if (section.label.kind == SectionKind::kFrame) image.AddFrame(section);
  }
  if (image.lacks_timeline()) contents.damage.push_back("the frames of " + name + " are lost");
  if (image.blocks_found() == 0 && image.frames_found() == 0) {
    contents.damage.push_back(name + " has no intact block");
    return image.more_images();
  }
  if (image.lacks_metadata()) contents.damage.push_back("the metadata of " + name + " is lost");
  contents.images.push_back(image.Finish());
  return image.more_images();
}

Contents Salvage(ByteSpan file, const Limits& limits) {
  Contents contents;
  std::map<uint64_t, std::vector<Section>> by_image;
  for (const Section& section : FindIntactSections(file)) {
    RefuseIfUnknown(section.label);
    if (section.label.known()) by_image[section.label.image].push_back(section);
    if (section.label.kind == SectionKind::kExactRecord) contents.exact_record = section;
  }
  Budget budget(limits);
  uint64_t expected = 0;
  bool more = false;
  for (const auto& [number, sections] : by_image) {
    if (number == expected + 1) {
      contents.damage.push_back("image " + to_string(expected) + " is lost");
    } else if (number > expected) {
      contents.damage.push_back("images " + to_string(expected) + " to " + to_string(number - 1) +
                                " are lost");
    }
    more = SalvageImage(number, sections, budget, contents);
    expected = number + 1;
  }
  if (more) contents.damage.push_back("image " + to_string(expected) + " and any later are lost");
  return contents;
}

}  // namespace

Contents ReadContents(ByteSpan file, const ReadOptions& options) {
  try {
    return ReadSoundFile(file, options);
  } catch (const Error& error) {
    if (!options.salvage || error.fault() == Fault::kLimit) throw;
    Contents contents = Salvage(file, options.limits);
    if (contents.images.empty() && error.fault() != Fault::kDamaged) throw;
    if (contents.images.empty()) {
      throw Error(Fault::kDamaged, std::string(error.what()) + ", and nothing can be recovered");
    }
    contents.damage.insert(contents.damage.begin(), error.what());
    return contents;
  }
}

}  // namespace splaypix::core
