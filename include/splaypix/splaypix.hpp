// Splaypix for C++17 and later: ownership and exceptions over splaypix.h, which has the contracts.
#ifndef SPLAYPIX_SPLAYPIX_HPP_
#define SPLAYPIX_SPLAYPIX_HPP_

#include <splaypix/splaypix.h>

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

namespace splaypix {

using Chunk = splaypix_chunk;
using Delay = splaypix_delay;
using Info = splaypix_info;
using Rect = splaypix_rect;
using Tile = splaypix_tile;

class Error : public std::runtime_error {
 public:
  explicit Error(const splaypix_error& error)
      : std::runtime_error(error.message), status_(error.status) {}
  splaypix_status status() const { return status_; }

 private:
  splaypix_status status_;
};

// As in splaypix_options, 0 is the default. What a callback throws reaches the caller. Later
// versions may add fields at the end.
struct Options {
  uint32_t threads = 0;
  splaypix_level level = SPLAYPIX_LEVEL_DEFAULT;
  uint64_t max_pixels = 0, max_metadata_bytes = 0, max_images = 0;
  std::function<bool(uint64_t done, uint64_t total)> on_progress = {};  // false cancels
  std::function<void(const Tile&)> on_tile = {};
  bool accept_bands = false, page_by_page = false;
};

// What Encode() takes. It borrows the pixels and the metadata.
struct Image : splaypix_image {
  Image() : splaypix_image{} { struct_size = sizeof(splaypix_image); }
};

// Not part of the interface: any release may change it.
namespace detail {

// One call into the C interface, which no exception may cross.
class Call {
 public:
  explicit Call(const Options& options) : options_(options) {
    c_options_.struct_size = sizeof c_options_;
    c_options_.threads = options.threads;
    c_options_.level = options.level;
    c_options_.max_pixels = options.max_pixels;
    c_options_.max_metadata_bytes = options.max_metadata_bytes;
    c_options_.max_images = options.max_images;
    c_options_.accept_bands = options.accept_bands ? 1 : 0;
    c_options_.page_by_page = options.page_by_page ? 1 : 0;
    c_options_.user = this;
    c_options_.on_progress = [](void* user, uint64_t done, uint64_t total) {
      Call& call = *static_cast<Call*>(user);
      const auto& tell = call.options_.on_progress;
      return call.Guard([&] { return !tell || tell(done, total); });
    };
    if (!options.on_tile) return;
    c_options_.on_tile = [](void* user, const Tile* tile) {
      Call& call = *static_cast<Call*>(user);
      call.Guard([&] { return call.options_.on_tile(*tile), true; });
    };
  }
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  const splaypix_options* options() const { return &c_options_; }
  splaypix_error* error() { return &error_; }

  // Returns 0 to go on. After one callback has thrown, no other runs.
  template <typename Callback>
  int Guard(const Callback& callback) noexcept {
    try {
      return !thrown_ && callback() ? 0 : 1;
    } catch (...) {
      thrown_ = std::current_exception();
      return 1;
    }
  }

  void Check(splaypix_status status) const {
    if (thrown_) std::rethrow_exception(thrown_);
    if (status != SPLAYPIX_OK) throw Error(error_);
  }

 private:
  const Options& options_;
  splaypix_options c_options_{};
  splaypix_error error_{};
  std::exception_ptr thrown_;
};

}  // namespace detail

// The bytes of a file or a pipe. Throws std::system_error.
inline std::vector<uint8_t> ReadFile(const std::string& path) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  std::vector<uint8_t> bytes;
  size_t size = 0;
  while (file && size == bytes.size()) {
    bytes.resize(size + 65536);
    size += std::fread(bytes.data() + size, 1, bytes.size() - size, file.get());
  }
  if (!file || std::ferror(file.get()) != 0) {
    throw std::system_error(errno, std::generic_category(), path);
  }
  bytes.resize(size);
  return bytes;
}

// An open file. Its methods may be called from many threads at once.
class Reader {
 public:
  // Borrows the bytes, which must outlive the reader.
  Reader(const void* data, size_t size, Options options = {}) : options_(std::move(options)) {
    Open(data, size);
  }
  // Owns the bytes.
  explicit Reader(std::vector<uint8_t> file, Options options = {})
      : options_(std::move(options)), file_(std::move(file)) {
    Open(file_.data(), file_.size());
  }

