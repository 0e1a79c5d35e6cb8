/* gdk-pixbuf's animation interface over a player. */
#ifndef SPLAYPIX_GDK_PIXBUF_ANIMATION_H_
#define SPLAYPIX_GDK_PIXBUF_ANIMATION_H_

#define GDK_PIXBUF_ENABLE_BACKEND
#include <gdk-pixbuf/gdk-pixbuf.h>

/* Plays the first image of `file`, whose still is `image`. NULL unless it has several frames. */
GdkPixbufAnimation* NewAnimation(GByteArray* file, GdkPixbuf* image);

#endif /* SPLAYPIX_GDK_PIXBUF_ANIMATION_H_ */
