// The only file that includes CLI11, which is slow to compile.
#include "tools/spz/command_line.h"

#include <CLI/CLI.hpp>
#include <array>
#include <charconv>

#include "codec/base/simd.h"
#include "tools/spz/console.h"

namespace splaypix::command {
namespace {

constexpr const char* kExamples = R"(Examples:
  spz encode photo.png                  writes photo.spz
  spz decode photo.spz -o copy.png
  spz encode -r pictures -o packed/     a whole tree, mirrored

"spz encode --help" lists a subcommand's options; "man spz" says more.
Exit status: 0 on success, 1 where a file failed, 2 on wrong usage.)";

constexpr const char* kEncodeExamples = R"(Examples:
  spz encode *.png                      writes name.spz beside each
  spz encode -r pictures -o packed/     a whole tree, mirrored
  spz encode -r --remove-source scans   deletes each original once its copy is proven
  spz encode --exact signed.png         decoding then gives the very same bytes
  spz encode --level max a.spz -o b.spz recodes, and keeps everything
  pngtopam a.png | spz encode - -o a.spz)";

constexpr const char* kDecodeExamples = R"(Examples:
  spz decode photo.spz                  gives the source's format back
  spz decode photo.spz -o photo.ppm     the extension names the format
  spz decode map.spz --region 4000,2000,800,600 -o part.png
  spz decode --salvage damaged.spz)";

constexpr const char* kBytesExamples = R"(Examples:
  spz bytes --compare book.txt          a table of all the coders
  spz bytes --coder splay --states 64 book.txt -o book.spb
  spz bytes --decode book.spb -o copy.txt)";

// Decimal digits only: CLI11 would read 010 as 8, and -1 as a huge number.
uint64_t ParseNumber(std::string_view text, uint64_t least, uint64_t most,
                     const std::string& name) {
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || value < least || value > most) {
    throw UsageError(name + " takes a whole number from " + std::to_string(least) + " to " +
                     std::to_string(most) + ", not \"" + std::string(text) + "\"");
  }
  return value;
}

core::Rect ParseRegion(const std::string& text) {
  if (std::count(text.begin(), text.end(), ',') != 3) {
    throw UsageError("--region takes X,Y,WIDTH,HEIGHT, as in 0,0,640,480");
  }
  std::array<uint32_t, 4> numbers{};
  for (size_t i = 0, at = 0; i < numbers.size(); ++i) {
    const size_t end = text.find(',', at);
    numbers[i] = ParseNumber(text.substr(at, end - at), i < 2 ? 0 : 1, INT32_MAX, "--region");
    at = end + 1;
  }
  return {numbers[0], numbers[1], numbers[2], numbers[3]};
}

// CLI11 gives some words a meaning of its own: it splits [a,b] into a list, ends the subcommand at
// ++ and at a -- that follows an input, and takes the word after --output= as the value. NULs,
// which no word of a command line can hold, hide these from it until Unshield() takes them off.
constexpr std::string_view kEndOfOptions("\0\0", 2);

std::vector<std::string> ShieldedWordsInReverse(int argc, const char* const* argv) {
  std::vector<std::string> words;
  bool options_ended = false;
  for (int i = 1; i < argc; ++i) {
    std::string& word = words.emplace_back(argv[i]);
    if (options_ended || word == "++") {
      word.insert(word.begin(), '\0');
    } else if (word == "--") {
      word = kEndOfOptions;
      options_ended = true;
    } else if (word.ends_with(']') || word.ends_with('=')) {
      word += '\0';
    }
  }
  std::reverse(words.begin(), words.end());
  return words;
}

std::string Unshield(std::string word) {
  std::erase(word, '\0');
  return word;
}

using Setter = std::function<void(const std::string&)>;

CLI::Option* AddValue(CLI::App& app, const std::string& name, const std::string& placeholder,
                      const std::string& help, const Setter& set) {
  const Setter unshielded = [set](const std::string& word) { set(Unshield(word)); };
  return app.add_option_function(name, unshielded, help)->type_name(placeholder);
}

template <typename Number>
CLI::Option* AddNumber(CLI::App& app, const std::string& name, Number& number, uint64_t least,
                       uint64_t most, const std::string& help) {
  return AddValue(app, name, "N", help, [=, &number](const std::string& text) {
    number = static_cast<Number>(ParseNumber(text, least, most, name));
  });
}

std::string Joined(const std::vector<std::string>& words, const char* separator) {
  std::string joined;
  for (const std::string& word : words) joined.append(joined.empty() ? "" : separator).append(word);
  return joined;
}

// `names` are in the order of the enumeration's numbers.
template <typename Enum, typename Holder>
CLI::Option* AddChoice(CLI::App& app, const std::string& name, Holder& choice,
                       const std::vector<std::string>& names, const std::string& help) {
  return AddValue(app, name, Joined(names, "|"), help, [=, &choice](const std::string& text) {
    const auto found = std::find(names.begin(), names.end(), text);
    if (found == names.end()) {
      throw UsageError(name + " takes one of " + Joined(names, ", ") + ", not \"" + text + "\"");
    }
    choice = static_cast<Enum>(found - names.begin());
  });
}

