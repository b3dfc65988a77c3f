/* A user's text file as lines of UTF-8, however it was saved: with a byte-order mark, in UTF-16,
 * UTF-32 or Latin-1 (read as its superset, Windows-1252), with CRLF or CR. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "config/report.h"

/* How a file was saved. {0} is plain UTF-8 with LF. */
typedef struct {
    enum { ENCODING_UTF8, ENCODING_LATIN1, ENCODING_UTF16, ENCODING_UTF32 } encoding;
    enum { LINE_END_LF, LINE_END_CRLF, LINE_END_CR } line_end;
    bool big_endian, marked;
} TextStyle;

typedef struct {
    char *text; /* with LF line ends, which textfile_line overwrites as it goes */
    char *next;
    int line; /* the number of the line last returned, from 1 */
    TextStyle style;
    char *bytes; /* from textfile_read: the file as it is on the disk */
    size_t size;
} TextFile;

/* Notes the path in `report`, with an error if it is missing, over 1 MiB, not text, or not a
 * regular file; it never waits for a pipe or a device. After a failure there is nothing to close.
 */
bool textfile_read(TextFile *file, const char *path, Report *report);

/* The same from memory. `name` is for errors. */
bool textfile_decode(TextFile *file, const char *name, const void *bytes, size_t size,
                     Report *report);

/* The next line without its line end, or NULL. The caller may change it; it lasts until closing. */
char *textfile_line(TextFile *file);

void textfile_close(TextFile *file);

/* UTF-8 with LF line ends as bytes in `style`, for the caller to free. NULL without memory. */
char *textfile_encode(const char *text, TextStyle style, size_t *size);
