#include "codec/frames/change_coder.h"

#include <algorithm>
#include <array>
#include <bit>

#include "codec/frames/squares.h"

namespace splaypix::core::frames {
namespace {

// A pixel's mark. Summed over neighbours, the low bits count the first and the high the second.
constexpr uint8_t kKeptMark = 1, kChangedMark = 16;

// The number of values of each part of a state.
constexpr int kUnrests = 4, kBordering = 6, kActivities = 9, kCalms = 3, kSupports = 6;
constexpr int kShares = 8, kRivalries = 4;

// How restless a pixel has been lately.
int Unrest(uint8_t changes) {
  if (changes == 0) return 0;
  return std::popcount(changes) > 2 ? 3 : (changes & 3) != 0 ? 2 : 1;
}

template <typename Coder>
class ChangeCoder {
 public:
  ChangeCoder(Coder& coder, const ChangeJob& job, ConstPixelView source, ChangeModel& model)
      : coder_(coder),
        job_(job),
        source_(source),
        model_(model),
        width_(job.prediction.width),
        height_(job.prediction.height),
        indices_(width_, height_),
        marks_(width_, height_) {
    CopyPixels(job.prediction, indices());
    const ptrdiff_t s = marks_.stride();
    steps_ = {-s,     -1,     1,     s,     -s - 1,    -s + 1,     s - 1,
              s + 1,  -2 * s, -2,    2,     2 * s,     -2 * s - 1, -2 * s + 1,
              -s - 2, -s + 2, s - 2, s + 2, 2 * s - 1, 2 * s + 1};
  }

  PixelView indices() {
    return {indices_.At(0, 0), static_cast<size_t>(indices_.stride()), width_, height_,
            job_.prediction.format};
  }

  void CodeSlab(std::vector<uint32_t>* tile_bits) {
    const TileMap tiles(width_, height_, TileKind::kOther);
    ForEachSquare(width_, height_, kTileSide, [&](const HilbertSquare& tile) {
      const uint64_t before = coder_.bits();
      Descend(
          tile, width_, height_, [&](Rect area, int size) { return CodeSplit(area, size); },
          [&](int x, int y) { CodePixel(x, y); });
      if (tile_bits == nullptr) return;
      (*tile_bits)[tiles.TileAt(tile.TopLeft().x, tile.TopLeft().y)] += coder_.bits() - before;
    });
  }

 private:
  static constexpr size_t kNear = 8, kAll = 20;  // of `steps_`

  struct Candidate {
    uint32_t score;
    uint8_t index;
  };

  Reference::Past PastAt(uint32_t x, uint32_t y) const {
    return job_.reference.PastAt(uint64_t{job_.place.x} + x, uint64_t{job_.place.y} + y);
  }

  bool CodeSplit(Rect area, int size) {
    const ptrdiff_t stride = marks_.stride(), width = area.width, height = area.height;
    const uint8_t* corner = marks_.At(area.x, area.y);
    unsigned changed = 0;
    for (int depth = 1; depth <= 2; ++depth) {
      for (ptrdiff_t x = 0; x < width; ++x) {
        changed += corner[x - depth * stride] / kChangedMark;
        changed += corner[x + (height - 1 + depth) * stride] / kChangedMark;
      }
      for (ptrdiff_t y = 0; y < height; ++y) {
        changed += corner[y * stride - depth] / kChangedMark;
        changed += corner[y * stride + width - 1 + depth] / kChangedMark;
      }
    }
    unsigned restless = 0;
    for (uint32_t y = 0; size == 0 && y < area.height; ++y) {
      for (uint32_t x = 0; x < area.width; ++x) {
        restless += PastAt(area.x + x, area.y + y).changes != 0 ? 1 : 0;
      }
    }
    const int bordering = std::min<int>(std::bit_width(changed), kBordering - 1);
    const int unrest = std::min<int>(std::bit_width(restless), kUnrests - 1);
    const bool differs =
        Coder::kEncodes && !SamePixels(source_.Crop(area), job_.prediction.Crop(area));
    const int state = (size * kBordering + bordering) * kUnrests + unrest;
    if (model_.splits[state].Code(coder_, differs) != 0) return true;
    marks_.Fill(area, kKeptMark);
    return false;
  }

