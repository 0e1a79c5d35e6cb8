#include "tests/container/fixtures.h"

namespace splaypix::core {
namespace {

constexpr uint32_t kBlocks = 3;

Image AnnotatedStrip() {
  Image image = Strip(kBlocks);
  image.info.chunks = {{"tEXt", {'a', 0, 'b'}}};
  return image;
}

// Between them they have every kind of section.
std::vector<Bytes> SoundFiles() {
  return {Write({Noise(3, 2)}), Write({Noise(1, 1), AnnotatedStrip(), Noise(2, 1)})};
}

// Every byte near the ends of a section, and a sample of those inside it.
std::vector<size_t> PlacesToDamage(const Bytes& file) {
  std::vector<size_t> places = {0, 1, 2, 3, 4, 5, 6, 7, 8};
  for (const Section& section : FindIntactSections(file)) {
    for (size_t i = 0, size = section.whole.size(); i < size; ++i) {
      if (i < 40 || i + 12 > size || i % 199 == 0) places.push_back(OffsetOf(section, file) + i);
    }
  }
  return places;
}

struct Salvaged {
  explicit Salvaged(const Bytes& file) {
    const SpzReader reader(file, {.salvage = true});
    Workers workers;
    LostBlocks blocks;
    image = reader.DecodeImage(0, workers, {}, &blocks);
    for (const LostBlock& block : blocks) lost.push_back(block.index);
    damage = reader.damage();
  }
  Image image;
  std::vector<uint64_t> lost;
  std::vector<std::string> damage;
};

// Salvage must lose exactly the blocks whose sections overlap the bytes from `first` to `last`.
void ExpectLosesOnly(const Bytes& sound, const Bytes& damaged, size_t first, size_t last) {
  Image wanted = AnnotatedStrip();
  std::vector<uint64_t> lost;
  for (const Section& section : FindIntactSections(sound)) {
    const size_t start = OffsetOf(section, sound);
    if (last < start || first >= start + section.whole.size()) continue;
    if (section.label.kind == SectionKind::kMetadata) wanted.info.chunks.clear();
    if (section.label.kind != SectionKind::kBlock) continue;
    lost.push_back(section.label.index);
    std::replace(wanted.samples.begin(), wanted.samples.end(), 1 + lost.back(), uint64_t{0});
  }
  if (lost.size() == kBlocks) {
    EXPECT_TRUE(Fails(Fault::kDamaged, "nothing can be recovered", [&] { Salvaged{damaged}; }));
    return;
  }
  const Salvaged got(damaged);
  EXPECT_EQ(got.lost, lost) << first;
  EXPECT_EQ(got.image.info, wanted.info) << first;
  EXPECT_TRUE(got.image.samples == wanted.samples) << first;
  EXPECT_FALSE(got.lost.empty() && got.damage.empty()) << first;
}

TEST(Damage, EveryFlippedBitIsNoticed) {
  for (Bytes file : SoundFiles()) {
    for (const size_t at : PlacesToDamage(file)) {
      for (int bit = 0; bit < 8; ++bit) {
        file[at] ^= 1 << bit;
        EXPECT_TRUE(Fails(Fault::kDamaged, "", [&] { Verify(file); })) << at << " " << bit;
        file[at] ^= 1 << bit;
      }
    }
    Verify(file);
  }
}

TEST(Damage, TruncationAndTrailingBytesAreNoticedOnOpening) {
  for (Bytes file : SoundFiles()) {
    for (size_t size = 1; size < file.size(); ++size) {
      EXPECT_TRUE(
          Fails(Fault::kDamaged, "cut short", [&] { SpzReader{ByteSpan(file).first(size)}; }));
    }
    file.push_back(0);
    EXPECT_TRUE(Fails(Fault::kDamaged, "stray bytes", [&] { SpzReader{file}; }));
  }
}

TEST(Damage, AWholeSectionDroppedOrRepeatedIsNoticed) {
  const Bytes file = SoundFiles().back();
  for (const Section& section : FindIntactSections(file)) {
    Bytes dropped = file, repeated = file;
    const auto start = static_cast<ptrdiff_t>(OffsetOf(section, file));
    dropped.erase(dropped.begin() + start, dropped.begin() + start + std::ssize(section.whole));
    repeated.insert(repeated.begin() + start, section.whole.begin(), section.whole.end());
    EXPECT_TRUE(Fails(Fault::kDamaged, "", [&] { SpzReader{dropped}; }));
    EXPECT_TRUE(Fails(Fault::kDamaged, "", [&] { SpzReader{repeated}; }));
  }
}

TEST(Damage, WrongPixelsAreNoticedUnderARightSectionChecksum) {
  const Bytes sound = Write({Noise(3, 2)});
  const ByteSpan sound_payload = FindIntactSections(sound)[0].payload;
  Bytes payload(sound_payload.begin(), sound_payload.end());
  payload.back() ^= 1;
  const Bytes file = FrameFirstSection(SectionKind::kSmallImage, payload);
  EXPECT_TRUE(Fails(Fault::kDamaged, "block 0 is damaged: its pixels", [&] { Verify(file); }));
  EXPECT_NO_THROW(Verify(file, {.ignore_checksums = true}));
}

TEST(Damage, ARegionReadsOnlyItsOwnBlocks) {
  Bytes file = Write({Strip(3)});
  const Section middle = FindIntactSections(file)[2];
  file[middle.payload.data() - file.data()] ^= 1;
  const SpzReader reader(file);
  Workers workers;
  EXPECT_EQ(reader.DecodeImage(0, workers, {.region = Rect{2 * kBlockSide, 0, 2, 1}}).samples,
            (Bytes{3, 3}));
  EXPECT_TRUE(Fails(Fault::kDamaged, "block 1 is damaged", [&] {
    reader.DecodeImage(0, workers, {.region = Rect{2 * kBlockSide - 1, 0, 2, 1}});
  }));
}

TEST(Damage, OtherKindsOfFileAreNamed) {
  const auto open = [](std::string text) {
    return [file = Bytes(text.begin(), text.end())] { SpzReader{file, {.salvage = true}}; };
  };
  EXPECT_TRUE(Fails(Fault::kWrongFormat, "splat", open("NGSP............")));
  EXPECT_TRUE(Fails(Fault::kWrongFormat, "splat", open("\x1F\x8B............")));
  EXPECT_TRUE(Fails(Fault::kWrongFormat, "PNG", open("\x89PNG\r\n\x1A\n....")));
  EXPECT_TRUE(Fails(Fault::kWrongFormat, "empty", open("")));
  EXPECT_TRUE(Fails(Fault::kDamaged, "as text", open("\x89SPZ\n\x1A\n\1....")));
}

TEST(Salvage, ADamagedByteCostsOnlyItsSection) {
  const Bytes sound = Write({AnnotatedStrip()});
  for (const size_t at : PlacesToDamage(sound)) {
    Bytes damaged = sound;
    damaged[at] ^= 0x84;
    ExpectLosesOnly(sound, damaged, at, at);
  }
}

TEST(Salvage, ABytePulledOutCostsOnlyItsSection) {
  const Bytes sound = Write({AnnotatedStrip()});
  for (const Section& section : FindIntactSections(sound)) {
    const size_t at = OffsetOf(section, sound) + section.whole.size() / 2;
    Bytes damaged = sound;
    damaged.erase(damaged.begin() + static_cast<ptrdiff_t>(at));
    ExpectLosesOnly(sound, damaged, at, at);
  }
}

TEST(Salvage, TruncationKeepsTheBlocksBeforeIt) {
  const Bytes sound = Write({AnnotatedStrip()});
  for (const size_t size : PlacesToDamage(sound)) {
    if (size == 0) continue;
    ExpectLosesOnly(sound, Bytes(sound.data(), sound.data() + size), size, sound.size());
  }
}

TEST(Salvage, SurvivesTheLossOfTheFilesStart) {
  const Bytes sound = Write({AnnotatedStrip()});
  const size_t end = OffsetOf(FindIntactSections(sound)[2], sound) + 3;
  Bytes damaged = sound;
  std::fill_n(damaged.begin(), end, 0);
  ExpectLosesOnly(sound, damaged, 0, end - 1);
}

TEST(Salvage, NamesALostImageAndKeepsTheOthers) {
  Bytes file = Write({Noise(1, 1), Noise(2, 1), Noise(3, 1)});
  file[OffsetOf(FindIntactSections(file)[1], file) + 1] ^= 4;
  const SpzReader reader(file, {.salvage = true});
  ASSERT_EQ(reader.image_count(), 2U);
  EXPECT_EQ(reader.info(1).width, 3U);
  EXPECT_EQ(reader.damage().back(), "image 1 is lost");
}

}  // namespace
}  // namespace splaypix::core
