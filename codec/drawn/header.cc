#include "codec/drawn/header.h"

#include <algorithm>

#include "codec/drawn/drawn_rows.h"

namespace splaypix::core::drawn {
namespace {

// The first byte holds the model's number above these flags.
constexpr uint8_t kOpaque = 1, kOtherAlpha = 2, kGrey = 4, kDoubled = 8, kIndexed = 16;
constexpr int kModelShift = 5;

// Whether `excess` gives 0 for every drawn pixel.
template <typename Colour, typename Excess>
bool NoneHas(const Canvas<Colour>& image, const TileMap& tiles, const Excess& excess) {
  return AllDrawnRows(image, tiles, [&](const Colour* row, int width) {
    Colour any = 0;
    for (int x = 0; x < width; ++x) any |= excess(row[x]);
    return any == 0;
  });
}

// Dither and halftones are dense: so many of their pixels differ from the last that runs and copies
// are of no use. Mixing is a fifth smaller than blending on them. Small images are mixed too, as
// only mixing has priors. On a page of text the two are close.
template <typename Colour>
Model ModelForTwoColours(const Canvas<Colour>& image, const TileMap& tiles, bool narrow,
                         Level level) {
  if (level == Level::kMax) return Model::kTwoColoursWide;
  constexpr int kRowStep = 16, kLeastChangesOfPage = 32768 / kRowStep;
  int64_t pixels = 0, changes = 0;
  ForEachDrawnRow(image, tiles, kRowStep, [&](const Colour* row, int width) {
    changes += ChangesIn(row, width);
    pixels += width;
  });
  // The lean stream is larger than PNG from about a 16th on. Text has a 25th to a 17th.
  const bool dense = (level == Level::kFast ? 16 : 8) * changes > pixels;
  const bool small = changes < kLeastChangesOfPage;
  if (level == Level::kFast && narrow && !dense) return Model::kLean;
  return small || (dense && level != Level::kFast) ? Model::kTwoColours : Model::kTwoColoursBlended;
}

bool CanIndex(SampleFormat format, size_t palette_size) {
  return format.pixel_bytes() == 1 && palette_size > 0;
}

void AppendNumber(Bytes& out, uint64_t number, size_t bytes) {
  for (size_t i = 0; i < bytes; ++i) out.push_back(static_cast<uint8_t>(number >> 8 * i));
}

uint64_t ReadColour(ByteReader& in, SampleFormat format) {
  const ConstPixelView pixel{in.Take(format.pixel_bytes()).data(), 0, 1, 1, format};
  uint64_t colour = 0;
  for (int channel = 0; channel < format.channels; ++channel) {
    const uint64_t sample = pixel.Sample(0, 0, channel);
    if (sample > format.maxval) ThrowDamaged("a drawn colour is out of range");
    colour |= sample << 8 * format.sample_bytes() * channel;
  }
  return colour;
}

}  // namespace

template <typename Colour>
Header ChooseHeader(const Canvas<Colour>& image, const TileMap& tiles, SampleFormat format,
                    size_t palette_size, Level level) {
  Header header;
  Colour first = 0;
  AllDrawnRows(image, tiles, [&](const Colour* row, int /*width*/) {
    first = row[0];
    return false;
  });
  Colour second = first;
  AllDrawnRows(image, tiles, [&](const Colour* row, int width) {
    second = *std::find_if(row, row + width - 1, [&](Colour colour) { return colour != first; });
    return second == first;
  });
  const bool narrow = format.pixel_bytes() <= 4;
  header.only_two_colours =
      NoneHas(image, tiles, [=](Colour colour) { return (colour != first) & (colour != second); });
  if (header.only_two_colours) header.model = ModelForTwoColours(image, tiles, narrow, level);
  if (header.two_colours()) {
    // The commoner colour comes first: it is the paper, and the first run's colour.
    int64_t lead = 0;
    ForEachDrawnRow(image, tiles, 1, [&](const Colour* row, int width) {
      lead += 2 * std::count(row, row + width, first) - width;
    });
    header.colours = {lead >= 0 ? first : second, lead >= 0 ? second : first};
    return header;
  }

  header.indexed = CanIndex(format, palette_size) &&
                   NoneHas(image, tiles, [=](Colour index) { return index >= palette_size; });
  header.model = level == Level::kMax        ? Model::kMixing
                 : header.indexed || !narrow ? Model::kCounting
                                             : Model::kLean;
  const int bits = format.deep() ? 16 : 8, alpha_shift = bits * (format.channels - 1);
  Redundancy& found = header.redundancy;
  found.constant_alpha = format.has_alpha() && NoneHas(image, tiles, [=](Colour colour) {
                           return (colour ^ first) >> alpha_shift;
                         });
  if (found.constant_alpha) found.alpha = static_cast<uint32_t>(first >> alpha_shift);
  const auto two_samples = static_cast<Colour>((uint64_t{1} << 2 * bits) - 1);
  found.grey = format.channels >= 3 && NoneHas(image, tiles, [=](Colour colour) {
                 return (colour ^ colour >> bits) & two_samples;
               });
  found.doubled = format.maxval == 65535 && NoneHas(image, tiles, [](Colour colour) {
                    return (colour ^ colour >> 8) & static_cast<Colour>(0x00FF00FF00FF00FF);
                  });
  return header;
}

template Header ChooseHeader(const Canvas<uint32_t>&, const TileMap&, SampleFormat, size_t, Level);
template Header ChooseHeader(const Canvas<uint64_t>&, const TileMap&, SampleFormat, size_t, Level);

Bytes WriteHeader(const Header& header, SampleFormat format) {
  const Redundancy& found = header.redundancy;
  const uint8_t alpha = !found.constant_alpha          ? 0
                        : found.alpha == format.maxval ? kOpaque
                                                       : kOtherAlpha;
  Bytes out{static_cast<uint8_t>(static_cast<int>(header.model) << kModelShift | alpha |
                                 (header.indexed ? kIndexed : 0) | (found.grey ? kGrey : 0) |
                                 (found.doubled ? kDoubled : 0))};
  if (alpha == kOtherAlpha) AppendNumber(out, found.alpha, format.sample_bytes());
  if (header.two_colours()) {
    for (const uint64_t colour : header.colours) AppendNumber(out, colour, format.pixel_bytes());
  }
  if (header.model == Model::kSteps) WriteValueTable(header.values, out);
  return out;
}

Header ReadHeader(ByteReader& in, SampleFormat format, size_t palette_size) {
  const uint8_t byte = in.Byte();
  Header header;
  header.model = static_cast<Model>(byte >> kModelShift);
  if (header.model > Model::kTwoColoursBlended) {
    throw Error(Fault::kUnsupported, "unknown drawn model");
  }
  Redundancy& found = header.redundancy;
  found = {(byte & (kOpaque | kOtherAlpha)) != 0, (byte & kGrey) != 0, (byte & kDoubled) != 0,
           format.maxval};
  header.indexed = (byte & kIndexed) != 0;
  if ((header.model == Model::kLean && (header.indexed || format.pixel_bytes() > 4)) ||
      (header.indexed && !CanIndex(format, palette_size)) ||
      (found.constant_alpha && !format.has_alpha()) || (found.grey && format.channels < 3) ||
      (found.doubled && format.maxval != 65535)) {
    ThrowDamaged("the drawn tiles do not fit the image's type");
  }
  if ((byte & kOtherAlpha) != 0)
    found.alpha = static_cast<uint32_t>(ReadColour(in, {1, format.maxval}));
  if (header.two_colours()) {
    for (uint64_t& colour : header.colours) colour = ReadColour(in, format);
  }
  if (header.model == Model::kSteps) {
    header.values = ReadValueTable(in, ColourSpace(format, found).maxval());
  }
  return header;
}

}  // namespace splaypix::core::drawn
