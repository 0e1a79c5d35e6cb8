// Animations beside giflib and lossless animated WebP, from memory to memory on one thread.
#include <gif_lib.h>
#include <webp/demux.h>
#include <webp/encode.h>
#include <webp/mux.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <set>

#include "formats/container/player.h"
#include "formats/container/writer.h"
#include "formats/other_formats/image_file.h"
#include "tools/bench_files/benchmarks.h"
#include "tools/bench_files/run_spz.h"
#include "tools/bench_files/timing.h"
#include "tools/common/files.h"

namespace splaypix::bench_files {
namespace {

using namespace core;

// The composed pictures, with libwebp's default effort.
Bytes EncodeWebp(const Image& image) {
  const auto width = static_cast<int>(image.info.width),
             height = static_cast<int>(image.info.height);
  const std::unique_ptr<WebPAnimEncoder, decltype(&WebPAnimEncoderDelete)> encoder(
      WebPAnimEncoderNew(width, height, nullptr), WebPAnimEncoderDelete);
  WebPConfig config;
  Canvas canvas(image.info);
  Check(encoder && WebPConfigInit(&config) && canvas.picture().info.format.maxval == 255, "WebP");
  config.lossless = 1;
  double seconds = 0;
  Workers workers;
  ForEachFrame(image, workers, [&](const FrameControl& control, const Image& frame) {
    canvas.Draw(control, frame.info, frame.view());
    WebPPicture picture;
    Check(WebPPictureInit(&picture), "WebP");
    picture.use_argb = 1, picture.width = width, picture.height = height;
    const bool added =
        WebPPictureImportRGBA(&picture, canvas.picture().samples.data(), 4 * width) &&
        WebPAnimEncoderAdd(encoder.get(), &picture, static_cast<int>(1000 * seconds), &config);
    WebPPictureFree(&picture);
    Check(added, "adding a frame to WebP");
    seconds += control.seconds();
  });
  WebPData data{};
  Check(WebPAnimEncoderAdd(encoder.get(), nullptr, static_cast<int>(1000 * seconds), nullptr) &&
            WebPAnimEncoderAssemble(encoder.get(), &data),
        "encoding WebP");
  Bytes file(data.bytes, data.bytes + data.size);
  WebPDataClear(&data);
  return file;
}

void PlayWebp(const Bytes& file) {
  const WebPData data{file.data(), file.size()};
  const std::unique_ptr<WebPAnimDecoder, decltype(&WebPAnimDecoderDelete)> decoder(
      WebPAnimDecoderNew(&data, nullptr), WebPAnimDecoderDelete);
  Check(decoder != nullptr, "opening WebP");
  uint8_t* pixels = nullptr;
  for (int time = 0; WebPAnimDecoderHasMoreFrames(decoder.get());) {
    Check(WebPAnimDecoderGetNext(decoder.get(), &pixels, &time), "decoding WebP");
  }
}

void PlaySpz(const Bytes& file) {
  const SpzReader reader(file);
  Player player(reader, 0);
  Workers workers;
  for (size_t i = 0; i < player.timeline().frames.size(); ++i) player.Show(i, workers);
}

// giflib gives only the indices, and composes nothing.
void SlurpGif(const std::filesystem::path& path) {
  GifFileType* gif = DGifOpenFileName(path.c_str(), nullptr);
  const bool read = gif != nullptr && DGifSlurp(gif) == GIF_OK;
  DGifCloseFile(gif, nullptr);
  Check(read, "giflib");
}

}  // namespace

void MeasureAnimations(const std::filesystem::path& folder) {
  std::puts(
      "| File | Plays, ms | Source, bytes | Splaypix | WebP | Decode, ms: giflib | Splaypix | WebP "
      "| "
      "Encode, ms: Splaypix | WebP |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
  const std::filesystem::directory_iterator entries(folder);
  for (const std::filesystem::path& path :
       std::set<std::filesystem::path>(begin(entries), end(entries))) {
    const Bytes source = tools::ReadFile(path);
    const Image image = ReadImageFile(source)[0];
    if (!image.animation) continue;
    Workers workers;
    Bytes spz, webp;
    const double to_spz = Milliseconds(1, [&] { spz = EncodeSpz(image, {}, workers); });
    const double to_webp = Milliseconds(1, [&] { webp = EncodeWebp(image); });
    const std::string giflib =
        image.info.source == SourceFormat::kGif
            ? std::to_string(std::lround(Milliseconds(kRounds, [&] { SlurpGif(path); })))
            : "";
    std::printf("| %s | %.0f | %zu | %zu | %zu | %s | %.0f | %.0f | %.0f | %.0f |\n",
                path.filename().c_str(), 1000 * image.animation->seconds(), source.size(),
                spz.size(), webp.size(), giflib.c_str(),
                Milliseconds(kRounds, [&] { PlaySpz(spz); }),
                Milliseconds(kRounds, [&] { PlayWebp(webp); }), to_spz, to_webp);
    std::fflush(stdout);
  }
}

}  // namespace splaypix::bench_files
