#include "tools/spz/system/files.h"

#include "tools/spz/system/windows/win32.h"
// These need windows.h first.
#include <fcntl.h>
#include <sddl.h>

#include <algorithm>

#include "formats/other_formats/common/text.h"

namespace splaypix::command {
namespace {

constexpr int64_t kTicksPerSecond = 10'000'000, kNanosecondsPerTick = 100;

// Larger requests fail on some network drives.
constexpr size_t kMostAtOnce = 16 << 20;

uint64_t Joined(DWORD high, DWORD low) { return uint64_t{high} << 32 | low; }

FileTime FromTicks(FILETIME time) {
  const auto ticks = static_cast<int64_t>(Joined(time.dwHighDateTime, time.dwLowDateTime));
  return {ticks / kTicksPerSecond, ticks % kTicksPerSecond * kNanosecondsPerTick};
}

FILETIME ToTicks(FileTime time) {
  const uint64_t ticks = time.seconds * kTicksPerSecond + time.nanoseconds / kNanosecondsPerTick;
  return {static_cast<DWORD>(ticks), static_cast<DWORD>(ticks >> 32)};
}

// Symbolic links and junctions. Other reparse points, such as a cloud's placeholders, are files.
bool StandsForAnotherName(HANDLE file) {
  FILE_ATTRIBUTE_TAG_INFO info{};
  return GetFileInformationByHandleEx(file, FileAttributeTagInfo, &info, sizeof info) != FALSE &&
         (info.FileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) != 0 &&
         IsReparseTagNameSurrogate(info.ReparseTag) != 0;
}

std::optional<FileStatus> StatusOfHandle(HANDLE file) {
  FileStatus status;
  status.permissions = 0666;
  if (const DWORD type = GetFileType(file); type == FILE_TYPE_CHAR || type == FILE_TYPE_PIPE) {
    status.kind = FileKind::kStream;
    return status;
  }
  BY_HANDLE_FILE_INFORMATION info{};
  if (!Succeeded(GetFileInformationByHandle(file, &info))) return std::nullopt;
  status.kind = StandsForAnotherName(file)                                ? FileKind::kSymbolicLink
                : (info.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0 ? FileKind::kFolder
                                                                          : FileKind::kFile;
  status.id = {info.dwVolumeSerialNumber, Joined(info.nFileIndexHigh, info.nFileIndexLow)};
  status.size = Joined(info.nFileSizeHigh, info.nFileSizeLow);
  status.hard_links = info.nNumberOfLinks;
  status.accessed = FromTicks(info.ftLastAccessTime);
  status.modified = FromTicks(info.ftLastWriteTime);
  return status;
}

std::optional<FileStatus> StatusOfPath(const std::string& path, DWORD flags) {
  // Opening a named pipe only to look at it would use up its connection.
  if (NamesAStream(path)) return FileStatus{FileKind::kStream, {}, 0, 0, {}, {}, 0666};
  const Handle file = OpenExisting(path, FILE_READ_ATTRIBUTES, flags | FILE_FLAG_BACKUP_SEMANTICS);
  return file ? StatusOfHandle(file.get()) : std::nullopt;
}

int ToDescriptor(Handle file) {
  const int descriptor =
      file ? _open_osfhandle(reinterpret_cast<intptr_t>(file.get()), _O_BINARY) : -1;
  if (descriptor >= 0) file.release();
  return descriptor;
}

// The caller frees the descriptor with LocalFree().
bool AllowOnlyThisUser(SECURITY_ATTRIBUTES& security) {
  HANDLE opened = nullptr;
  if (!Succeeded(OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &opened))) return false;
  const Handle token(opened);
  struct {
    TOKEN_USER user;
    uint8_t room[SECURITY_MAX_SID_SIZE];
  } answer{};
  DWORD size = 0;
  wchar_t* user = nullptr;
  if (!Succeeded(GetTokenInformation(opened, TokenUser, &answer, sizeof answer, &size)) ||
      !Succeeded(ConvertSidToStringSidW(answer.user.User.Sid, &user))) {
    return false;
  }
  const std::wstring list = std::wstring(L"D:P(A;;FA;;;") + user + L")";
  LocalFree(user);
  return Succeeded(ConvertStringSecurityDescriptorToSecurityDescriptorW(
      list.c_str(), SDDL_REVISION_1, &security.lpSecurityDescriptor, nullptr));
}

DWORD Portion(size_t size) { return static_cast<DWORD>(std::min(size, kMostAtOnce)); }

}  // namespace

std::optional<FileStatus> StatusOf(int descriptor) { return StatusOfHandle(HandleOf(descriptor)); }
std::optional<FileStatus> StatusOf(const std::string& path) { return StatusOfPath(path, 0); }

std::optional<FileStatus> StatusOfName(const std::string& path) {
  return StatusOfPath(path, FILE_FLAG_OPEN_REPARSE_POINT);
}

bool NamesAStream(const std::string& path) { return path.starts_with(R"(\\.\pipe\)"); }

int OpenToRead(const std::string& path) { return ToDescriptor(OpenExisting(path, GENERIC_READ)); }
int OpenToAppend(const std::string& path) {
  return ToDescriptor(OpenExisting(path, GENERIC_WRITE));
}

int CreateNewFile(const std::string& path, Permissions permissions) {
  const std::wstring name = Wide(path);
  SECURITY_ATTRIBUTES security{sizeof security, nullptr, FALSE};
  if ((permissions & 077) == 0 && !AllowOnlyThisUser(security)) return -1;
  Handle file = Opened(CreateFileW(name.c_str(), GENERIC_WRITE | FILE_READ_ATTRIBUTES | WRITE_DAC,
                                   kShareAll, &security, CREATE_NEW, 0, nullptr));
  LocalFree(security.lpSecurityDescriptor);
  return ToDescriptor(std::move(file));
}

int Duplicate(int descriptor) { return _dup(descriptor); }
bool Close(int descriptor) { return _close(descriptor) == 0; }

// Reading and writing pass the C library by, and with it its translation of line ends.
ptrdiff_t ReadSome(int descriptor, std::span<uint8_t> room) {
  DWORD got = 0;
  for (const HANDLE file = HandleOf(descriptor);;) {
    if (ReadFile(file, room.data(), Portion(room.size()), &got, nullptr) == FALSE) {
      return GetLastError() == ERROR_BROKEN_PIPE || Succeeded(FALSE) ? 0 : -1;
    }
    // A pipe passes on a write of no bytes, which is not its end.
    if (got > 0 || PeekNamedPipe(file, nullptr, 0, nullptr, nullptr, nullptr) == FALSE) return got;
  }
}

ptrdiff_t WriteSome(int descriptor, core::ByteSpan bytes) {
  const HANDLE file = HandleOf(descriptor);
  DWORD written = 0;
  if (IsTerminal(descriptor)) {
    const std::wstring text = Wide(core::TextOf(bytes));
    return Succeeded(WriteConsoleW(file, text.data(), Portion(text.size()), &written, nullptr))
               ? std::ssize(bytes)
               : -1;
  }
  return Succeeded(WriteFile(file, bytes.data(), Portion(bytes.size()), &written, nullptr))
             ? ptrdiff_t{written}
             : -1;
}

bool IsAtStart(int descriptor) { return _telli64(descriptor) == 0; }

bool IsTerminal(int descriptor) {
  DWORD mode = 0;
  return GetConsoleMode(HandleOf(descriptor), &mode) != FALSE;
}

bool Sync(int descriptor) {
  if (Succeeded(FlushFileBuffers(HandleOf(descriptor)))) return true;
  if (errno != EACCES) return false;
  // Only a handle that may write can flush, and a file that nobody may write needs no flushing.
  const Handle writable = Opened(ReOpenFile(HandleOf(descriptor), GENERIC_WRITE, kShareAll, 0));
  return !writable || Succeeded(FlushFileBuffers(writable.get()));
}

// Rename() writes through.
bool SyncFolder(const std::string& /*path*/) { return true; }

// Opening a file without buffering drops it from the cache.
void ForgetCachedBytes(int descriptor) {
  Opened(ReOpenFile(HandleOf(descriptor), GENERIC_READ, kShareAll, FILE_FLAG_NO_BUFFERING));
}

void CopyTimes(const FileStatus& from, int to) {
  const FILETIME accessed = ToTicks(from.accessed), modified = ToTicks(from.modified);
  SetFileTime(HandleOf(to), nullptr, &accessed, &modified);
}

bool Rename(const std::string& from, const std::string& to, bool may_replace) {
  const std::wstring old_name = Wide(from), new_name = Wide(to);
  const DWORD flags = MOVEFILE_WRITE_THROUGH | (may_replace ? MOVEFILE_REPLACE_EXISTING : 0);
  return Succeeded(MoveFileExW(old_name.c_str(), new_name.c_str(), flags));
}

bool AddHardLink(const std::string& file, const std::string& name) {
  const std::wstring old_name = Wide(file), new_name = Wide(name);
  return Succeeded(CreateHardLinkW(new_name.c_str(), old_name.c_str(), nullptr));
}

// DeleteFile() refuses a file that is mapped.
bool RemoveFile(const std::string& path) {
  return OpenExisting(path, DELETE, FILE_FLAG_DELETE_ON_CLOSE | FILE_FLAG_OPEN_REPARSE_POINT) !=
         nullptr;
}

}  // namespace splaypix::command
