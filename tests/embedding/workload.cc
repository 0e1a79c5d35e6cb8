#include "tests/embedding/workload.h"

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <memory>
#include <stdexcept>

namespace splaypix::embedding {
namespace {

using Bytes = std::vector<uint8_t>;

void Require(bool holds, const char* what) {
  if (!holds) throw std::runtime_error(what);
}

bool Succeeds(const std::string& name, const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const std::runtime_error& error) {
    std::fprintf(stderr, "%s: %s\n", name.c_str(), error.what());
    return false;
  }
}

class OpenFile {
 public:
  OpenFile(const Workload& workload, Bytes bytes) : workload_(workload), bytes_(std::move(bytes)) {
    options_.threads = workload.threads;
    options_.accept_bands = 1;
    splaypix_reader* reader = nullptr;
    Run([&] { return splaypix_open(bytes_.data(), bytes_.size(), &options_, &reader, &error_); });
    reader_.reset(reader);
  }

  size_t image_count() const { return splaypix_image_count(reader_.get()); }

  // `samples` holds the result's pixels.
  splaypix_image Decode(size_t index, Bytes& samples) {
    const splaypix_info info = Info(index);
    samples.resize(size_t{info.width} * info.height * splaypix_pixel_size(SPLAYPIX_STORED, &info));
    Run([&] {
      return splaypix_decode(reader_.get(), index, nullptr, SPLAYPIX_STORED, samples.data(),
                             samples.size(), 0, &options_, &error_);
    });
    return {.struct_size = sizeof(splaypix_image),
            .width = info.width,
            .height = info.height,
            .channels = info.channels,
            .maxval = info.maxval,
            .pixels = {samples.data(), samples.size()},
            .icc_profile = Metadata(index, SPLAYPIX_ICC_PROFILE),
            .palette = Metadata(index, SPLAYPIX_PALETTE),
            .sample_type = info.sample_type,
            .sample_bits = info.maxval == 0 ? info.sample_bits : 0};
  }

  // As RGBA.
  std::vector<Bytes> Play() {
    splaypix_player* opened = nullptr;
    Run([&] { return splaypix_open_player(reader_.get(), 0, &opened, &error_); });
    const std::unique_ptr<splaypix_player, void (*)(splaypix_player*)> player(
        opened, splaypix_close_player);
    const splaypix_info info = Info(0);
    std::vector<Bytes> frames(splaypix_frame_count(opened),
                              Bytes(size_t{4} * info.width * info.height));
    for (size_t frame = 0; frame < frames.size(); ++frame) {
      Run([&] {
        return splaypix_decode_frame(opened, frame, SPLAYPIX_RGBA8, frames[frame].data(),
                                     frames[frame].size(), 0, &options_, &error_);
      });
    }
    return frames;
  }

  void EncodeStill(splaypix_level level) {
    Bytes samples, again;
    const splaypix_image image = Decode(0, samples);
    options_.level = level;
    splaypix_bytes file{};
    Run([&] { return splaypix_encode_to_memory(&image, &options_, &file, &error_); });
    Bytes bytes(file.data, file.data + file.size);
    splaypix_free(&file);
    OpenFile(workload_, std::move(bytes)).Decode(0, again);
    Require(again == samples, "the samples came back changed");
  }

  void EncodeFrames(splaypix_level level) {
    std::vector<Bytes> frames = Play();
    frames.resize(3);
    const splaypix_info info = Info(0);
    const splaypix_image first{.struct_size = sizeof first,
                               .width = info.width,
                               .height = info.height,
                               .format = SPLAYPIX_RGBA8,
                               .pixels = {frames[0].data(), frames[0].size()}};
    const std::vector<splaypix_delay> delays(frames.size(), {1, 10});
    const auto get_frame = [](void* user, size_t frame, splaypix_bytes* pixels) {
      const Bytes& picture = static_cast<const Bytes*>(user)[frame];
      *pixels = {picture.data(), picture.size()};
      return 0;
    };
    const splaypix_animation animation{sizeof animation, frames.size(), delays.data(), 0,
                                       get_frame,        frames.data()};
    Bytes file;
    file.reserve(4 * frames[0].size() + 1000);  // so that `write` does not allocate
    const auto write = [](void* user, const void* data, size_t size) {
      std::copy_n(static_cast<const uint8_t*>(data), size,
                  std::back_inserter(*static_cast<Bytes*>(user)));
      return 0;
    };
    options_.level = level;
    Run([&] {
      file.clear();
      return splaypix_encode_animation(&first, &animation, &options_, write, &file, &error_);
    });
    Require(OpenFile(workload_, file).Play() == frames, "the frames came back changed");
  }

