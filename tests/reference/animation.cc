// docs/spec/animation.md, down to the slabs.
#include "tests/reference/animation.h"

#include <zlib.h>

namespace splaypix::reference {
namespace {

using Rgba = std::array<int, 4>;

std::vector<uint8_t> List(Reader in) {
  const uint64_t opening = in.Varint();
  if (opening % 2 == 0) return {in.rest().begin(), in.rest().end()};
  const Data stream = in.Take(in.Varint());
  std::vector<uint8_t> list(opening / 2);
  z_stream zlib{};
  zlib.next_in = const_cast<uint8_t*>(stream.data()), zlib.avail_in = stream.size();
  zlib.next_out = list.data(), zlib.avail_out = list.size();
  Require(inflateInit2(&zlib, -15) == Z_OK && inflate(&zlib, Z_FINISH) == Z_STREAM_END, "no list");
  inflateEnd(&zlib);
  return list;
}

// Samples, with what gives them their colours.
struct Coloured {
  Picture picture;
  bool indexed;
  Colours colours;

  Palette palette() const { return indexed ? colours.Merged() : Palette(); }

  std::vector<int> Key() const {
    std::vector<int> key;
    if (indexed || picture.has_alpha() || std::ssize(colours.alphas) != 2 * picture.channels)
      return key;
    for (int c = 0; c < picture.channels; ++c) {
      key.push_back((256 * colours.alphas[2 * c] + colours.alphas[2 * c + 1]) %
                    (1 << Oct(picture.maxval)));
    }
    return key;
  }

  std::vector<int> Hole() const {
    if (picture.has_alpha()) return std::vector<int>(picture.channels);
    const Palette entries = palette();
    for (int i = 0; i < std::ssize(entries); ++i) {
      if (entries[i][3] == 0) return {i};
    }
    return Key();
  }

  std::vector<int> Pixel(Point p) {
    return {&picture.At(p, 0), &picture.At(p, 0) + picture.channels};
  }

