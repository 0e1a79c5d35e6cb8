#include "codec/photo/entropy/word_streams.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

#include "codec/base/compiler.h"

namespace splaypix::core {
namespace {

// There are more streams than a processor follows by itself. A few lanes each step, in turn, fetch
// ahead in theirs, so the busier a stream the more often it is served.
void FetchAhead(const uint16_t* const* cursors, const Step& step) {
  constexpr int kAtOnce = 2;
  constexpr uintptr_t kBytesAhead = 128;
  for (int lane = 0; lane < kAtOnce; ++lane) {
    const int state = step.state[step.index % (kLanes / kAtOnce) * kAtOnce + lane];
    const uintptr_t ahead = reinterpret_cast<uintptr_t>(cursors[state]) + kBytesAhead;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): it may lie past the stream, as no pointer may.
    Prefetch(reinterpret_cast<void*>(ahead));
  }
}

class WordEncoder final : public EntropyEncoder {
 public:
  WordEncoder(const PhotoModel& model, int channels)
      : model_(model),
        channels_(channels),
        streams_per_plane_(model.states() + 1),
        streams_(channels * streams_per_plane_),
        cursors_(streams_.size()) {}

  bool KeepsPlanesApart() const override { return true; }

  void Exchange(Step& step) override {
    const size_t first_stream = step.plane * streams_per_plane_;
    if (step.index % kStepsPerCheck == 0) MakeRoom(first_stream);
    uint16_t** const cursors = &cursors_[first_stream];
    // Eight places first, so that few loads wait behind a store whose address is not yet known.
#pragma GCC unroll 4
    for (int first = 0; first < kLanes; first += 8) {
      if (first >= step.tiles) break;
      uint16_t* places[8];
#pragma GCC unroll 8
      for (int lane = 0; lane < 8; ++lane) {
        places[lane] = cursors[static_cast<uint16_t>(step.state[first + lane])]++;
      }
      uint64_t letters[2];
      std::memcpy(letters, &step.letter[first], sizeof letters);
#pragma GCC unroll 8
      for (int lane = 0; lane < 8; ++lane) {
        *places[lane] = static_cast<uint16_t>(letters[lane / 4] >> lane % 4 * 16);
      }
    }
    FetchAhead(cursors, step);
  }

  Bytes Finish() override {
    TrackWriters out{BitWriter(letters_so_far() / 3), BitWriter(letters_so_far() / 4)};
    Bytes scratch;
    for (int plane = 0; plane < channels_; ++plane) {
      const int role = RoleOf(channels_, plane);
      for (int state = 0; state < model_.states(); ++state) {
        const size_t stream = plane * streams_per_plane_ + state;
        const std::span<const uint16_t> letters(streams_[stream].letters.get(), cursors_[stream]);
        out[0].PutDelta(letters.size() + 1);
        if (letters.empty()) continue;
        model_.Words(role, state).Encode(letters, model_.RawBits(role, state), out, scratch);
      }
    }
    const Bytes first = out[0].Finish(), second = out[1].Finish();
    Bytes slice;
    slice.reserve(first.size() + second.size() + 9);
    AppendString(slice, first);
    Append(slice, second);
    return slice;
  }

 private:
  static constexpr int kStepsPerCheck = 64;
  static constexpr size_t kRoom = size_t{kStepsPerCheck} * kLanes;

  struct Stream {
    std::unique_ptr<uint16_t[]> letters;
    size_t capacity = 0;
  };

  size_t letters_so_far() const {
    size_t count = 0;
    for (size_t index = 0; index < streams_.size(); ++index) {
      count += cursors_[index] - streams_[index].letters.get();
    }
    return count;
  }

  void MakeRoom(size_t first_stream) {
    const size_t unused = first_stream + model_.states();
    cursors_[unused] = streams_[unused].letters.get();
    for (size_t index = first_stream; index <= unused; ++index) {
      Stream& stream = streams_[index];
      const size_t size = cursors_[index] - stream.letters.get();
      if (size + kRoom <= stream.capacity) continue;
      stream.capacity = 4 * size + kRoom;
      auto larger = std::make_unique_for_overwrite<uint16_t[]>(stream.capacity);
      cursors_[index] = std::copy_n(stream.letters.get(), size, larger.get());
      stream.letters = std::move(larger);
    }
  }

