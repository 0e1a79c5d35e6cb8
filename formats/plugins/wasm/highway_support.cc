// What Highway's headers need of its library, which Debian does not build for WebAssembly.
#include <hwy/base.h>

namespace hwy {

void Abort(const char* /*file*/, int /*line*/, const char* /*format*/, ...) { __builtin_trap(); }

}  // namespace hwy
