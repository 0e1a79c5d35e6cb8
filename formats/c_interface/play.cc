// The part of splaypix.h that plays animations.
#include <splaypix/splaypix.h>

#include "formats/c_interface/caller_rows.h"
#include "formats/c_interface/decoding.h"
#include "formats/c_interface/row_converter.h"
#include "formats/container/player.h"

namespace core = splaypix::core;

struct splaypix_player : core::Player {
  using core::Player::Player;
};

splaypix_status splaypix_open_player(const splaypix_reader* reader, size_t image,
                                     splaypix_player** player, splaypix_error* error) {
  return core::Guarded(error, [&] {
    core::Output(player) = nullptr;
    core::RefuseBands(core::FileOf(reader).info(image), "and cannot be played");
    *player = new splaypix_player(core::FileOf(reader), image);
  });
}

void splaypix_close_player(splaypix_player* player) { delete player; }

size_t splaypix_frame_count(const splaypix_player* player) {
  return player == nullptr ? 0 : player->timeline().frames.size();
}

uint32_t splaypix_play_count(const splaypix_player* player) {
  return player == nullptr ? 0 : player->timeline().plays;
}

splaypix_status splaypix_get_delay(const splaypix_player* player, size_t frame,
                                   splaypix_delay* delay, splaypix_error* error) {
  return core::Guarded(error, [&] {
    core::Require(frame < splaypix_frame_count(player), "the animation has no such frame");
    const core::FrameControl& control = player->timeline().frames[frame];
    core::Output(delay) = {control.delay_numerator,
                           static_cast<uint16_t>(control.ticks_per_second())};
  });
}

splaypix_status splaypix_decode_frame(splaypix_player* player, size_t frame, splaypix_format format,
                                      void* pixels, size_t size, ptrdiff_t stride,
                                      const splaypix_options* options, splaypix_error* error) {
  return core::Guarded(error, [&] {
    if (player == nullptr) throw core::Error(core::Fault::kInvalidArgument, "the player is null");
    const core::PixelLayout layout = core::LayoutOf(format, {1, 255});
    core::Require(layout.format.channels >= 3, "a frame is decoded as colour");
    const core::CallerRows rows(static_cast<uint8_t*>(pixels), size, stride, player->image().width,
                                player->image().height, layout.format);
    core::CallOptions call(options);
    const core::Image& picture =
        player->Show(frame, call.workers(), core::MakeDecodeOptions(nullptr, call));
    const core::RowConverter converter(picture.info, layout);
    for (uint32_t y = 0; y < picture.info.height; ++y) {
      if (converter.is_identity()) {
        std::memcpy(rows.Pixel(0, y), picture.view().Row(y), picture.row_bytes());
      } else {
        converter.Convert(picture.view().Row(y), rows.Pixel(0, y), picture.info.width);
      }
    }
  });
}
