/* The interface is written in terms of GTimeVal, which GLib has deprecated. */
#define GLIB_DISABLE_DEPRECATION_WARNINGS
#include "animation.h"

#include <splaypix/splaypix.h>

typedef struct {
  GdkPixbufAnimation parent;
  GByteArray* file;
  splaypix_reader* reader;
  GdkPixbuf* image;
  GArray* ends; /* of each frame, in milliseconds from the start */
  guint32 plays;
} SplaypixAnimation;
typedef GdkPixbufAnimationClass SplaypixAnimationClass;

/* Each has a player of its own, and decodes a frame only when its pixels are asked for. */
typedef struct {
  GdkPixbufAnimationIter parent;
  SplaypixAnimation* animation;
  splaypix_player* player;
  GdkPixbuf* pixbuf;
  gint64 start;
  guint frame, decoded;
  int delay; /* until the next frame, or -1 after the last */
} SplaypixIter;
typedef GdkPixbufAnimationIterClass SplaypixIterClass;

G_DEFINE_TYPE(SplaypixAnimation, splaypix_gdk_animation, GDK_TYPE_PIXBUF_ANIMATION)
G_DEFINE_TYPE(SplaypixIter, splaypix_gdk_iter, GDK_TYPE_PIXBUF_ANIMATION_ITER)

static gint64 Milliseconds(const GTimeVal* time) {
  return (gint64)time->tv_sec * 1000 + time->tv_usec / 1000;
}

static gboolean Advance(GdkPixbufAnimationIter* base, const GTimeVal* now) {
  SplaypixIter* iter = (SplaypixIter*)base;
  const GArray* ends = iter->animation->ends;
  const gint64 length = g_array_index(ends, gint64, ends->len - 1);
  iter->start = MIN(iter->start, Milliseconds(now)); /* The clock may be set back. */
  const gint64 elapsed = Milliseconds(now) - iter->start, plays = iter->animation->plays;
  const gboolean over = plays != 0 && elapsed / length >= plays;
  const gint64 place = over ? length - 1 : elapsed % length;
  const guint before = iter->frame;
  iter->frame = 0;
  while (g_array_index(ends, gint64, iter->frame) <= place) ++iter->frame;
  iter->delay = over ? -1 : (int)(g_array_index(ends, gint64, iter->frame) - place);
  return iter->frame != before;
}

static int DelayTime(GdkPixbufAnimationIter* iter) { return ((SplaypixIter*)iter)->delay; }

/* The interface has no room for failure, so a damaged frame shows the picture before it. */
static GdkPixbuf* FramePixbuf(GdkPixbufAnimationIter* base) {
  SplaypixIter* iter = (SplaypixIter*)base;
  if (iter->decoded == iter->frame) return iter->pixbuf;
  iter->decoded = iter->frame;
  GdkPixbuf* next = gdk_pixbuf_new(GDK_COLORSPACE_RGB, TRUE, 8, gdk_pixbuf_get_width(iter->pixbuf),
                                   gdk_pixbuf_get_height(iter->pixbuf));
  if (next == NULL) return iter->pixbuf;
  if (splaypix_decode_frame(iter->player, iter->frame, SPLAYPIX_RGBA8, gdk_pixbuf_get_pixels(next),
                            gdk_pixbuf_get_byte_length(next), gdk_pixbuf_get_rowstride(next), NULL,
                            NULL) == SPLAYPIX_OK) {
    gdk_pixbuf_copy_options(iter->animation->image, next);
    g_set_object(&iter->pixbuf, next);
  }
  g_object_unref(next);
  return iter->pixbuf;
}

/* The file is whole before the animation is made. */
static gboolean OnLoadingFrame(GdkPixbufAnimationIter* iter) { return (void)iter, FALSE; }

static void FinalizeIter(GObject* object) {
  SplaypixIter* iter = (SplaypixIter*)object;
  splaypix_close_player(iter->player);
  g_object_unref(iter->pixbuf);
  g_object_unref(iter->animation);
  G_OBJECT_CLASS(splaypix_gdk_iter_parent_class)->finalize(object);
}

static void splaypix_gdk_iter_init(SplaypixIter* iter) { iter->decoded = G_MAXUINT; }

static void splaypix_gdk_iter_class_init(SplaypixIterClass* methods) {
  G_OBJECT_CLASS(methods)->finalize = FinalizeIter;
  methods->advance = Advance;
  methods->get_delay_time = DelayTime;
  methods->get_pixbuf = FramePixbuf;
  methods->on_currently_loading_frame = OnLoadingFrame;
}

static gboolean IsStill(GdkPixbufAnimation* animation) { return (void)animation, FALSE; }

static GdkPixbuf* Still(GdkPixbufAnimation* base) { return ((SplaypixAnimation*)base)->image; }

static void GetSize(GdkPixbufAnimation* animation, int* width, int* height) {
  if (width != NULL) *width = gdk_pixbuf_get_width(Still(animation));
  if (height != NULL) *height = gdk_pixbuf_get_height(Still(animation));
}

static GdkPixbufAnimationIter* NewIter(GdkPixbufAnimation* base, const GTimeVal* start) {
  SplaypixIter* iter = g_object_new(splaypix_gdk_iter_get_type(), NULL);
  iter->animation = (SplaypixAnimation*)g_object_ref(base);
  iter->pixbuf = g_object_ref(Still(base));
  iter->start = Milliseconds(start);
  splaypix_open_player(iter->animation->reader, 0, &iter->player, NULL);
  Advance(&iter->parent, start);
  return &iter->parent;
}

static void FinalizeAnimation(GObject* object) {
  SplaypixAnimation* animation = (SplaypixAnimation*)object;
  splaypix_close(animation->reader);
  g_byte_array_unref(animation->file);
  g_object_unref(animation->image);
  g_array_unref(animation->ends);
  G_OBJECT_CLASS(splaypix_gdk_animation_parent_class)->finalize(object);
}

static void splaypix_gdk_animation_init(SplaypixAnimation* animation) {
  animation->ends = g_array_new(FALSE, FALSE, sizeof(gint64));
}

static void splaypix_gdk_animation_class_init(SplaypixAnimationClass* methods) {
  G_OBJECT_CLASS(methods)->finalize = FinalizeAnimation;
  methods->is_static_image = IsStill;
  methods->get_static_image = Still;
  methods->get_size = GetSize;
  methods->get_iter = NewIter;
}

GdkPixbufAnimation* NewAnimation(GByteArray* file, GdkPixbuf* image) {
  SplaypixAnimation* animation = g_object_new(splaypix_gdk_animation_get_type(), NULL);
  animation->file = g_byte_array_ref(file);
  animation->image = g_object_ref(image);
  splaypix_player* player = NULL;
  splaypix_open(file->data, file->len, NULL, &animation->reader, NULL);
  splaypix_open_player(animation->reader, 0, &player, NULL);
  animation->plays = splaypix_play_count(player);
  splaypix_delay delay;
  for (gint64 end = 0;
       splaypix_get_delay(player, animation->ends->len, &delay, NULL) == SPLAYPIX_OK;) {
    const int stored = (1000 * delay.numerator + delay.denominator / 2) / delay.denominator;
    end += stored <= 10 ? 100 : stored; /* as in browsers */
    g_array_append_val(animation->ends, end);
  }
  splaypix_close_player(player);
  if (animation->ends->len > 1) return &animation->parent;
  g_object_unref(animation);
  return NULL;
}
