// Owners, permissions and extended attributes: an output is never open to more people than its
// source.
#pragma once

#include <sys/stat.h>

#include "tools/spz/plan.h"

namespace splaypix::command {

// Gives the open file or folder `to` the attributes of `from`, with the permissions `mode`, or
// fewer where its group or access list cannot be the same. Returns whether every extended attribute
// was copied.
bool CopyAttributes(int from, int to, mode_t mode);

// Whether `copy` has all the extended attributes that CopyAttributes() would give it.
bool HasAttributesOf(int source, int copy);

// Creates the folders above a job's output. One that mirrors a folder of the input gets that one's
// permissions. One that is there already is left alone, even if it lets more people in; the
// result is the permissions that the output may then have.
mode_t PrepareFolders(const Job& job);

}  // namespace splaypix::command
