// Samples to ImageMagick's pixels and back. Those always have 16 bits, keep a grey three times,
// black among the indexes, and alpha as its opposite.
#include "coder.h"

enum { kFull = 65535, kMostChannels = 5 };

// Lab's a and b are signed in a file, and centred in ImageMagick. Its TIFF coder flips this bit
// too.
enum { kSignBit = 0x8000 };

static uint32_t ColourCount(Layout layout) {
  return layout.model == SPLAYPIX_MODEL_GREY ? 1 : layout.model == SPLAYPIX_MODEL_CMYK ? 4 : 3;
}

uint32_t ChannelCount(Layout layout) { return ColourCount(layout) + layout.alpha; }

static Quantum ToQuantum(uint32_t sample, uint32_t maxval) {
  if (maxval == 255) return (Quantum)(257 * sample);
  return (Quantum)(maxval == kFull ? sample : (sample * kFull + maxval / 2) / maxval);
}

static uint32_t ToSample(Quantum quantum, uint32_t maxval) {
  return (quantum * maxval + kFull / 2) / kFull;
}

// A pixel's channels in the order of the layout. Alpha follows, whether or not the layout has it.
static void Unpack(const Image* image, const PixelPacket* pixel, IndexPacket black, Layout layout,
                   Quantum channels[kMostChannels]) {
  const Quantum flip = layout.model == SPLAYPIX_MODEL_LAB ? kSignBit : 0;
  channels[0] = pixel->red;
  channels[1] = pixel->green ^ flip;
  channels[2] = pixel->blue ^ flip;
  channels[3] = black;
  channels[ColourCount(layout)] = image->matte ? kFull - pixel->opacity : kFull;
}

MemoryInfo* AcquireSamples(const Job* job, const Image* image, Layout layout, size_t* size) {
  const size_t row_size = image->columns * ChannelCount(layout) * (layout.maxval > 255 ? 2 : 1);
  MemoryInfo* samples = AcquireVirtualMemory(image->rows, row_size);
  if (!samples) Report(job, ResourceLimitError, "MemoryAllocationFailed");
  *size = image->rows * row_size;
  return samples;
}

bool ImportSamples(const Job* job, Image* image, Layout layout, const void* samples) {
  const uint32_t colours = ColourCount(layout), count = ChannelCount(layout);
  const Quantum flip = layout.model == SPLAYPIX_MODEL_LAB ? kSignBit : 0;
  const uint8_t* bytes = samples;
  const uint16_t* words = samples;
  for (size_t y = 0; y < image->rows; ++y) {
    PixelPacket* row =
        QueueAuthenticPixels(image, 0, (ssize_t)y, image->columns, 1, job->exception);
    if (!row) return false;
    IndexPacket* blacks = GetAuthenticIndexQueue(image);
    for (size_t x = 0; x < image->columns; ++x) {
      Quantum channels[kMostChannels] = {0};
      for (uint32_t c = 0; c < count; ++c) {
        channels[c] = ToQuantum(layout.maxval > 255 ? *words++ : *bytes++, layout.maxval);
      }
      row[x].red = channels[0];
      row[x].green = colours == 1 ? channels[0] : channels[1] ^ flip;
      row[x].blue = colours == 1 ? channels[0] : channels[2] ^ flip;
      row[x].opacity = layout.alpha ? kFull - channels[colours] : OpaqueOpacity;
      if (colours == 4) blacks[x] = channels[3];
    }
    if (!SyncAuthenticPixels(image, job->exception)) return false;
  }
  return true;
}

bool ExportSamples(const Job* job, const Image* image, Layout layout, void* samples) {
  const uint32_t count = ChannelCount(layout);
  uint8_t* bytes = samples;
  uint16_t* words = samples;
  for (size_t y = 0; y < image->rows; ++y) {
    const PixelPacket* row =
        GetVirtualPixels(image, 0, (ssize_t)y, image->columns, 1, job->exception);
    if (!row) return false;
    const IndexPacket* blacks = GetVirtualIndexQueue(image);
    for (size_t x = 0; x < image->columns; ++x) {
      Quantum channels[kMostChannels];
      Unpack(image, &row[x], blacks ? blacks[x] : 0, layout, channels);
      for (uint32_t c = 0; c < count; ++c) {
        const uint32_t sample = ToSample(channels[c], layout.maxval);
        if (layout.maxval > 255) {
          *words++ = (uint16_t)sample;
        } else {
          *bytes++ = (uint8_t)sample;
        }
      }
    }
  }
  return true;
}

// SPLAYPIX_MODEL_NONE for a colour space that a file cannot name.
static splaypix_colour_model ModelOf(ColorspaceType colorspace) {
  switch (colorspace) {
    case GRAYColorspace:
    case LinearGRAYColorspace:
    case Rec601LumaColorspace:
    case Rec709LumaColorspace:
      return SPLAYPIX_MODEL_GREY;
    case UndefinedColorspace:
    case sRGBColorspace:
    case RGBColorspace:
    case scRGBColorspace:
    case TransparentColorspace:
      return SPLAYPIX_MODEL_RGB;
    case CMYKColorspace:
      return SPLAYPIX_MODEL_CMYK;
    case LabColorspace:
      return SPLAYPIX_MODEL_LAB;
    default:
      return SPLAYPIX_MODEL_NONE;
  }
}

// An image keeps its depth and its colour space through operations that outgrow them, so both are
// held against the pixels. Only to 8 bits is it rounded, as by all of ImageMagick's coders.
bool FindLayout(const Job* job, const Image* image, Layout* layout) {
  const size_t depth = image->depth >= 1 && image->depth <= 16 ? image->depth : 16;
  const Layout claimed = {ModelOf(image->colorspace), image->matte, (1U << depth) - 1};
  if (claimed.model == SPLAYPIX_MODEL_NONE) {
    return Report(job, CoderError,
                  "SPZ holds grey, RGB, CMYK and Lab; convert to one of them with -colorspace");
  }
  *layout = claimed;
  const bool is_grey = claimed.model == SPLAYPIX_MODEL_GREY, is_odd = depth % 8 != 0;
  for (size_t y = 0; y < image->rows && (is_grey || is_odd); ++y) {
    const PixelPacket* row =
        GetVirtualPixels(image, 0, (ssize_t)y, image->columns, 1, job->exception);
    if (!row) return false;
    const IndexPacket* blacks = GetVirtualIndexQueue(image);
    for (size_t x = 0; x < image->columns; ++x) {
      if (is_grey && (row[x].red != row[x].green || row[x].red != row[x].blue)) {
        layout->model = SPLAYPIX_MODEL_RGB;
      }
      Quantum channels[kMostChannels];
      Unpack(image, &row[x], blacks ? blacks[x] : 0, *layout, channels);
      for (uint32_t c = 0; is_odd && c < ChannelCount(*layout); ++c) {
        if (ToQuantum(ToSample(channels[c], claimed.maxval), claimed.maxval) != channels[c]) {
          layout->maxval = depth < 8 ? 255 : kFull;
        }
      }
    }
  }
  return true;
}