 private:
  void Run(const Call& call) const { Require(workload_.run(call) == SPLAYPIX_OK, error_.message); }

  splaypix_info Info(size_t index) {
    splaypix_info info{.struct_size = sizeof info};
    Run([&] { return splaypix_get_info(reader_.get(), index, &info, &error_); });
    return info;
  }

  splaypix_bytes Metadata(size_t index, splaypix_metadata which) {
    splaypix_bytes bytes{};
    Run([&] { return splaypix_get_metadata(reader_.get(), index, which, &bytes, &error_); });
    return bytes;
  }

  const Workload& workload_;
  Bytes bytes_;
  splaypix_options options_{.struct_size = sizeof options_};
  splaypix_error error_{};
  std::unique_ptr<splaypix_reader, void (*)(splaypix_reader*)> reader_{nullptr, splaypix_close};
};

bool IsAnimation(const golden::Entry& entry) { return entry.folder.filename() == "frames"; }

}  // namespace

bool Workload::Decode(const golden::Entry& entry) const {
  return Succeeds(entry.name, [&] {
    OpenFile file(*this, entry.Load());
    if (IsAnimation(entry)) return Require(!file.Play().empty(), "there are no frames");
    golden::Hash content;
    Bytes samples;
    for (size_t index = 0; index < file.image_count(); ++index) {
      file.Decode(index, samples);
      content.Add(samples);
    }
    Require(content.value == entry.content, "the samples are wrong");
  });
}

bool Workload::Encode(const golden::Entry& entry, splaypix_level level) const {
  return Succeeds(entry.name + " at level " + std::to_string(level), [&] {
    OpenFile file(*this, entry.Load());
    IsAnimation(entry) ? file.EncodeFrames(level) : file.EncodeStill(level);
  });
}

bool Workload::RoundTrip(splaypix_level level) const {
  return Encode(GoldenImage("fast-photo-yuv.spz"), level) &&
         Encode(GoldenImage("fast-drawn-palette.spz"), level) &&
         Encode(GoldenImage("fast-drawn-rgba.spz"), level);
}

bool Workload::DoEverything() const {
  bool well = true;
  for (const golden::Entry& entry : GoldenImages()) well &= Decode(entry);
  for (const splaypix_level level : kLevels) {
    well &= RoundTrip(level);
    for (const char* name :
         {"fast-photo-grey12.spz", "fast-drawn-two-colours.spz", "fast-mixed.spz",
          "metadata-deflated.spz", "steps-depth.spz", "transform-differences.spz",
          "transform-enlarged.spz", "transform-insets.spz", "transform-jfif-420.spz",
          "scrolling.spz", "flickering.spz"}) {
      well &= Encode(GoldenImage(name), level);
    }
  }
  for (const char* name : {"half.spz", "hundredths.spz", "no-data.spz", "noisy-40.spz"}) {
    well &= Encode(GoldenImage(name), SPLAYPIX_LEVEL_DEFAULT);
  }
  return well && Encode(GoldenImage("four-blocks.spz"), SPLAYPIX_LEVEL_FAST);
}

std::vector<golden::Entry> GoldenImages() {
  std::vector<golden::Entry> entries = golden::Entries();
  std::erase_if(entries, [](const golden::Entry& entry) { return !entry.is_image(); });
  for (const char* folder : {"frames", "bands"}) {
    std::ranges::copy(golden::Entries(entries[0].folder.parent_path() / folder),
                      std::back_inserter(entries));
  }
  return entries;
}

golden::Entry GoldenImage(const std::string& name) {
  for (const golden::Entry& entry : GoldenImages()) {
    if (entry.name == name) return entry;
  }
  throw std::logic_error("no golden file is called " + name);
}

bool SucceedsInChild(const std::function<bool()>& body) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(300);
    _exit(body() ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  if (WIFSIGNALED(status)) std::fprintf(stderr, "a child ended by signal %d\n", WTERMSIG(status));
  return status == 0;
}

std::string OutputOf(const std::string& command) {
  FILE* const pipe = popen(command.c_str(), "r");
  std::string output;
  for (int letter; (letter = std::fgetc(pipe)) != EOF;) output += static_cast<char>(letter);
  return pclose(pipe) == 0 ? output : "";
}

}  // namespace splaypix::embedding
