// "Pieces" in docs/spec/exact.md.
#define XXH_INLINE_ALL
#include <xxhash.h>
#include <zlib.h>

#include "tests/exact/reference/reference.h"

namespace splaypix::reference {
namespace {

void Add(Text& out, Data bytes) {
  for (const uint8_t byte : bytes) out.push_back(byte);
}

void Add32(Text& out, uint64_t value) {
  for (int shift = 24; shift >= 0; shift -= 8) out.push_back(value >> shift);
}

void AddChunk(Text& out, const std::string& type, Data data) {
  Text checked(type.begin(), type.end());
  Add(checked, data);
  Add32(out, data.size());
  Add(out, checked);
  Add32(out, crc32(0, checked.data(), checked.size()));
}

// Bits, highest first.
struct Row {
  void Put(uint64_t value, int bits) {
    for (; bits-- > 0; ++size) {
      if (size % 8 == 0) bytes.push_back(0);
      bytes.back() |= (value >> bits & 1) << (7 - size % 8);
    }
  }
  Text bytes;
  size_t size = 0;
};

Text RawRows(Reader& in, Picture& picture) {
  const uint64_t flags = in.Varint(), bits = in.Varint(), alignment = in.Varint();
  uint64_t flip = in.Varint();
  flip |= in.Varint() << 32;
  std::vector<uint64_t> fields(2 * picture.channels);
  for (uint64_t& field : fields) field = in.Varint();
  std::array<int, 4> area = {0, 0, picture.width, picture.height};
  if (flags & 8) std::generate(area.begin(), area.end(), [&] { return in.Varint(); });
  Text out;
  for (int j = 0; j < area[3]; ++j) {
    Row row;
    for (int i = 0; i < area[2]; ++i) {
      const Point at{area[0] + (flags & 4 ? area[2] - 1 - i : i),
                     area[1] + (flags & 2 ? area[3] - 1 - j : j)};
      uint64_t pixel = 0;
      for (int c = 0; c < picture.channels; ++c) {
        pixel |= (picture.At(at, c) * fields[2 * c + 1] + picture.maxval / 2) / picture.maxval
                 << fields[2 * c];
      }
      pixel ^= flip;
      if (flags % 2 == 0) row.Put(pixel, bits);
      for (uint64_t shift = 0; flags % 2 == 1 && shift < bits; shift += 8)
        row.Put(pixel >> shift, 8);
    }
    while (row.bytes.size() % alignment != 0) row.bytes.push_back(0);
    Add(out, row.bytes);
  }
  return out;
}

uint64_t NarrowFloat(uint64_t wide) {
  const uint64_t exponent = wide >> 23 & 255, fraction = wide & 0x7FFFFF, sign = wide >> 31 << 23;
  if (exponent == 0) return sign;
  if (exponent <= 64) return sign | (0x800000 + fraction) >> (72 - exponent);
  return sign | (exponent == 255 ? 127 : exponent - 64) << 16 | fraction >> 7;
}

Text TiffRows(Reader& in, ExactImage& image) {
  std::array<int, 9> fields{};
  for (int& field : fields) field = in.Varint();
  const auto [flags, bits, first, bands, left, top, width, height, spare] = fields;
  const int parts = image.bands == 0 ? 1 : image.picture.channels / image.bands;
  const bool lowest_first =
      flags % 2 == 0 && (bits == 16 || bits == 24 || bits == 32 || bits == 64);
  Text out;
  for (int y = top; y < top + height; ++y) {
    Row row;
    for (int i = 0; i < width * bands; ++i) {
      const int band = first + i % bands;
      uint64_t sample = 0;
      for (int part = 0; part < parts; ++part) {
        sample |= uint64_t{image.picture.At({left + i / bands, y}, band * parts + part)}
                  << 8 * part;
      }
      if (image.is_float && bits == 24) sample = NarrowFloat(sample);
      if (flags & 2 && band == 0) sample = ~sample;
      if (!lowest_first) row.Put(sample, bits);
      for (int shift = 0; lowest_first && shift < bits; shift += 8) row.Put(sample >> shift, 8);
    }
    for (int i = 0; i < spare * bands; ++i) row.Put(0, bits);
    for (const uint8_t byte : row.bytes) {
      Row reversed;
      for (int bit = 0; bit < 8; ++bit) reversed.Put(byte >> bit, 1);
      out.push_back(flags & 4 ? reversed.bytes[0] : byte);
    }
  }
  return out;
}

Text TextRows(const Picture& picture, bool inverted, Models in) {
  const int rule = in.Raw(2);
  std::array<std::vector<Text>, 2> lists;
  std::map<Models::Context, size_t> last;
  int64_t column = 0, samples = 0;
  Text out;
  for (size_t i = 0; i < picture.samples.size(); ++i) {
    const int sample = picture.samples[i];
    const std::string digits = std::to_string(inverted ? picture.maxval - sample : sample);
    const int place = (i % picture.channels == 0) + (i % (picture.channels * picture.width) == 0);
    const int64_t measure = rule == 0 ? column + std::ssize(digits) : rule == 1 ? column : samples;
    const bool breaks =
        in.BitUnder("breaks", {place, std::min<int64_t>(measure, 255)}, "any break");
    if (breaks) column = samples = 0;
    std::vector<Text>& list = lists[breaks];
    const Models::Context context = {place, breaks, std::ssize(digits)};
    if (list.empty() || !in.Bit("same", context)) {
      const size_t index = in.Number("index");
      last[context] = index == 0 ? list.size() : index - 1;
      if (index == 0) {
        for (uint8_t& byte : list.emplace_back(in.Number("size"))) byte = in.Number("byte");
      }
    }
    const Text& gap = list.at(last[context]);
    Add(out, gap);
    Add(out, Text(digits.begin(), digits.end()));
    ++samples;
    column += digits.size() + (breaks ? 0 : gap.size());
  }
  return out;
}

Text Packets(int dialect, size_t pixel_bytes, size_t width, Models in, const Text& inner) {
  const auto pixel = [&](size_t i) {
    Text bytes(pixel_bytes);
    if (i < inner.size() / pixel_bytes)
      std::copy_n(&inner[i * pixel_bytes], pixel_bytes, bytes.begin());
    return bytes;
  };
  const size_t period = dialect == 2 ? 2 : 1, most = dialect == 0 ? 128 : 255;
  const auto r = [&](size_t i) { return pixel(i) == pixel(i + period); };
  Text out;
  for (size_t at = 0, row = 0;;) {
    const int64_t kind = in.Number("kind", {at >= row + width, r(at), r(at + 1)});
    if (dialect == 0) row = at / width * width;
    if (kind == 4) return out;
    if (kind == 2) {
      Add(out, Text{0, 0});
      at = row += width;
    } else if (kind == 3) {
      const uint8_t x = in.Number("move"), y = in.Number("move");
      Add(out, Text{0, 2, x, y});
      row += y * width;
      at += y * width + x;
    } else {
      size_t n = 1;
      for (; n < most; ++n) {
        const size_t j = at + n;
        const int stage = n + 1 == most ? 3 : std::min<int>(n, 3) - 1;
        const bool follows = n < period || r(j - period);
        if (in.Bit("ends", {kind, stage, j == row + width, follows, r(j), r(j + 1)})) break;
      }
      Row packed;
      for (size_t i = 0; i < (kind == 0 ? std::min(n, period) : n); ++i) {
        for (const uint8_t byte : pixel(at + i)) packed.Put(byte, 8 / period);
      }
      if (dialect != 0 && kind == 1) {
        out.push_back(0);
        if (packed.bytes.size() % 2 == 1) packed.bytes.push_back(0);
      }
      out.push_back(dialect != 0 ? n : kind == 0 ? 127 + n : n - 1);
      Add(out, packed.bytes);
      at += n;
    }
  }
}

Text FilteredRows(Picture& picture, bool interlaced, Models in) {
  using Pass = std::array<int, 4>;  // the first x and y, and the steps
  const std::vector<Pass> adam7 = {{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4},
                                   {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}};
  const size_t depth = Oct(picture.maxval), back = (depth * picture.channels + 7) / 8;
  Text out;
  int64_t filter = 0;
  for (const auto [left, top, across, down] :
       interlaced ? adam7 : std::vector<Pass>{{0, 0, 1, 1}}) {
    Text above;
    for (int y = top; y < picture.height && left < picture.width; y += down) {
      Row row;
      for (int x = left; x < picture.width; x += across) {
        for (int c = 0; c < picture.channels; ++c) row.Put(picture.At({x, y}, c), depth);
      }
      above.resize(row.bytes.size());
      filter = in.Number("filter", {filter});
      out.push_back(filter);
      for (size_t i = 0; i < above.size(); ++i) {
        const int a = i < back ? 0 : row.bytes[i - back], b = above[i];
        const int c = i < back ? 0 : above[i - back], p = a + b - c;
        const int paeth =
            std::min({a, b, c}, [&](int u, int v) { return std::abs(p - u) < std::abs(p - v); });
        out.push_back(row.bytes[i] - std::array{0, a, b, (a + b) / 2, paeth}.at(filter));
      }
      above = row.bytes;
    }
  }
  return out;
}

Text PngStart(const ExactImage& image) {
  Text out = {137, 'P', 'N', 'G', 13, 10, 26, 10}, header;
  Add32(header, image.picture.width);
  Add32(header, image.picture.height);
  header.push_back(Oct(image.picture.maxval));
  Add32(header, (image.indexed ? 3 : (image.picture.colours() - 1) + 4 * image.picture.has_alpha())
                        << 24 |
                    image.interlaced_png);
  AddChunk(out, "IHDR", header);
  return out;
}

Text Lzw(Picture& picture, bool interlaced, Models models) {
  Text indices;
  using Pass = std::pair<int, int>;
  for (const auto& [first, step] :
       interlaced ? std::vector<Pass>{{0, 8}, {4, 8}, {2, 4}, {1, 2}} : std::vector<Pass>{{0, 1}}) {
    for (int y = first; y < picture.height; y += step) {
      for (int x = 0; x < picture.width; ++x) indices.push_back(picture.At({x, y}, 0));
    }
  }
  const int root = models.Raw(4), clear = 1 << root, end = clear + 1;
  std::map<int, std::pair<int, size_t>> entries;  // a code's parent and length
  std::map<std::pair<int, int>, int> children;
  std::vector<bool> bits;
  size_t at = 0;
  for (int code = 0, sent = 0, period = 0; code != end;) {
    const bool done = at >= indices.size();
    const int room = 4096 - end - sent,
              width = sent == 0 ? root + 1 : Oct(std::min(end + sent, 4095));
    const int state = done                      ? 0
                      : sent == 0               ? 1
                      : sent == period          ? 2
                      : room >= -1 && room <= 2 ? 4 + room
                                                : 7;
    if (models.Bit("clear", {state})) {
      code = clear, period = sent;
    } else {
      code = done ? end : indices[at];
      for (size_t i = at + 1; i < indices.size() && children.contains({code, indices[i]}); ++i)
        code = children[{code, indices[i]}];
      int64_t steps = models.Bit("usual") ? -1 : models.Number("shorter");
      if (steps == 0) code = models.Raw(width);
      for (; steps > 0; --steps) code = entries.at(code).first;
    }
    for (int i = 0; i < width; ++i) bits.push_back(code >> i & 1);
    if (code == clear) sent = 0, children.clear();
    if (code == clear || code == end) continue;
    const size_t length = code > end ? entries.at(code).second : 1;
    at += length;
    if (end + ++sent >= 4096) continue;
    entries[end + sent] = {code, length + 1};
    if (at < indices.size()) children.try_emplace({code, indices[at]}, end + sent);
  }
  Text packed((bits.size() + 7) / 8), out = {static_cast<uint8_t>(root)};
  for (size_t i = 0; i < bits.size(); ++i) packed[i / 8] |= bits[i] << i % 8;
  size_t last = 255;
  for (Reader rest(packed); !rest.rest().empty();) {
    out.push_back(models.Bit("same") ? std::min(last, rest.rest().size())
                                     : last = models.Raw(8) + 1);
    Add(out, rest.Take(out.back()));
  }
  out.push_back(0);
  return out;
}

Text Piece(Reader& in, std::vector<ExactImage>& images) {
  const auto string = [&] { return in.Take(in.Varint()); };
  const int kind = in.Byte();
  Text out;
  if (kind == 0) {
    Add(out, string());
  } else if (kind == 1) {
    for (uint64_t n = in.Varint(); n > 0; --n) Add(out, Piece(in, images));
  } else if (kind == 2) {
    const Text inner = Piece(in, images);
    Reader old(inner);
    for (uint64_t n = in.Varint(); n > 0; --n) {
      Add(out, old.Take(in.Varint()));
      old.Take(in.Varint());
      Add(out, string());
    }
    Add(out, old.rest());
  } else if (kind == 3) {
    out = RawRows(in, images.at(in.Varint()).picture);
  } else if (kind == 4 || kind == 6) {
    Picture& picture = images.at(in.Varint()).picture;
    const bool flag = in.Varint() == 1;
    out = kind == 4 ? TextRows(picture, flag, Models(string()))
                    : FilteredRows(picture, flag, Models(string()));
  } else if (kind == 5) {
    const uint64_t dialect = in.Varint(), pixel_bytes = in.Varint(), width = in.Varint();
    const Models models(string());
    out = Packets(dialect, pixel_bytes, width, models, Piece(in, images));
  } else if (kind == 7) {
    Add(out, in.Take(2));
    const Data corrections = string();
    const Text plain = Piece(in, images);
    Add(out, DecodeDeflateStream(corrections, plain));
    Add32(out, adler32(1, plain.data(), plain.size()));
  } else if (kind == 8) {
    const Data type = in.Take(4);
    uint64_t numbering = in.Varint();
    const Text inner = Piece(in, images);
    Reader rest(inner);
    const auto cut = [&](size_t size) {
      Text data;
      if (numbering != 0) Add32(data, numbering++ - 1);
      Add(data, rest.Take(size));
      AddChunk(out, {type.begin(), type.end()}, data);
    };
    for (uint64_t n = in.Varint(); n > 0; --n) {
      for (uint64_t size = in.Varint(), count = in.Varint(); count > 0; --count) cut(size);
    }
    cut(rest.rest().size());
  } else if (kind == 9) {
    const ExactImage& image = images.at(in.Varint());
    for (uint64_t i = in.Varint(), count = in.Varint(); count > 0; --count, ++i) {
      const auto& [type, data] = image.chunks.at(i);
      type == "tail" ? Add(out, data) : AddChunk(out, type, data);
    }
  } else if (kind == 12) {
    Picture& picture = images.at(in.Varint()).picture;
    const bool interlaced = in.Varint() == 1;
    out = Lzw(picture, interlaced, Models(string()));
  } else if (kind == 13) {
    out = TiffRows(in, images.at(in.Varint()));
  } else if (kind == 10) {
    out = PngStart(images.at(in.Varint()));
  } else {
    Require(kind == 11, "written by a newer version");
    AddChunk(out, "IEND", {});
  }
  return out;
}

}  // namespace

Text DecodeExactRecord(Data record, std::vector<ExactImage> images) {
  Reader in(record);
  const uint64_t hash = in.LittleEndian(8), opening = in.Varint();
  const Data stored = in.Take(opening % 2 == 1 ? in.Varint() : opening / 2);
  Text list(stored.begin(), stored.end());
  if (opening % 2 == 1) {
    list.resize(opening / 2);
    z_stream zlib{};
    zlib.next_in = const_cast<uint8_t*>(stored.data()), zlib.avail_in = stored.size();
    zlib.next_out = list.data(), zlib.avail_out = list.size();
    const bool whole = inflateInit2(&zlib, -15) == Z_OK && inflate(&zlib, Z_FINISH) == Z_STREAM_END;
    inflateEnd(&zlib);
    Require(whole, "the piece does not inflate");
  }
  Reader pieces(list);
  Text source = Piece(pieces, images);
  Require(XXH3_64bits(source.data(), source.size()) == hash, "the hash is wrong");
  return source;
}

}  // namespace splaypix::reference
