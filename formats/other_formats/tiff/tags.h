// The numbers that TIFF 6.0 and its supplements give to tags, types and compressions.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace splaypix::core::tiff {

enum Tag : uint16_t {
  kSubfileType = 254,
  kWidth = 256,
  kLength = 257,
  kBitsPerSample = 258,
  kCompression = 259,
  kPhotometric = 262,
  kFillOrder = 266,
  kDocumentName = 269,
  kDescription = 270,
  kMake = 271,
  kStripOffsets = 273,
  kOrientation = 274,
  kSamplesPerPixel = 277,
  kRowsPerStrip = 278,
  kStripByteCounts = 279,
  kXResolution = 282,
  kYResolution = 283,
  kPlanarConfiguration = 284,
  kFreeOffsets = 288,
  kFreeByteCounts = 289,
  kT4Options = 292,
  kT6Options = 293,
  kResolutionUnit = 296,
  kSoftware = 305,
  kArtist = 315,
  kPredictor = 317,
  kColourMap = 320,
  kTileWidth = 322,
  kTileLength = 323,
  kTileOffsets = 324,
  kTileByteCounts = 325,
  kSubDirectories = 330,
  kInkSet = 332,
  kExtraSamples = 338,
  kSampleFormat = 339,
  kGlobalParameters = 400,
  kYCbCrCoefficients = 529,
  kYCbCrSubsampling = 530,
  kReferenceBlackWhite = 532,
  kXmp = 700,
  kFirstPrivateTag = 32768,
  kImageDepth = 32997,
  kCopyright = 33432,
  kMetaMorphPlanes = 33629,
  kIptc = 33723,
  kModelTiepoint = 33922,
  kModelTransformation = 34264,
  kPhotoshop = 34377,
  kExif = 34665,
  kIccProfile = 34675,
  kGps = 34853,
  kMakerNote = 37500,
  kInteroperability = 40965,
  kNoData = 42113,
  kLercParameters = 50674,
  kDngVersion = 50706,
  kImageJByteCounts = 50838,
  kImageJMetadata = 50839,
};

// The tags that say what the samples are and mean.
inline constexpr std::array kSampleTags = {kWidth,
                                           kLength,
                                           kBitsPerSample,
                                           kPhotometric,
                                           kSamplesPerPixel,
                                           kColourMap,
                                           kInkSet,
                                           kExtraSamples,
                                           kSampleFormat,
                                           kYCbCrCoefficients,
                                           kYCbCrSubsampling,
                                           kReferenceBlackWhite};
// Those that say how they are cut up and compressed.
inline constexpr std::array kStorageTags = {
    kCompression, kFillOrder, kRowsPerStrip, kPlanarConfiguration, kT4Options,
    kT6Options,   kPredictor, kTileWidth,    kTileLength,          kLercParameters};
// Those that say where things lie in one particular file.
inline constexpr std::array kPlaceTags = {kStripOffsets,   kStripByteCounts, kTileOffsets,
                                          kTileByteCounts, kSubDirectories,  kFreeOffsets,
                                          kFreeByteCounts};

template <typename List>
bool IsAmong(uint64_t number, const List& list) {
  return std::ranges::find(list, number) != list.end();
}

enum Type : uint16_t {
  kByte = 1,
  kAscii = 2,
  kShort = 3,
  kLong = 4,
  kRational = 5,
  kUndefined = 7,
  kSignedRational = 10,
  kDouble = 12,
  kIfd = 13,
  kLong8 = 16,
  kIfd8 = 18,
};

enum Compression : uint16_t {
  kUncompressed = 1,
  kCcittRle = 2,
  kGroup3 = 3,
  kGroup4 = 4,
  kLzw = 5,
  kDeflate = 8,
  kCcittRleInWords = 32771,
  kPackBits = 32773,
  kOldDeflate = 32946,
  kLzma = 34925,
  kZstd = 50000,
};

enum Photometric : uint16_t {
  kMinIsWhite = 0,
  kMinIsBlack = 1,
  kRgb = 2,
  kPalette = 3,
  kMask = 4,
  kSeparated = 5,
  kYCbCr = 6,
  kCieLab = 8,
};

enum Predictor : uint16_t { kNoPredictor = 1, kHorizontal = 2, kFloatingPoint = 3 };

}  // namespace splaypix::core::tiff
