/* The gdk-pixbuf loader: gathers a file's bytes, and decodes its first image when they end. */
#include <splaypix/splaypix.h>

#include "animation.h"

typedef struct {
  GdkPixbufModuleSizeFunc tell_size;
  GdkPixbufModulePreparedFunc tell_prepared;
  GdkPixbufModuleUpdatedFunc tell_updated;
  gpointer user;
  GByteArray* file;
} Load;

static GdkPixbufError ErrorCode(splaypix_status status) {
  switch (status) {
    case SPLAYPIX_DAMAGED:
      return GDK_PIXBUF_ERROR_CORRUPT_IMAGE;
    case SPLAYPIX_WRONG_FORMAT:
    case SPLAYPIX_UNSUPPORTED:
      return GDK_PIXBUF_ERROR_UNKNOWN_TYPE;
    case SPLAYPIX_LIMIT:
    case SPLAYPIX_OUT_OF_MEMORY:
      return GDK_PIXBUF_ERROR_INSUFFICIENT_MEMORY;
    default:
      return GDK_PIXBUF_ERROR_FAILED;
  }
}

static void AttachMetadata(const splaypix_reader* reader, const splaypix_info* info,
                           GdkPixbuf* pixbuf) {
  splaypix_bytes profile = {NULL, 0};
  splaypix_get_metadata(reader, 0, SPLAYPIX_ICC_PROFILE, &profile, NULL);
  if (profile.size != 0) {
    g_autofree gchar* text = g_base64_encode(profile.data, profile.size);
    gdk_pixbuf_set_option(pixbuf, "icc-profile", text);
  }
  const char orientation[] = {(char)('0' + info->orientation), '\0'};
  if (info->orientation != 1) gdk_pixbuf_set_option(pixbuf, "orientation", orientation);
}

static void Decode(const Load* load, const splaypix_reader* reader, splaypix_error* error) {
  splaypix_info info = {.struct_size = sizeof info};
  if (splaypix_get_info(reader, 0, &info, error) != SPLAYPIX_OK) return;
  const int width = (int)info.width, height = (int)info.height;

  /* GdkPixbufLoader scales the result itself. A wanted size of 0 asks for the size alone. */
  int wanted_width = width, wanted_height = height;
  if (load->tell_size != NULL) load->tell_size(&wanted_width, &wanted_height, load->user);
  if (wanted_width == 0 || wanted_height == 0) return;

  const gboolean has_alpha = info.has_alpha != 0;
  g_autoptr(GdkPixbuf) pixbuf = gdk_pixbuf_new(GDK_COLORSPACE_RGB, has_alpha, 8, width, height);
  if (pixbuf == NULL) {
    *error = (splaypix_error){SPLAYPIX_OUT_OF_MEMORY, "there is no memory for the pixels"};
    return;
  }
  if (splaypix_decode(reader, 0, NULL, has_alpha ? SPLAYPIX_RGBA8 : SPLAYPIX_RGB8,
                      gdk_pixbuf_get_pixels(pixbuf), gdk_pixbuf_get_byte_length(pixbuf),
                      gdk_pixbuf_get_rowstride(pixbuf), NULL, error) != SPLAYPIX_OK) {
    return;
  }
  AttachMetadata(reader, &info, pixbuf);
  g_autoptr(GdkPixbufAnimation) animation = NewAnimation(load->file, pixbuf);
  if (load->tell_prepared != NULL) load->tell_prepared(pixbuf, animation, load->user);
  if (load->tell_updated != NULL) load->tell_updated(pixbuf, 0, 0, width, height, load->user);
}

static gpointer BeginLoad(GdkPixbufModuleSizeFunc tell_size,
                          GdkPixbufModulePreparedFunc tell_prepared,
                          GdkPixbufModuleUpdatedFunc tell_updated, gpointer user, GError** error) {
  (void)error;
  Load* load = g_new(Load, 1);
  *load = (Load){tell_size, tell_prepared, tell_updated, user, g_byte_array_new()};
  return load;
}

static gboolean LoadIncrement(gpointer context, const guchar* data, guint size, GError** error) {
  Load* load = context;
  if (size > G_MAXINT - load->file->len) {
    g_set_error_literal(error, GDK_PIXBUF_ERROR, GDK_PIXBUF_ERROR_INSUFFICIENT_MEMORY,
                        "the file is larger than 2 GB");
    return FALSE;
  }
  g_byte_array_append(load->file, data, size);
  return TRUE;
}

static gboolean StopLoad(gpointer context, GError** error) {
  Load* load = context;
  splaypix_reader* reader = NULL;
  splaypix_error outcome;
  if (splaypix_open(load->file->data, load->file->len, NULL, &reader, &outcome) == SPLAYPIX_OK) {
    Decode(load, reader, &outcome);
  }
  splaypix_close(reader);
  g_byte_array_unref(load->file);
  g_free(load);
  if (outcome.status == SPLAYPIX_OK) return TRUE;
  g_set_error_literal(error, GDK_PIXBUF_ERROR, ErrorCode(outcome.status), outcome.message);
  return FALSE;
}

G_MODULE_EXPORT void fill_vtable(GdkPixbufModule* module) {
  module->begin_load = BeginLoad;
  module->load_increment = LoadIncrement;
  module->stop_load = StopLoad;
}

G_MODULE_EXPORT void fill_info(GdkPixbufFormat* format) {
  static GdkPixbufModulePattern signature[] = {{"\x89SPZ\r\n\x1a\n", NULL, 100}, {NULL, NULL, 0}};
  static gchar* mime_types[] = {"image/x-splaypix", NULL};
  static gchar* extensions[] = {"spz", NULL};
  format->name = "splaypix";
  format->description = "Splaypix";
  format->signature = signature;
  format->mime_types = mime_types;
  format->extensions = extensions;
  format->flags = GDK_PIXBUF_FORMAT_THREADSAFE;
}
