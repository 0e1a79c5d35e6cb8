// Owners, permissions and extended attributes: an output is never open to more people than its
// source.
#pragma once

#include <filesystem>

#include "tools/spz/plan.h"
#include "tools/spz/system/files.h"

namespace splaypix::command {

// Gives the open file or folder `to` the attributes of `from`, with the permissions `mode`, or
// fewer where its group or access list cannot be the same. Returns whether every extended attribute
// was copied.
bool CopyAttributes(int from, int to, Permissions mode);

// Whether `copy` has all the extended attributes that CopyAttributes() would give it.
bool HasAttributesOf(int source, int copy);

// Creates `folder` with the permissions of `source`, unless it is there already. Returns the
// permissions that a file in it may have, to be open to no more people than one in `source`.
Permissions MirrorFolder(const std::filesystem::path& source, const std::filesystem::path& folder);

// Creates the folders above a job's output. One that mirrors a folder of the input gets that one's
// permissions. One that is there already is left alone, even if it lets more people in; the
// result is the permissions that the output may then have.
Permissions PrepareFolders(const Job& job);

}  // namespace splaypix::command