  Rgba Colour(Point p, const Palette& entries) {
    const std::vector<int> v = Pixel(p);
    if (indexed) return v[0] < std::ssize(entries) ? entries[v[0]] : Rgba{0, 0, 0, 255};
    const int n = picture.colours();
    return {v[0], v[1 % n], v[2 % n], picture.has_alpha() ? v[n] : v == Key() ? 0 : picture.maxval};
  }
};

template <typename Visit>
void EachPoint(const Picture& picture, const Visit& visit) {
  for (int i = 0; i < picture.width * picture.height; ++i)
    visit(Point{i % picture.width, i / picture.width});
}

void Store(Coloured& frame, Point corner, const std::vector<int>& hole, Reference& reference) {
  const Palette palette = frame.palette();
  EachPoint(frame.picture, [&](Point p) {
    Reference::Place& place = reference.At(corner + p);
    const std::vector<int> pixel = frame.Pixel(p);
    place.changes = place.changes * 2 % 256;
    if (pixel == hole) return;
    if (pixel[0] != place.samples[0]) place.older = place.samples[0], ++place.changes;
    std::ranges::copy(pixel, place.samples.begin());
    place.colour = ColourOf(pixel[0], palette);
  });
}

Reference Start(Coloured start, const Coloured& type) {
  Reference reference{start.picture.width, start.picture.height};
  const bool alike = start.picture.channels == type.picture.channels &&
                     start.picture.maxval == type.picture.maxval;
  if (alike) Store(start, {}, {}, reference);
  const Palette palette = start.palette();
  EachPoint(start.picture, [&](Point p) {
    Reference::Place& place = reference.At(p);
    const Rgba colour = start.Colour(p, palette);
    if (!alike) place.colour = ColourOf(0, {colour});
    if (!alike && !type.indexed)
      place.samples = type.picture.colours() == 3 ? colour : Rgba{colour[0], colour[3]};
    place.older = place.samples[0], place.changes = 0;
  });
  return reference;
}

void Draw(Coloured& frame, Point corner, bool blends, Picture& canvas) {
  const Palette palette = frame.palette();
  EachPoint(frame.picture, [&](Point p) {
    const Rgba top = frame.Colour(p, palette);
    if (!canvas.Holds(corner + p) || (blends && top[3] == 0)) return;
    uint16_t* out = &canvas.At(corner + p, 0);
    const int64_t m = canvas.maxval, s = top[3] * m, t = out[3] * (m - top[3]);
    for (int c = 0; c < 3; ++c)
      out[c] = blends ? (s * top[c] + t * out[c] + (s + t) / 2) / (s + t) : top[c];
    out[3] = blends ? (s + t + m / 2) / m : top[3];
  });
}

// Calls decode(corner, part) for the parts of a picture, row by row.
template <typename Decode>
void EachPart(Picture& whole, int width, int height, const Decode& decode) {
  for (int y = 0; y < whole.height; y += height) {
    for (int x = 0; x < whole.width; x += width) {
      Picture part{std::min(width, whole.width - x), std::min(height, whole.height - y),
                   whole.channels, whole.maxval};
      decode(Point{x, y}, part);
      EachPoint(part, [&](Point p) {
        std::copy_n(&part.At(p, 0), part.channels, &whole.At(p + Point{x, y}, 0));
      });
    }
  }
}

Coloured Snapshot(Reader& in, const Picture& canvas, const Trained& trained, std::string& route) {
  const Colours colours = ColourRecord(in);
  const bool indexed = !colours.palette.empty();
  Coloured snapshot{
      {canvas.width, canvas.height, indexed ? 1 : 4, canvas.maxval}, indexed, colours};
  route += indexed ? "indexed-key " : "rgba-key ";
  EachPart(snapshot.picture, 2048, 2048, [&](Point, Picture& block) {
    DecodeBlock(Reader(in.Take(in.Varint())), snapshot.palette(), trained, block, route);
  });
  CheckSamples(snapshot.picture, in);
  return snapshot;
}

}  // namespace

Rgba ColourOf(int index, const Palette& palette) {
  if (index >= std::ssize(palette)) return {0, 0, 0, 255};
  return palette[index][3] == 0 ? Rgba{} : palette[index];
}

int Reference::Read(Point p, int c, const Palette& palette, int maxval) {
  const Place& place = At(p);
  if (&place == &outside || palette.empty() ||
      ColourOf(place.samples[0], palette) == place.colour) {
    return place.samples[c];
  }
  std::vector<int> distances;
  for (int i = 0; i < std::ssize(palette) && i <= maxval; ++i) {
    const auto gap = [&](int k) { return std::abs(ColourOf(i, palette)[k] - place.colour[k]); };
    distances.push_back(gap(0) + 2 * gap(1) + gap(2) + 5 * gap(3));
  }
  return static_cast<int>(std::ranges::min_element(distances) - distances.begin());
}

Played Play(Decoded image, const Trained& trained) {
  const std::vector<uint8_t> list = List(Reader(image.timeline));
  Reader timeline(list);
  const uint64_t flags = timeline.Varint();
  timeline.Varint(), timeline.Varint();
  const Coloured still{image.picture, !image.palette.empty(), image.colours};
  Coloured frame = flags & 2 ? Coloured{{1, 1, 1, 255}, true, image.colours} : still;
  Reference reference = Start(still, frame);
  Picture canvas{still.picture.width, still.picture.height, 4,
                 still.indexed ? 255 : still.picture.maxval};
  Played played;
  Point corner, size{canvas.width, canvas.height};
  const auto number = [&] { return static_cast<int>(timeline.Varint()); };
  for (size_t next = 0; !timeline.rest().empty();) {
    const int control = timeline.Byte();
    if (control & 8) corner = {number(), number()}, size = {number(), number()};
    if (control & 16) number(), number();
    if (control & 32) number();
    if (played.frames.empty() && !(flags & 1)) {
      frame = still;
    } else {
      const Data record = image.frame_records.at(next++);
      Reader in(record.first(record.size() - 4)), checksum(record.last(4));
      const int own = in.Byte();
      if (own & 1) {
        Coloured snapshot = Snapshot(in, canvas, trained, played.route);
        Draw(snapshot, {}, false, canvas);
        reference = Start(snapshot, frame);
        frame.colours = image.colours;
      }
      const Colours fresh = own & 12 ? ColourRecord(in) : Colours();
      if (own & 4) frame.colours.palette = fresh.palette, played.route += "palette ";
      if (own & 8) frame.colours.alphas = fresh.alphas;
      frame.picture = {size.x, size.y, frame.picture.channels, frame.picture.maxval};
      const std::vector<int> hole = own & 2 ? frame.Hole() : std::vector<int>();
      EachPart(frame.picture, 2048, 1024, [&](Point at, Picture& slab) {
        const bool last = at + Point{slab.width, slab.height} == size;
        DecodeSlab(Reader(last ? in.rest() : in.Take(in.Varint())), corner + at, frame.palette(),
                   hole, trained, reference, slab, played.route);
      });
      CheckSamples(frame.picture, checksum);
      Store(frame, corner, hole, reference);
    }
    const Picture before = canvas;
    Draw(frame, corner, control & 4, canvas);
    played.frames.push_back(frame.picture);
    played.canvases.push_back(canvas);
    if (control % 4 == 2) canvas = before;
    Coloured clear{{size.x, size.y, 4, canvas.maxval}, false, {}};
    if (control % 4 == 1) Draw(clear, corner, false, canvas);
  }
  return played;
}

}  // namespace splaypix::reference
