#include "codec/classic/coders.h"

#include "codec/classic/coder_entry.h"

namespace splaypix::core {
namespace {

// By the numbers of `Coder`.
constexpr std::array kEntries = {
    &kSplayCoder, &kSplayArithCoder, &kVitterCoder,   &kArithCoder,    &kSplayOrderedCoder,
    &kMtfCoder,   &kMtfWordsCoder,   &kIntervalCoder, &kVerhoeffCoder, &kHuffmanCoder};

const CoderEntry& EntryOf(Coder coder) { return *kEntries.at(static_cast<size_t>(coder)); }

}  // namespace

Coder ParseCoder(std::string_view name) {
  std::string known;
  for (size_t number = 0; number < kEntries.size(); ++number) {
    if (kEntries[number]->name == name) return static_cast<Coder>(number);
    known.append(number == 0 ? "" : ", ").append(kEntries[number]->name);
  }
  throw Error(Fault::kInvalidArgument, "there is no such coder; the coders are " + known);
}

std::string_view CoderName(Coder coder) { return EntryOf(coder).name; }

std::vector<std::string> CoderNames() {
  std::vector<std::string> names;
  names.reserve(kEntries.size());
  for (const CoderEntry* entry : kEntries) names.emplace_back(entry->name);
  return names;
}

bool IsAdaptive(Coder coder) { return EntryOf(coder).takes_states; }

void CheckCoderOptions(const CoderOptions& options) {
  if (options.states < 1 || options.states > kMaxStates) {
    throw Error(Fault::kInvalidArgument, "the number of states must be from 1 to 256");
  }
  if (options.list.move_every == 0) {
    throw Error(Fault::kInvalidArgument, "the uses between moves must be at least 1");
  }
  const CoderEntry& entry = EntryOf(options.coder);
  const auto refuse_if = [&](bool refused, const char* option) {
    if (!refused) return;
    throw Error(Fault::kInvalidArgument,
                std::string("the coder ").append(entry.name).append(" takes no ").append(option));
  };
  refuse_if(!entry.takes_states && options.states != 1, "states, as it is not adaptive");
  refuse_if(!entry.takes_positions && options.positions != PositionCode::kGamma, "position code");
  refuse_if(!entry.takes_list && options.list != ListRule{}, "cache or rule for moves");
  refuse_if(!entry.takes_key && !options.key.empty(), "key");
}

std::string DescribeCoderOptions(const CoderOptions& options) {
  std::string text(CoderName(options.coder));
  const auto add = [&](const char* before, uint32_t number, const char* after) {
    text.append(before).append(std::to_string(number)).append(after);
  };
  if (options.states != 1) add(", ", options.states, " states");
  if (options.positions != PositionCode::kGamma) {
    text.append(", ").append(kPositionCodeNames.at(static_cast<size_t>(options.positions)));
    text.append(" positions");
  }
  if (options.list.cache != 0) add(", cache of ", options.list.cache, "");
  if (options.list.move_every != 1) add(", move every ", options.list.move_every, " uses");
  if (options.list.move_ahead != 0) add(", move ahead ", options.list.move_ahead, "");
  return text;
}

void AppendCoderOptions(Bytes& out, const CoderOptions& options) {
  const CoderEntry& entry = EntryOf(options.coder);
  out.push_back(static_cast<uint8_t>(options.coder));
  if (entry.takes_states) out.push_back(static_cast<uint8_t>(options.states - 1));
  if (entry.takes_positions) out.push_back(static_cast<uint8_t>(options.positions));
  if (!entry.takes_list) return;
  AppendVarint(out, options.list.cache);
  AppendVarint(out, options.list.move_every - 1);
  AppendVarint(out, options.list.move_ahead);
}

CoderOptions ReadCoderOptions(ByteReader& in) {
  const auto choice_among = [&](size_t count) {
    const uint8_t number = in.Byte();
    if (number < count) return number;
    throw Error(Fault::kUnsupported,
                "it uses an unknown coder, and was written by a newer version");
  };
  CoderOptions options{.coder = static_cast<Coder>(choice_among(kEntries.size()))};
  const CoderEntry& entry = EntryOf(options.coder);
  if (entry.takes_states) options.states = in.Byte() + 1;
  if (entry.takes_positions) {
    options.positions = static_cast<PositionCode>(choice_among(kPositionCodeNames.size()));
  }
  if (entry.takes_list) {
    options.list.cache = static_cast<uint32_t>(in.Varint(UINT32_MAX));
    options.list.move_every = static_cast<uint32_t>(in.Varint(UINT32_MAX - 1) + 1);
    options.list.move_ahead = static_cast<uint32_t>(in.Varint(UINT32_MAX));
  }
  return options;
}

CodedLetters EncodeLetters(ByteSpan letters, const CoderOptions& options) {
  CheckCoderOptions(options);
  if (letters.size() > kMaxLetters) {
    throw Error(Fault::kLimit, "it is larger than 1 GiB, the most that these coders take");
  }
  return EntryOf(options.coder).encode(letters, options);
}

Bytes DecodeLetters(ByteSpan data, size_t count, const CoderOptions& options) {
  CheckCoderOptions(options);
  if (count > kMaxLetters) ThrowDamaged("the stored size is out of range");
  return EntryOf(options.coder).decode(data, count, options);
}

}  // namespace splaypix::core
