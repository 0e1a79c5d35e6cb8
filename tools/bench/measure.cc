#include "tools/bench/measure.h"

#include <algorithm>
#include <chrono>
#include <limits>
#include <stdexcept>

#include "codec/base/workers.h"
#include "tools/bench/codec.h"

namespace splaypix::bench {
namespace {

template <typename Work>
double Seconds(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// Copies of a codec that run at the same time; usually just one.
class Contestant {
 public:
  Contestant(const std::string& name, int threads, int copies = 1) : name_(name), runs_(copies) {
    for (Run& run : runs_) run.codec = MakeCodec(name, threads);
  }

  void Start(const tools::NamedImage& source) {
    label_ = source.path.string() + " with " + name_;
    image_ = runs_[0].codec->Prepare(source.image);
    best_encode_ = best_decode_ = std::numeric_limits<double>::infinity();
  }

  void RunRound() {
    if (!image_) return;
    try {
      RoundTrip();
    } catch (const std::exception& error) {
      throw std::runtime_error(label_ + ": " + error.what());
    }
  }

  const std::string& name() const { return name_; }
  bool stores_image() const { return image_.has_value(); }

  void AddTo(Totals& totals) const {
    ++totals.images;
    totals.pixels += static_cast<double>(image_->view().pixel_count());
    totals.bytes += static_cast<double>(runs_[0].coded.size());
    totals.encode_seconds += best_encode_;
    totals.decode_seconds += best_decode_;
  }

 private:
  struct Run {
    std::unique_ptr<Codec> codec;
    Bytes coded, buffer;
    ByteSpan decoded;
  };

  template <typename Step>
  double SecondsPerRun(const Step& step) {
    core::Workers workers(static_cast<int>(runs_.size()));
    return Seconds([&] { workers.ForEach(runs_.size(), [&](size_t run) { step(runs_[run]); }); }) /
           static_cast<double>(runs_.size());
  }

  void RoundTrip() {
    const auto encode = [&](Run& run) { run.coded = run.codec->Encode(*image_); };
    const auto decode = [&](Run& run) {
      run.decoded = run.codec->Decode(run.coded, image_->info, run.buffer);
    };
    best_encode_ = std::min(best_encode_, SecondsPerRun(encode));
    for (Run& run : runs_) {
      // Every byte starts out wrong, so a decoder cannot pass by leaving it alone.
      run.buffer = image_->samples;
      for (uint8_t& byte : run.buffer) byte ^= 0xFF;
    }
    best_decode_ = std::min(best_decode_, SecondsPerRun(decode));
    for (const Run& run : runs_) {
      Require(std::equal(run.decoded.begin(), run.decoded.end(), image_->samples.begin(),
                         image_->samples.end()),
              "the comparison of the decoded samples");
    }
  }

  std::string name_, label_;
  std::vector<Run> runs_;
  std::optional<Image> image_;
  double best_encode_ = 0, best_decode_ = 0;
};

std::vector<Result> Compete(ImageSet images, std::vector<Contestant>& contestants, size_t baseline,
                            int rounds) {
  std::vector<Result> results(contestants.size());
  for (const tools::NamedImage& image : images) {
    for (Contestant& contestant : contestants) contestant.Start(image);
    for (int round = 0; round < rounds; ++round) {
      for (Contestant& contestant : contestants) contestant.RunRound();
    }
    for (size_t i = 0; i < contestants.size(); ++i) {
      results[i].codec = contestants[i].name();
      if (!contestants[i].stores_image()) continue;
      contestants[i].AddTo(results[i].totals);
      contestants[baseline].AddTo(results[i].baseline);
    }
  }
  return results;
}

}  // namespace

std::vector<Result> Measure(ImageSet images, const std::vector<std::string>& codecs, int rounds,
                            int threads) {
  std::vector<Contestant> contestants;
  contestants.reserve(codecs.size());
  for (const std::string& codec : codecs) contestants.emplace_back(codec, threads);
  const size_t libpng = std::find(codecs.begin(), codecs.end(), "libpng") - codecs.begin();
  return Compete(images, contestants, libpng, rounds);
}

Result MeasureScaling(ImageSet images, const std::string& codec, int rounds, int threads) {
  std::vector<Contestant> contestants;
  contestants.emplace_back(codec, threads);
  contestants.emplace_back(codec, 1, threads);
  return Compete(images, contestants, 1, rounds).front();
}

}  // namespace splaypix::bench