  size_t image_count() const { return splaypix_image_count(reader_.get()); }

  Info info(size_t image = 0) const {
    Info result{};
    result.struct_size = sizeof result;
    detail::Call call(options_);
    call.Check(splaypix_get_info(reader_.get(), image, &result, call.error()));
    return result;
  }

  // The bytes, here and in a chunk, belong to the reader.
  splaypix_bytes metadata(splaypix_metadata which, size_t image = 0) const {
    splaypix_bytes bytes{};
    detail::Call call(options_);
    call.Check(splaypix_get_metadata(reader_.get(), image, which, &bytes, call.error()));
    return bytes;
  }

  std::vector<Chunk> chunks(size_t image = 0) const {
    std::vector<Chunk> result(info(image).chunk_count);
    detail::Call call(options_);
    for (size_t i = 0; i < result.size(); ++i) {
      call.Check(splaypix_get_chunk(reader_.get(), image, i, &result[i], call.error()));
    }
    return result;
  }

  void DecodeInto(splaypix_format format, void* pixels, size_t size, std::ptrdiff_t stride,
                  std::optional<Rect> region = {}, size_t image = 0) const {
    detail::Call call(options_);
    call.Check(splaypix_decode(reader_.get(), image, region ? &*region : nullptr, format, pixels,
                               size, stride, call.options(), call.error()));
  }

  // Rows without padding.
  std::vector<uint8_t> Decode(splaypix_format format, std::optional<Rect> region = {},
                              size_t image = 0) const {
    const Info whole = info(image);
    const Rect part = region.value_or(Rect{0, 0, whole.width, whole.height});
    std::vector<uint8_t> pixels;
    if (part.width <= whole.width && part.height <= whole.height) {  // else the call refuses it
      pixels.resize(size_t{part.width} * part.height * splaypix_pixel_size(format, &whole));
    }
    DecodeInto(format, pixels.data(), pixels.size(), 0, part, image);
    return pixels;
  }

 private:
  friend class Player;

  struct Closer {
    void operator()(splaypix_reader* reader) const { splaypix_close(reader); }
  };

  void Open(const void* data, size_t size) {
    splaypix_reader* opened = nullptr;
    detail::Call call(options_);
    call.Check(splaypix_open(data, size, call.options(), &opened, call.error()));
    reader_.reset(opened);
  }

  Options options_;
  std::vector<uint8_t> file_;
  std::unique_ptr<splaypix_reader, Closer> reader_;
};

// The frames of one of a reader's images. It borrows the reader, and is for one thread at a time.
class Player {
 public:
  explicit Player(const Reader& reader, size_t image = 0)
      : options_(reader.options_), info_(reader.info(image)) {
    splaypix_player* opened = nullptr;
    detail::Call call(options_);
    call.Check(splaypix_open_player(reader.reader_.get(), image, &opened, call.error()));
    player_.reset(opened);
  }

  size_t frame_count() const { return splaypix_frame_count(player_.get()); }
  uint32_t play_count() const { return splaypix_play_count(player_.get()); }

  Delay delay(size_t frame) const {
    Delay result{};
    detail::Call call(options_);
    call.Check(splaypix_get_delay(player_.get(), frame, &result, call.error()));
    return result;
  }

  // The delay as browsers keep it, rounded.
  int MillisecondsToShow(size_t frame) const {
    const Delay stored = delay(frame);
    const int milliseconds =
        (1000 * stored.numerator + stored.denominator / 2) / stored.denominator;
    return milliseconds <= 10 ? 100 : milliseconds;
  }

  void DecodeInto(size_t frame, splaypix_format format, void* pixels, size_t size,
                  std::ptrdiff_t stride) {
    detail::Call call(options_);
    call.Check(splaypix_decode_frame(player_.get(), frame, format, pixels, size, stride,
                                     call.options(), call.error()));
  }

  // Rows without padding.
  std::vector<uint8_t> Decode(size_t frame, splaypix_format format) {
    std::vector<uint8_t> pixels(size_t{info_.width} * info_.height *
                                splaypix_pixel_size(format, &info_));
    DecodeInto(frame, format, pixels.data(), pixels.size(), 0);
    return pixels;
  }

