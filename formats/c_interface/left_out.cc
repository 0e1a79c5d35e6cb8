// The small decoder links these before splaypix_core, so the linker takes none of the real ones.
#include "codec/base/left_out.h"

#include "codec/classic/classic_image.h"
#include "codec/photo/entropy/arithmetic_letters.h"

namespace splaypix::core {

ByteSpan PhotoModel2() { ThrowMaxLeftOut(); }

std::unique_ptr<EntropyEncoder> MakeArithmeticEncoder(const PhotoModel&, int) { ThrowMaxLeftOut(); }

std::unique_ptr<EntropyStage> MakeArithmeticDecoder(const PhotoModel&, int, ByteSpan) {
  ThrowMaxLeftOut();
}

void DecodeClassicBlock(ByteSpan, PixelView) { throw LeftOut("the papers' coders"); }

std::string DescribeClassicBlock(ByteSpan) { throw LeftOut("the papers' coders"); }

}  // namespace splaypix::core
