// docs/spec/samples.md
#include <map>

#include "tests/reference/decoder.h"
#include "tests/reference/entropy.h"

namespace splaypix::reference {
namespace {

__extension__ using Huge = __int128;

int64_t Unfolded(uint64_t n) { return static_cast<int64_t>(n % 2 == 0 ? n / 2 : ~(n / 2)); }
uint64_t Wide(Reader& in) {
  const uint64_t high = in.Varint();
  return Unfolded((high << 32) + in.Varint());
}
uint64_t Low(uint64_t v, int bits) { return bits == 64 ? v : v % (uint64_t{1} << bits); }

struct Map {
  int kind = 0, bands = 0, spare = 0, t = 0;
  uint64_t origin = 0, step = 0;
  std::vector<uint64_t> table;
  int64_t m = 0, a = 0, e = 0;
  bool corrected = false;
  std::map<uint32_t, std::pair<int32_t, int64_t>> slots;
  int k = 0;
};

Map ReadMap(Reader& in, bool floats) {
  Map map;
  map.kind = in.Byte();
  Require(map.kind <= 4 && (floats || map.kind / 2 != 1), "written by a newer version");
  map.bands = static_cast<int>(in.Varint()) + 1;
  if (floats) map.spare = static_cast<int>(in.Varint());
  map.t = static_cast<int>(in.Varint());
  map.origin = Wide(in);
  map.step = in.Varint();
  if (map.kind == 1) {
    const uint64_t size = in.Varint() + 1;
    map.table = {Wide(in)};
    RangeDecoder coder(in.Take(in.Varint()));
    Counts widths(std::vector<int>(64, 1), 32, 2048);
    while (map.table.size() < size) {
      uint64_t gap = 1;
      int w = widths.Decode(coder);
      for (; w >= 16; w -= 16) gap = gap * 65536 + coder.Bits(16);
      map.table.push_back(map.table.back() + (gap << w) + coder.Bits(w));
    }
  } else if (map.kind == 2) {
    map.m = static_cast<int64_t>(in.Varint());
    map.a = static_cast<int64_t>(in.Varint());
    const uint64_t last = in.Varint();
    map.e = Unfolded(last / 2), map.corrected = last % 2 == 1;
  } else if (map.kind == 3) {
    map.k = static_cast<int>(in.Varint()) + 1;
  }
  return map;
}

// The key of the float nearest to v × 2^e.
uint64_t Nearest(Huge v, int64_t e, int exponent_bits, int p) {
  if (v < 0) return ~Nearest(-v, e, exponent_bits, p);
  if (v == 0) return 0;
  const int64_t least = 2 - (1 << (exponent_bits - 1)) - p;  // the exponent of the smallest step
  for (; v < Huge{1} << p && e > least; --e) v *= 2;
  bool half = false, more = false;
  for (; v >= Huge{2} << p || e < least; ++e, v /= 2) more = more || half, half = v % 2 == 1;
  if (half && (more || v % 2 == 1)) ++v;
  const Huge infinity = ((Huge{1} << exponent_bits) - 1) << p;
  return static_cast<uint64_t>(std::min((Huge{e - least} << p) + v, infinity));
}

class BandDecoder {
 public:
  BandDecoder(const BandFormat& format, const BandBlock* before, BandBlock& block,
              std::string& route)
      : format_(format),
        before_(before),
        block_(block),
        route_(route),
        marks_(size_t{1} * block.width * block.height * format.bands) {
    block.samples.resize(marks_.size());
    block.codes.resize(marks_.size());
  }

