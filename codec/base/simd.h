#pragma once

namespace splaypix::core {

// The name of the instruction set that the kernels run on here, such as "AVX2".
const char* InstructionSet();

}  // namespace splaypix::core
