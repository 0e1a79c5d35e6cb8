#include "tools/spz/bytes_command.h"

#include <cmath>
#include <iomanip>
#include <optional>
#include <sstream>

#include "codec/base/workers.h"
#include "codec/entropy/huffman_code.h"
#include "formats/byte_files/byte_file.h"
#include "tools/spz/batch.h"
#include "tools/spz/console.h"
#include "tools/spz/input_file.h"
#include "tools/spz/output_file.h"

namespace splaypix::command {
namespace {

// The bits that a code with a fixed probability for each letter cannot do without.
double SelfEntropy(core::ByteSpan content) {
  double bits = 0;
  for (const double count : core::CountBytes(content)) {
    if (count > 0) bits += count * std::log2(static_cast<double>(content.size()) / count);
  }
  return bits;
}

std::string BitsPerByte(uint64_t bits, size_t bytes) {
  if (bytes == 0) return "-";
  std::ostringstream text;
  text << std::fixed << std::setprecision(3)
       << static_cast<double>(bits) / static_cast<double>(bytes);
  return text.str();
}

std::string ResultAsJson(const core::CoderOptions& coding, uint64_t bits, size_t bytes) {
  std::ostringstream text;
  text << R"({"bits": )" << bits << R"(, "coder": ")" << CoderName(coding.coder)
       << R"(", "states": )" << coding.states << R"(, "source_bytes": )" << bytes << "}";
  return text.str();
}

// Every coder, those that are adaptive with the states that were asked for.
void Compare(core::ByteSpan content, const Options& options) {
  std::vector<core::CoderOptions> codings;
  for (const std::string& name : core::CoderNames()) {
    const core::Coder coder = core::ParseCoder(name);
    codings.push_back(
        {.coder = coder, .states = IsAdaptive(coder) ? options.bytes.coding.states : 1});
  }
  std::vector<uint64_t> bits(codings.size());
  core::Workers(options.threads).ForEach(codings.size(), [&](size_t i) {
    bits[i] = EncodeLetters(content, codings[i]).bits;
  });

  std::ostringstream text;
  if (options.json) {
    for (size_t i = 0; i < codings.size(); ++i) {
      text << (i == 0 ? "[" : ",\n ") << ResultAsJson(codings[i], bits[i], content.size());
    }
    text << "]\n";
  } else {
    const auto row = [&](const std::string& label, const auto& total, const std::string& per_byte) {
      text << std::left << std::setw(26) << label << std::right << std::setw(12) << total
           << std::setw(13) << per_byte << "\n";
    };
    row("coder", "bits", "bits a byte");
    for (size_t i = 0; i < codings.size(); ++i) {
      row(DescribeCoderOptions(codings[i]), bits[i], BitsPerByte(bits[i], content.size()));
    }
    const auto entropy = static_cast<uint64_t>(std::ceil(SelfEntropy(content)));
    row("(self-entropy)", entropy, BitsPerByte(entropy, content.size()));
  }
  WriteStandardOutput(text.str());
}

void Run(const Options& options) {
  const std::string& path = options.inputs.front();
  const core::CoderOptions& coding = options.bytes.coding;
  const InputFile input(path);
  const size_t size = input.bytes().size();
  if (options.bytes.compare) return Compare(input.bytes(), options);

  ProtectFromOverwriting(path == kStandardStream ? "/dev/stdin" : path);
  std::optional<OutputFile> output;
  if (!options.output.empty()) output.emplace(options.output, options.force, input);
  const auto save = [&](core::ByteSpan bytes) {
    if (!output) return;
    output->Write(bytes);
    output->Commit();
  };

  std::string report;
  if (options.bytes.decode) {
    const core::Bytes content = core::ReadByteFile(input.bytes(), coding.key);
    save(content);
    report = options.json ? R"({"source_bytes": )" + std::to_string(content.size()) + "}"
                          : Counted(content.size(), "byte") + (output ? " restored" : " intact");
  } else {
    const core::ByteFile file = WriteByteFile(input.bytes(), coding);
    save(file.bytes);
    report = options.json ? ResultAsJson(coding, file.coded_bits, size)
                          : DescribeCoderOptions(coding) + ": " + Counted(size, "byte") + " in " +
                                Counted(file.coded_bits, "bit") + " (" +
                                BitsPerByte(file.coded_bits, size) + " a byte)";
  }
  if (options.json || !output) {
    WriteStandardOutput(report + "\n");
  } else {
    Console(options.quiet).Close(report);
  }
}

}  // namespace

int RunBytes(const Options& options) {
  if (options.inputs.size() != 1) throw UsageError("spz bytes takes one file");
  if (options.json && options.output == kStandardStream) {
    throw UsageError("--json and the output cannot share standard output");
  }
  const BytesOptions& bytes = options.bytes;
  if (bytes.compare && (bytes.decode || !options.output.empty() ||
                        bytes.coding != core::CoderOptions{.states = bytes.coding.states})) {
    throw UsageError("--compare goes only with --states and --json");
  }
  try {
    Run(options);
    return 0;
  } catch (const std::exception& failure) {
    Job job;
    job.input = options.inputs.front();
    Console(false).Error(job.InputName(), Explain(failure));
    return kExitFailure;
  }
}

}  // namespace splaypix::command
