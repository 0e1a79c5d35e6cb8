// Here a file's access list alone says who may open it, whatever its folder. Its named streams
// are what extended attributes are elsewhere; they are not copied.
#include "tools/spz/attributes.h"

#include <filesystem>
#include <vector>

#include "tools/spz/descriptor.h"
#include "tools/spz/system/paths.h"
#include "tools/spz/system/windows/win32.h"

namespace splaypix::command {
namespace {

namespace fs = std::filesystem;

// Some file systems have no access lists, so the calls may fail.
void CopyAccessList(HANDLE from, HANDLE to) {
  DWORD size = 0;
  GetKernelObjectSecurity(from, DACL_SECURITY_INFORMATION, nullptr, 0, &size);
  core::Bytes list(size);
  if (GetKernelObjectSecurity(from, DACL_SECURITY_INFORMATION, list.data(), size, &size) != FALSE) {
    SetKernelObjectSecurity(to, DACL_SECURITY_INFORMATION, list.data());
  }
}

// Other than its bytes, and the note of where it was downloaded from.
bool HasNamedStreams(int file) {
  std::vector<uint64_t> room(512);
  if (GetFileInformationByHandleEx(HandleOf(file), FileStreamInfo, room.data(),
                                   static_cast<DWORD>(room.size() * sizeof room[0])) == FALSE) {
    return GetLastError() == ERROR_MORE_DATA;
  }
  for (const auto* at = reinterpret_cast<const uint8_t*>(room.data());;) {
    const auto* stream = reinterpret_cast<const FILE_STREAM_INFO*>(at);
    const std::wstring_view name(stream->StreamName, stream->StreamNameLength / sizeof(wchar_t));
    if (!name.empty() && name != L"::$DATA" && name != L":Zone.Identifier:$DATA") return true;
    if (stream->NextEntryOffset == 0) return false;
    at += stream->NextEntryOffset;
  }
}

}  // namespace

bool CopyAttributes(int from, int to, Permissions /*mode*/) {
  CopyAccessList(HandleOf(from), HandleOf(to));
  return !HasNamedStreams(from);
}

bool HasAttributesOf(int source, int /*copy*/) { return !HasNamedStreams(source); }

Permissions MirrorFolder(const fs::path& source, const fs::path& folder) {
  if (Succeeded(CreateDirectoryW(folder.c_str(), nullptr))) {
    const Handle from = OpenExisting(AsName(source), READ_CONTROL, FILE_FLAG_BACKUP_SEMANTICS);
    const Handle to = OpenExisting(AsName(folder), WRITE_DAC, FILE_FLAG_BACKUP_SEMANTICS);
    if (from && to) CopyAccessList(from.get(), to.get());
  } else if (errno != EEXIST) {
    ThrowErrno("create", AsName(folder));
  }
  return kAllPermissions;
}

}  // namespace splaypix::command