void AddCommonOptions(CLI::App& app, Options& options) {
  const char* group = "Common options";
  app.add_flag("-r,--recursive", options.recursive, "Take the images in folders")->group(group);
  app.add_flag("-f,--force", options.force, "Overwrite existing outputs, or write to a terminal")
      ->group(group);
  app.add_flag("-q,--quiet", options.quiet, "Print only warnings and errors")->group(group);
  AddNumber(app, "--threads", options.threads, 0, 1024, "Default: 0, one for each processor")
      ->group(group);
  AddNumber(app, "--max-pixels", options.limits.max_pixels, 1, UINT64_MAX,
            "Refuse larger files. Default: " + std::to_string(core::Limits().max_pixels))
      ->group(group);
}

CLI::App& AddAction(CLI::App& app, Options& options, Action action, const std::string& name,
                    const std::string& help) {
  CLI::App& command = *app.add_subcommand(name, help)->group("Subcommands")->footer("");
  command.parse_complete_callback([&options, action] { options.action = action; });
  command.add_option("INPUT", options.inputs, "Files or folders; - is standard input")
      ->required()
      ->type_name("");
  AddCommonOptions(command, options);
  return command;
}

void AddOutput(CLI::App& command, Options& options) {
  AddValue(command, "-o,--output", "FILE|DIR/|-", "Default: beside each input",
           [&options](const std::string& path) {
             if (path.empty()) throw UsageError("the output's name is empty");
             options.output = path;
           });
}

// The flags for archives and folders. The help has them in a list of their own, above the examples.
struct BatchFlag {
  const char* name;
  bool* value;
  const char* help;
};

void AddBatchFlags(CLI::App& command, Options& options, std::vector<BatchFlag> flags,
                   const char* examples) {
  constexpr size_t kHelpColumn = 30;
  flags.push_back({"--skip-existing", &options.skip_existing, "Go on with a run that was stopped"});
  flags.push_back({"--dry-run", &options.dry_run, "Say what would happen, and change nothing"});
  std::string footer = "For archives and folders:\n";
  for (const BatchFlag& flag : flags) {
    command.add_flag(flag.name, *flag.value)->group("");
    std::string line = std::string("    ") + flag.name;
    line.resize(kHelpColumn, ' ');
    footer += line + flag.help + "\n";
  }
  command.footer(footer + "\n" + examples);
}

CLI::Option* AddStates(CLI::App& app, core::CoderOptions& coding) {
  return AddNumber(app, "--states", coding.states, 1, core::kMaxStates, "Markov states");
}

void AddListOptions(CLI::App& app, core::CoderOptions& coding) {
  const std::vector<std::string> codes(core::kPositionCodeNames.begin(),
                                       core::kPositionCodeNames.end());
  AddChoice<core::PositionCode>(app, "--positions", coding.positions, codes,
                                "mtf, mtf-words, interval: the code for positions");
  AddNumber(app, "--cache", coding.list.cache, 1, UINT32_MAX,
            "mtf, mtf-words: keep only N items in the list");
  AddNumber(app, "--move-every", coding.list.move_every, 1, UINT32_MAX,
            "mtf, mtf-words: move an item only at every Nth use");
  AddNumber(app, "--move-ahead", coding.list.move_ahead, 1, UINT32_MAX,
            "mtf, mtf-words: move by N places only; 1 is transposition");
}

CLI::Option* AddCoder(CLI::App& app, const std::string& name, core::CoderOptions& coding) {
  return AddChoice<core::Coder>(app, name, coding.coder, core::CoderNames(),
                                "One of: " + Joined(core::CoderNames(), ", "))
      ->type_name("CODER");
}

// Returns the --classic option.
CLI::Option* AddEncode(CLI::App& app, Options& options, core::ClassicOptions& classic) {
  CLI::App& encode =
      AddAction(app, options, Action::kEncode, "encode",
                "Convert PNG, TIFF, Netpbm, JPEG, BMP, TGA or GIF to .spz, or recode .spz");
  AddBatchFlags(
      encode, options,
      {{"--exact", &options.exact, "Let decoding give the source back byte for byte"},
       {"--if-smaller", &options.if_smaller, "Keep the source where the result is no smaller"}},
      kEncodeExamples);
  AddOutput(encode, options);
  CLI::Option* level = AddChoice<core::Level>(
                           encode, "--level", options.level, {"fast", "default", "max", "tuned"},
                           "How much time to spend on making the file small. tuned fits the model "
                           "to the image: much slower to encode, as fast to decode as default")
                           ->type_name("fast|default|tuned|max");
  encode.add_flag("--strip", options.strip, "Drop metadata; keep palette, transparency and frames");
  AddNumber(encode, "--near", options.near, 0, 65535,
            "Lossy: let colour samples change by up to N");
  encode.add_flag("--verify", options.verify, "Read each output back and compare it");
  encode.add_flag("--remove-source", options.remove_source,
                  "Verify, then delete the source if nothing of it is lost");

  const char* group = "The papers' pipeline, for study";
  CLI::Option* coder = AddCoder(encode, "--classic", classic.coding)->excludes(level)->group(group);
  for (CLI::Option* detail :
       {AddStates(encode, classic.coding),
        AddChoice<core::ClassicCurve>(encode, "--curve", classic.curve, {"hilbert", "raster"},
                                      "The order of pixels"),
        AddChoice<core::ClassicPlanes>(encode, "--planes", classic.planes, {"rgb", "yuv"},
                                       "The colour planes")}) {
    detail->needs(coder)->group(group);
  }
  return coder;
}