  void CodePixel(int x, int y) {
    uint8_t* mark = marks_.At(x, y);
    uint8_t* pixel = indices_.At(x, y);
    const uint8_t old = *pixel, wanted = Coder::kEncodes ? *source_.Pixel(x, y) : 0;
    int near = 0, far = 0, equal = 0;
    for (size_t i = 0; i < kNear; ++i) near += mark[steps_[i]], equal += pixel[steps_[i]] == old;
    for (size_t i = kNear; i < kAll; ++i) far += mark[steps_[i]];
    constexpr std::array<uint8_t, 29> kActivityOf = {0, 1, 2, 3, 4, 4, 5, 5, 6, 6, 6, 7, 7, 7, 7,
                                                     8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8};
    constexpr std::array<uint8_t, 9> kSupportOf = {0, 1, 2, 2, 3, 3, 4, 4, 5};
    const int activity = kActivityOf[2 * (near / kChangedMark) + far / kChangedMark];
    const int kept = 2 * (near % kChangedMark) + far % kChangedMark;
    const Reference::Past past = PastAt(x, y);
    const int unrest = Unrest(past.changes), calm = (kept > 3) + (kept > 10);
    const int state =
        ((activity * kCalms + calm) * kSupports + kSupportOf[equal]) * kUnrests + unrest;
    if (model_.changes[state].Code(coder_, wanted != old) == 0) {
      *mark = kKeptMark;
      return;
    }
    *pixel = CodeIndex(pixel, mark, past.older, activity, wanted);
    *mark = kChangedMark;
    uint8_t* row = &model_.successions[256 * old];
    if (++row[*pixel] == 255) {
      for (int i = 0; i < 256; ++i) row[i] /= 2;
    }
  }

  // Gives the number of candidates, which are then in order of their scores.
  size_t RankCandidates(const uint8_t* pixel, const uint8_t* mark, uint8_t older) {
    size_t count = 0;
    const auto vote = [&](uint8_t index, uint8_t weight) {
      if (index == *pixel) return;
      if (votes_[index] == 0) candidates_[count++].index = index;
      votes_[index] += weight;
    };
    vote(older, 8);
    for (size_t i = 0; i < kAll; ++i) {
      vote(pixel[steps_[i]], (i < 4 ? 2 : 1) * (mark[steps_[i]] == kChangedMark ? 3 : 1));
    }
    for (size_t i = 0; i < count; ++i) {
      const uint8_t index = candidates_[i].index;
      const uint32_t score = (votes_[index] + 1U) * (model_.successions[256 * *pixel + index] + 6U);
      votes_[index] = 0;
      size_t at = i;
      for (; at > 0 && candidates_[at - 1].score < score; --at)
        candidates_[at] = candidates_[at - 1];
      candidates_[at] = {score, index};
    }
    return std::min<size_t>(count, ChangeModel::kRanks);
  }

  uint8_t CodeIndex(const uint8_t* pixel, const uint8_t* mark, uint8_t older, int activity,
                    uint8_t wanted) {
    const size_t count = RankCandidates(pixel, mark, older);
    uint32_t total = 0;
    size_t rank = ChangeModel::kRanks;
    for (size_t i = 0; i < count; ++i) {
      total += candidates_[i].score;
      if (candidates_[i].index == wanted) rank = i;
    }
    if (count > 0) {
      const Candidate best = candidates_[0];
      const uint32_t share = kShares * best.score / (total + 32);
      const uint32_t rivalry = count < 2 ? 0 : kRivalries * candidates_[1].score / (best.score + 1);
      const size_t state =
          ((share * kRivalries + rivalry) * 2 + (best.index == older)) * 3 + activity / 3;
      rank = model_.ranks[state].Code(coder_, static_cast<int>(rank));
      if (rank < count) return candidates_[rank].index;
    }
    // The state is the best guess at the colour that there is.
    const uint8_t guess = count > 0 && activity >= 6 ? candidates_[0].index : *pixel;
    const int high = model_.high_nibbles[guess].Code(coder_, wanted / 16);
    return static_cast<uint8_t>(16 * high +
                                model_.low_nibbles[16 * guess + high].Code(coder_, wanted % 16));
  }

  Coder& coder_;
  const ChangeJob& job_;
  ConstPixelView source_;  // only for the encoder
  ChangeModel& model_;
  uint32_t width_, height_;
  BytePlane indices_, marks_;  // the indices start as the prediction
  std::array<ptrdiff_t, kAll> steps_{};
  std::array<uint8_t, 256> votes_{};
  std::array<Candidate, kAll + 1> candidates_{};
};

}  // namespace

ChangeModel::ChangeModel()
    : splits(size_t{kSquareSizes} * kBordering * kUnrests, SplayCounts<2>(2, 16)),
      changes(size_t{kActivities} * kCalms * kSupports * kUnrests, SplayCounts<2>(2, 16)),
      ranks(size_t{kShares} * kRivalries * 2 * 3, SplayCounts<kRanks + 1>(kRanks + 1, 16)),
      high_nibbles(256, SplayCounts<16>(16, 8)),
      low_nibbles(size_t{256} * 16, SplayCounts<16>(16, 8)),
      successions(size_t{256} * 256) {}

Bytes EncodeChanges(const ChangeJob& job, ConstPixelView pixels, ChangeModel& model) {
  RangeEncoder coder;
  ChangeCoder(coder, job, pixels, model).CodeSlab(nullptr);
  return coder.Finish();
}

void DecodeChanges(ByteSpan data, const ChangeJob& job, PixelView pixels, ChangeModel& model,
                   std::vector<uint32_t>* tile_bits) {
  RangeDecoder coder(data);
  ChangeCoder changes(coder, job, {}, model);
  changes.CodeSlab(tile_bits);
  CopyPixels(changes.indices(), pixels);
}

}  // namespace splaypix::core::frames