  void Decode(Reader in, const Trained& trained) {
    std::vector<Map> maps;
    std::vector<size_t> map_of_band;
    while (std::ssize(map_of_band) < format_.bands) {
      const Map& map = maps.emplace_back(ReadMap(in, format_.type == 2));
      map_of_band.insert(map_of_band.end(), map.bands, maps.size() - 1);
      Note("kind" + std::to_string(map.kind));
      if (map.t > 0) Note("tail");
      if (map.step > 1) Note("step");
      if (map.spare > 0) Note("spare");
      if (maps.size() > 1) Note("maps");
    }
    std::vector<std::vector<std::pair<int, int64_t>>> terms(format_.bands);
    std::vector<int64_t> offsets;
    for (auto& own : terms) {
      own.resize(in.Varint());
      for (auto& [source, weight] : own)
        source = static_cast<int>(in.Varint()), weight = Unfolded(in.Varint());
      offsets.push_back(Unfolded(in.Varint()));
    }
    for (int band = 0; band < format_.bands;) band += Sheet(in, band, trained);
    for (size_t i = 0; i < marks_.size(); ++i) {
      int64_t sum = 2048;
      for (const auto& [source, weight] : terms[i % format_.bands]) {
        sum += weight * (source % 2 == 1 ? Before() : block_).codes.at(i - source / 2);
        Note(source % 2 == 1 ? "page-term" : "band-term");
      }
      block_.codes[i] =
          static_cast<int32_t>(block_.codes[i] + offsets[i % format_.bands] + (sum >> 12));
    }
    tail_ = in.rest();
    for (int y = 0; y < block_.height; ++y) {
      for (int band = 0; band < format_.bands; ++band) Row(maps[map_of_band[band]], band, y);
    }
    Require((tail_bits_ + 7) / 8 == tail_.size(), "the tail has bytes to spare");
  }

 private:
  size_t At(int x, int y, int band) const {
    return (size_t{1} * y * block_.width + x) * format_.bands + band;
  }
  const BandBlock& Before() const {
    if (before_ == nullptr) throw std::runtime_error("there is no page before");
    return *before_;
  }
  void Note(const std::string& word) {
    if (route_.find("bands-" + word + " ") == std::string::npos) route_ += "bands-" + word + " ";
  }

  uint64_t Bits(int count) {
    uint64_t v = 0;
    for (int i = 0; i < count; ++i, ++tail_bits_) {
      Require(tail_bits_ / 8 < tail_.size(), "the tail is cut short");
      v |= static_cast<uint64_t>(tail_[tail_bits_ / 8] >> tail_bits_ % 8 & 1) << i;
    }
    return v;
  }

  // Leaves the residuals in the codes. Gives its number of bands.
  int Sheet(Reader& in, int first, const Trained& trained) {
    const int flags = in.Byte(), channels = flags % 4 + 1,
              layers = static_cast<int>(in.Varint()) + 1;
    Require(flags < 32, "written by a newer version");
    const auto inner = [&](bool present, int maxval, uint16_t otherwise) {
      Picture picture{block_.width, block_.height * layers, channels, maxval};
      std::fill(picture.samples.begin(), picture.samples.end(), otherwise);
      if (present) DecodeBlock(Reader(in.Take(in.Varint())), {}, trained, picture, route_);
      return picture;
    };
    Picture residuals = inner(true, static_cast<int>(in.Varint()) + 1, 0);
    Picture carries = inner(flags & 8, 65535, 32768), marks = inner(flags & 16, 255, 0);
    if (flags & 4) Note(flags & 8 ? "carries" : "wraps");
    if (channels > 1) Note("channels");
    if (layers > 1) Note("layers");
    for (int i = 0; i < channels * layers; ++i) {
      for (int pixel = 0; pixel < block_.width * block_.height; ++pixel) {
        const int x = pixel % block_.width, y = pixel / block_.width, band = first + i,
                  c = i % channels;
        const Point p{x, i / channels * block_.height + y};
        int64_t residual = residuals.At(p, c);
        if (flags & 4) {
          const int64_t r = y > 0   ? block_.codes[At(x, y - 1, band)]
                            : x > 0 ? block_.codes[At(x - 1, y, band)]
                                    : 32768;
          residual = r + Wrap16(residual - r) + int64_t{65536} * (carries.At(p, c) - 32768);
        }
        block_.codes[At(x, y, band)] = static_cast<int32_t>(residual);
        marks_[At(x, y, band)] = marks.At(p, c);
      }
    }
    return channels * layers;
  }