void AddDecode(CLI::App& app, Options& options) {
  CLI::App& decode = AddAction(app, options, Action::kDecode, "decode",
                               "Convert .spz to PNG, TIFF or Netpbm, or to its exact source");
  AddBatchFlags(decode, options, {}, kDecodeExamples);
  AddOutput(decode, options);
  AddChoice<OutputFormat>(decode, "--format", options.format, OutputFormatNames(),
                          "Default: the output's extension, or else the source's format");
  decode.add_flag("--small", options.small_png, "Take much longer, to write a smaller PNG");
  AddValue(decode, "--region", "X,Y,W,H", "Decode only this rectangle",
           [&options](const std::string& text) { options.region = ParseRegion(text); });
  AddNumber(decode, "--image", options.image, 1, UINT32_MAX, "Decode only the Nth of its images");
  decode.add_flag("--salvage", options.salvage, "Recover what is intact in a damaged file");
}

void AddBytes(CLI::App& app, Options& options) {
  CLI::App& bytes = AddAction(app, options, Action::kBytes, "bytes",
                              "Compress any file with a coder of the papers, for study");
  bytes.footer(kBytesExamples);
  bytes.get_option("INPUT")->description("One file; - is standard input");
  for (const char* for_images : {"--recursive", "--max-pixels"}) {
    bytes.get_option(for_images)->description("Has no effect here");
  }
  AddOutput(bytes, options);
  bytes.get_option("--output")->type_name("FILE|-")->description("Without it, only measure");
  core::CoderOptions& coding = options.bytes.coding;
  AddCoder(bytes, "--coder", coding);
  AddStates(bytes, coding);
  AddListOptions(bytes, coding);
  AddValue(bytes, "--scramble", "KEY",
           "splay, splay-arith: start from a keyed tree. This is NOT secure encryption",
           [&coding](const std::string& key) {
             if (key.empty()) throw UsageError("the key is empty");
             coding.key = key;
           });
  bytes.add_flag("--decode", options.bytes.decode, "Restore a file, which names its own coder");
  bytes.add_flag("--json", options.json, "Print the coded bits, without framing, as JSON");
  bytes.add_flag("--compare", options.bytes.compare, "Measure every coder");
}

}  // namespace

std::optional<Options> ParseCommandLine(int argc, const char* const* argv) {
  Options options;
  core::ClassicOptions classic;
  CLI::App app("Converts images to and from Splaypix (.spz), a lossless format.", "spz");
  app.require_subcommand(0, 1);
  app.allow_windows_style_options(false);          // A path may start with a slash there too.
  app.option_defaults()->disable_flag_override();  // no --force=false
  app.footer(kExamples);
  bool wants_version = false;
  app.add_flag("-V,--version", wants_version, "Print the version and the instruction set in use");
  AddCommonOptions(app, options);
  const CLI::Option* classic_coder = AddEncode(app, options, classic);
  AddDecode(app, options);
  AddAction(app, options, Action::kInfo, "info", "Describe .spz files without decoding them")
      .add_flag("--json", options.json, "Print a JSON array, with an object for each file");
  AddAction(app, options, Action::kVerify, "verify", "Decode .spz files and test their checksums");
  AddBytes(app, options);

  try {
    app.parse(ShieldedWordsInReverse(argc, argv));
    std::erase(options.inputs, kEndOfOptions);
    for (std::string& input : options.inputs) input = Unshield(input);
    core::CheckCoderOptions(options.bytes.coding);
    if (classic_coder->count() > 0) {
      core::CheckCoderOptions(classic.coding);
      options.classic = classic;
    }
  } catch (const CLI::CallForHelp&) {
    WriteStandardOutput(app.help());
    return std::nullopt;
  } catch (const std::runtime_error& error) {
    throw UsageError(error.what());
  }
  if (wants_version) {
    WriteStandardOutput(std::string("spz " SPLAYPIX_VERSION " (") + core::InstructionSet() + ")\n");
    return std::nullopt;
  }
  if (app.get_subcommands().empty()) {
    throw UsageError("name a subcommand, as in \"spz encode photo.png\"");
  }
  if (options.inputs.empty()) throw UsageError("INPUT is required");
  return options;
}

}  // namespace splaypix::command
