// Lossless JPEG XL, as `cjxl -d 0 -e N`. Samples are stored unscaled, in 8 or 16 bits.
#include <jxl/decode_cxx.h>
#include <jxl/encode_cxx.h>
#include <jxl/thread_parallel_runner_cxx.h>

#include "tools/bench/codec.h"

namespace splaypix::bench {
namespace {

JxlPixelFormat PixelFormat(core::SampleFormat format) {
  return {static_cast<uint32_t>(format.channels), format.deep() ? JXL_TYPE_UINT16 : JXL_TYPE_UINT8,
          JXL_NATIVE_ENDIAN, 0};
}

JxlBasicInfo BasicInfo(const core::ImageInfo& info) {
  JxlBasicInfo basic;
  JxlEncoderInitBasicInfo(&basic);
  basic.xsize = info.width;
  basic.ysize = info.height;
  basic.bits_per_sample = info.format.deep() ? 16 : 8;
  basic.num_color_channels = info.format.channels >= 3 ? 3 : 1;
  basic.num_extra_channels = info.format.has_alpha() ? 1 : 0;
  basic.alpha_bits = info.format.has_alpha() ? basic.bits_per_sample : 0;
  basic.uses_original_profile = JXL_TRUE;
  return basic;
}

void Check(JxlEncoderStatus status) { Require(status == JXL_ENC_SUCCESS, "JxlEncoder"); }
void Check(JxlDecoderStatus status) { Require(status == JXL_DEC_SUCCESS, "JxlDecoder"); }

class JxlCodec : public Codec {
 public:
  // A runner without workers runs on its caller.
  JxlCodec(int effort, int threads)
      : effort_(effort), runner_(JxlThreadParallelRunnerMake(nullptr, threads > 1 ? threads : 0)) {}

  std::string Library() const override {
    const uint32_t version = JxlEncoderVersion();
    return "libjxl " + std::to_string(version / 1000000) + "." +
           std::to_string(version / 1000 % 1000) + "." + std::to_string(version % 1000);
  }

  std::optional<Image> Prepare(const Image& image) const override {
    return image.info.indexed ? ToRgb8(image) : image;
  }

  Bytes Encode(const Image& image) override {
    const JxlEncoderPtr owner = JxlEncoderMake(nullptr);
    JxlEncoder* const encoder = owner.get();
    Check(JxlEncoderSetParallelRunner(encoder, JxlThreadParallelRunner, runner_.get()));
    const JxlBasicInfo basic = BasicInfo(image.info);
    Check(JxlEncoderSetBasicInfo(encoder, &basic));
    JxlColorEncoding colour;
    JxlColorEncodingSetToSRGB(&colour, basic.num_color_channels == 1);
    Check(JxlEncoderSetColorEncoding(encoder, &colour));
    JxlEncoderFrameSettings* const settings = JxlEncoderFrameSettingsCreate(encoder, nullptr);
    Check(JxlEncoderSetFrameLossless(settings, JXL_TRUE));
    Check(JxlEncoderFrameSettingsSetOption(settings, JXL_ENC_FRAME_SETTING_EFFORT, effort_));
    const JxlPixelFormat format = PixelFormat(image.info.format);
    Check(JxlEncoderAddImageFrame(settings, &format, image.samples.data(), image.samples.size()));
    JxlEncoderCloseInput(encoder);

    Bytes out;
    JxlEncoderStatus status = JXL_ENC_NEED_MORE_OUTPUT;
    while (status == JXL_ENC_NEED_MORE_OUTPUT) {
      size_t room = 4096 + image.samples.size() / 2;
      out.resize(out.size() + room);
      uint8_t* next = &out[out.size() - room];
      status = JxlEncoderProcessOutput(encoder, &next, &room);
      out.resize(out.size() - room);
    }
    Check(status);
    return out;
  }

  ByteSpan Decode(ByteSpan coded, const core::ImageInfo& info, Bytes& buffer) override {
    const JxlDecoderPtr owner = JxlDecoderMake(nullptr);
    JxlDecoder* const decoder = owner.get();
    Check(JxlDecoderSetParallelRunner(decoder, JxlThreadParallelRunner, runner_.get()));
    Check(JxlDecoderSubscribeEvents(decoder, JXL_DEC_FULL_IMAGE));
    Check(JxlDecoderSetInput(decoder, coded.data(), coded.size()));
    Require(JxlDecoderProcessInput(decoder) == JXL_DEC_NEED_IMAGE_OUT_BUFFER, "JxlDecoder");
    const JxlPixelFormat format = PixelFormat(info.format);
    Check(JxlDecoderSetImageOutBuffer(decoder, &format, buffer.data(), buffer.size()));
    Require(JxlDecoderProcessInput(decoder) == JXL_DEC_FULL_IMAGE, "JxlDecoder");
    return buffer;
  }

 private:
  int effort_;
  JxlThreadParallelRunnerPtr runner_;
};

}  // namespace

std::unique_ptr<Codec> MakeJxl(int effort, int threads) {
  return std::make_unique<JxlCodec>(effort, threads);
}

}  // namespace splaypix::bench