  uint64_t Key(Map& map, uint64_t number) {
    if (map.kind == 0 || map.kind == 4) return number;
    if (map.kind == 1) return map.table.at(number);
    const int exponent_bits = format_.bits == 16 ? 5 : format_.bits == 32 ? 8 : 11;
    const int p = format_.bits - 1 - exponent_bits - map.spare;
    if (map.kind == 3) {
      const bool negative = static_cast<int64_t>(number) < 0;
      const uint64_t c = negative ? 0 - number : number;
      if (c == 0) return 0;
      const int d = std::clamp(p + 1 - Oct(c), 0, map.k - 1);
      const uint64_t m = Low((static_cast<uint64_t>(map.k - 1 - d) << p) + (c << d) + Bits(d), 63);
      return negative ? ~m : m;
    }
    const auto n = static_cast<int32_t>(number);
    const uint64_t key = Nearest(Huge{n} * map.m + map.a, map.e, exponent_bits, p);
    if (!map.corrected) return key;
    Note("corrected");
    const uint32_t slots =
        1U << std::min(Oct(uint64_t{1} * block_.width * block_.height * map.bands) - 1, 16);
    const uint32_t slot = static_cast<uint32_t>(n) % slots;
    if (!map.slots.contains(slot) || map.slots[slot].first != n) {
      int zeros = 0;
      while (Bits(1) == 0) ++zeros;
      map.slots[slot] = {n, Unfolded((uint64_t{1} << zeros) + Bits(zeros) - 1)};
    }
    return key + map.slots[slot].second;
  }

  uint64_t Marked(int mark, int x, int y, int band) {
    Note("mark" + std::to_string(std::min(mark, 6)));
    if (mark == 1) return block_.samples.at(At(x - 1, y, band));
    if (mark == 2) return block_.samples.at(At(x, y - 1, band));
    if (mark == 3) return block_.samples.at(At(x, y, band - 1));
    if (mark == 4) return Before().samples.at(At(x, y, band));
    if (mark == 5) return Bits(8 * format_.bytes());
    if (mark - 6 == std::ssize(list_)) list_.push_back(Bits(8 * format_.bytes()));
    return list_.at(mark - 6);
  }

  uint64_t KeyAt(const Map& map, int x, int y, int band) const {
    if (x < 0 || y < 0) return 0;
    const uint64_t sample = block_.samples[At(x, y, band)];
    if (format_.type != 2) return sample;
    const uint64_t m = Low(sample, format_.bits - 1) >> map.spare;
    return sample >> (format_.bits - 1) == 1 ? ~m : m;
  }

  void Row(Map& map, int band, int y) {
    for (const int pass : {1, 2, 3}) {
      for (int x = 0; x < block_.width; ++x) {
        const int mark = marks_[At(x, y, band)];
        uint64_t& v = block_.samples[At(x, y, band)];
        if (pass == 3 && mark != 0) v = Marked(mark, x, y, band);
        if (mark != 0 || (pass > 1 && pass != (map.kind == 4 ? 3 : 2))) continue;
        if (pass == 1) {
          v = map.origin +
              ((static_cast<uint64_t>(block_.codes[At(x, y, band)]) << map.t) + Bits(map.t)) *
                  map.step;
          continue;
        }
        if (map.kind == 4)
          v += KeyAt(map, x - 1, y, band) + KeyAt(map, x, y - 1, band) -
               KeyAt(map, x - 1, y - 1, band);
        const uint64_t key = Key(map, v), sign = key >> 63;
        v = format_.type != 2 ? Low(key, 8 * format_.bytes())
                              : Low((sign == 1 ? ~key : key) << map.spare, format_.bits - 1) +
                                    (sign << (format_.bits - 1));
      }
    }
  }

  const BandFormat& format_;
  const BandBlock* before_;
  BandBlock& block_;
  std::string& route_;
  std::vector<int> marks_;
  std::vector<uint64_t> list_;
  Data tail_;
  size_t tail_bits_ = 0;
};

}  // namespace

void DecodeBands(Reader in, const BandFormat& format, const BandBlock* before,
                 const Trained& trained, BandBlock& block, std::string& route) {
  BandDecoder(format, before, block, route).Decode(in, trained);
}

int32_t CodeOfSample(uint64_t sample, const BandFormat& format, int band) {
  const bool chroma = format.model == 4 && (band == 1 || band == 2) && format.bits % 8 == 0;
  const bool has_sign = format.type == 1 || (format.type == 0 && chroma);
  if (!has_sign || format.bytes() > 2) return static_cast<int32_t>(sample);
  return format.bytes() == 2 ? Wrap16(static_cast<int64_t>(sample))
                             : static_cast<int32_t>(sample ^ 128) - 128;
}

}  // namespace splaypix::reference