  const PhotoModel& model_;
  int channels_;
  size_t streams_per_plane_;
  std::vector<Stream> streams_;
  std::vector<uint16_t*> cursors_;
};

class WordDecoder final : public EntropyStage {
 public:
  WordDecoder(const PhotoModel& model, int channels, size_t pixels, ByteSpan data)
      : states_(model.states()),
        letters_(std::make_unique_for_overwrite<uint16_t[]>(channels * pixels + kOverrun)) {
    ByteReader slice(data);
    const ByteSpan first = slice.Take(slice.Varint());
    TrackReaders in{BitReader(first), BitReader(slice.rest())};
    uint16_t* next = letters_.get();
    for (int plane = 0; plane < channels; ++plane) {
      const int role = RoleOf(channels, plane);
      size_t left = pixels;
      for (int state = 0; state < states_; ++state) {
        const uint64_t count = in[0].Delta() - 1;
        if (count > left) ThrowDamaged("a plane has too many letters");
        left -= count;
        cursors_.push_back(next);
        if (count > 0) {
          model.Words(role, state).Decode(in, model.RawBits(role, state), std::span(next, count));
        }
        ends_.push_back(next += count);
      }
      if (left > 0) ThrowDamaged("a plane has too few letters");
      cursors_.push_back(nullptr);
      ends_.push_back(nullptr);
    }
    for (BitReader& track : in) track.CheckFinished();
    std::fill_n(next, kOverrun, 0);
  }

  bool KeepsPlanesApart() const override { return true; }

  void Exchange(Step& step) override {
    static constexpr uint16_t kNoLetters[kLanes] = {};
    const size_t first_stream = step.plane * (states_ + 1);
    const uint16_t** const cursors = &cursors_[first_stream];
    cursors[states_] = kNoLetters;
#if SPLAYPIX_GNU_EXTENSIONS
    // Collected in registers: 32 narrow stores would cost as much as all the rest.
    using Eight = uint16_t __attribute__((vector_size(16)));
#else
    using Eight = std::array<uint16_t, 8>;
#endif
#pragma GCC unroll 4
    for (int first = 0; first < kLanes; first += 8) {
      if (first >= step.tiles) break;
      Eight letters = {};
#pragma GCC unroll 8
      for (int lane = 0; lane < 8; ++lane) {
        const size_t state = static_cast<uint16_t>(step.state[first + lane]);
        const uint16_t* const cursor = cursors[state];
        letters[lane] = *cursor;
        cursors[state] = cursor + 1;
      }
      std::memcpy(&step.letter[first], &letters, sizeof letters);
    }
    FetchAhead(cursors, step);
    if ((step.index + 1) % kStepsPerCheck == 0) CheckCursors(first_stream);
  }

 private:
  // Damaged data can run a stream past its end, but only this far before it is noticed.
  static constexpr int kStepsPerCheck = 256;
  static constexpr size_t kOverrun = size_t{kStepsPerCheck} * kLanes;
  static_assert(kOverrun >= WordCoder::kMaxWordLength);

  void CheckCursors(size_t first_stream) const {
    for (size_t stream = first_stream; stream < first_stream + states_; ++stream) {
      if (cursors_[stream] > ends_[stream]) ThrowDamaged("a stream of letters ends too early");
    }
  }

  int states_;
  std::unique_ptr<uint16_t[]> letters_;
  std::vector<const uint16_t*> cursors_, ends_;
};

}  // namespace

std::unique_ptr<EntropyEncoder> MakeWordEncoder(const PhotoModel& model, int channels) {
  return std::make_unique<WordEncoder>(model, channels);
}

std::unique_ptr<EntropyStage> MakeWordDecoder(const PhotoModel& model, int channels, size_t pixels,
                                              ByteSpan data) {
  return std::make_unique<WordDecoder>(model, channels, pixels, data);
}

}  // namespace splaypix::core