 private:
  struct Closer {
    void operator()(splaypix_player* player) const { splaypix_close_player(player); }
  };

  Options options_;
  Info info_;
  std::unique_ptr<splaypix_player, Closer> player_;
};

// Hands the file to `write` in order. What `write` throws reaches the caller.
inline void Encode(const Image& image, const Options& options,
                   const std::function<void(const uint8_t* data, size_t size)>& write) {
  detail::Call call(options);
  auto guarded = [&](const void* data, size_t size) {
    return call.Guard([&] { return write(static_cast<const uint8_t*>(data), size), true; });
  };
  const auto forward = [](void* user, const void* data, size_t size) {
    return (*static_cast<decltype(guarded)*>(user))(data, size);
  };
  call.Check(splaypix_encode(&image, call.options(), forward, &guarded, call.error()));
}

inline std::vector<uint8_t> Encode(const Image& image, const Options& options = {}) {
  std::vector<uint8_t> file;
  Encode(image, options,
         [&](const uint8_t* data, size_t size) { file.insert(file.end(), data, data + size); });
  return file;
}

// A file of `count` images, at least one. What a page borrows must last until the next is asked
// for. What `get_page` or `write` throws reaches the caller.
inline void EncodePages(size_t count, const std::function<Image(size_t page)>& get_page,
                        const Options& options,
                        const std::function<void(const uint8_t* data, size_t size)>& write) {
  struct Pages {
    decltype(get_page) get;
    Image current;
    std::exception_ptr thrown;
  } pages{get_page, {}, {}};
  Image first = count > 0 ? get_page(0) : Image();
  first.page_count = count;
  first.user = &pages;
  first.get_page = [](void* user, size_t page, const splaypix_image** image) {
    Pages& own = *static_cast<Pages*>(user);
    try {
      *image = &(own.current = own.get(page));
    } catch (...) {
      own.thrown = std::current_exception();
    }
    return own.thrown ? 1 : 0;
  };
  try {
    Encode(first, options, write);
  } catch (const Error&) {
    if (pages.thrown) std::rethrow_exception(pages.thrown);
    throw;
  }
}

// What EncodeAnimation() takes beside the first frame. Later versions may add fields at the end.
struct Animation {
  std::vector<Delay> delays;  // one for each frame
  std::function<splaypix_bytes(size_t frame)> get_frame;
  uint32_t play_count = 0;
};

// What `get_frame` or `write` throws reaches the caller.
inline void EncodeAnimation(const Image& first, const Animation& animation, const Options& options,
                            const std::function<void(const uint8_t* data, size_t size)>& write) {
  struct Callbacks {
    detail::Call call;
    const Animation& animation;
    decltype(write) write_part;
  } callbacks{detail::Call(options), animation, write};
  const auto get_frame = [](void* user, size_t frame, splaypix_bytes* pixels) {
    Callbacks& own = *static_cast<Callbacks*>(user);
    return own.call.Guard([&] { return *pixels = own.animation.get_frame(frame), true; });
  };
  const auto forward = [](void* user, const void* data, size_t size) {
    Callbacks& own = *static_cast<Callbacks*>(user);
    return own.call.Guard(
        [&] { return own.write_part(static_cast<const uint8_t*>(data), size), true; });
  };
  const splaypix_animation given{sizeof given,
                                 animation.delays.size(),
                                 animation.delays.data(),
                                 animation.play_count,
                                 get_frame,
                                 &callbacks};
  detail::Call& call = callbacks.call;
  call.Check(
      splaypix_encode_animation(&first, &given, call.options(), forward, &callbacks, call.error()));
}

inline std::vector<uint8_t> EncodeAnimation(const Image& first, const Animation& animation,
                                            const Options& options = {}) {
  std::vector<uint8_t> file;
  EncodeAnimation(first, animation, options, [&](const uint8_t* data, size_t size) {
    file.insert(file.end(), data, data + size);
  });
  return file;
}

}  // namespace splaypix

#endif  // SPLAYPIX_SPLAYPIX_HPP_
