#include "config/textfile.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "config/utf8.h"
#include "model/limits.h"

enum { BYTE_ORDER_MARK = 0xfeff, REPLACEMENT = 0xfffd, DOS_END_OF_FILE = 0x1a };

/* Bytes 0x80 to 0x9f; the rest of Windows-1252 is Unicode's first page. */
static const uint16_t WINDOWS_1252[32] = {
    0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
    0x2039, 0x152,  0x8d,   0x17d,  0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178,
};

static uint32_t from_latin1(unsigned char byte)
{
    return byte >= 0x80 && byte < 0xa0 ? WINDOWS_1252[byte - 0x80] : byte;
}

/* 0 for a character that it lacks. */
static unsigned char to_latin1(uint32_t code)
{
    for (int i = 0; i < 32; i++)
        if (WINDOWS_1252[i] == code)
            return 0x80 + i;
    return code < 0x80 || (code >= 0xa0 && code <= 0xff) ? code : 0;
}

static size_t unit_size(TextStyle style)
{
    return style.encoding == ENCODING_UTF32 ? 4 : style.encoding == ENCODING_UTF16 ? 2 : 1;
}

/* Without a mark, wide text shows by the zero bytes of its first character. */
static TextStyle guess_style(const unsigned char *b, size_t size)
{
    if (size >= 4 && !b[2] && !b[3] && (b[0] || b[1]) && (!b[1] || b[1] == 0xfe))
        return (TextStyle){.encoding = ENCODING_UTF32};
    if (size >= 4 && !b[0] && !b[1])
        return (TextStyle){.encoding = ENCODING_UTF32, .big_endian = true};
    if (size >= 2 && ((b[0] == 0xff && b[1] == 0xfe) || !b[1]))
        return (TextStyle){.encoding = ENCODING_UTF16};
    if (size >= 2 && ((b[0] == 0xfe && b[1] == 0xff) || !b[0]))
        return (TextStyle){.encoding = ENCODING_UTF16, .big_endian = true};
    return (TextStyle){0};
}

static uint32_t read_unit(const unsigned char *bytes, TextStyle style)
{
    uint32_t unit = 0;
    for (size_t i = 0, size = unit_size(style); i < size; i++)
        unit = unit << 8 | bytes[style.big_endian ? i : size - 1 - i];
    return unit;
}

static size_t read_utf8(const unsigned char *bytes, size_t left, uint32_t *code)
{
    char window[5] = "";
    memcpy(window, bytes, left < 4 ? left : 4);
    return utf8_read(window, code);
}

/* Each line is judged alone, so that a file which two editors have touched is read right too. */
static bool line_is_utf8(const unsigned char *bytes, size_t left)
{
    uint32_t code = 0;
    for (size_t at = 0, length; at < left && code != '\n' && code != '\r'; at += length)
        if (!(length = read_utf8(bytes + at, left - at, &code)))
            return false;
    return true;
}

/* Reads one character and returns its length in bytes. */
static size_t read_character(const unsigned char *bytes, size_t left, TextStyle style,
                             uint32_t *code)
{
    size_t length = unit_size(style);
    if (style.encoding == ENCODING_UTF8)
        return read_utf8(bytes, left, code);
    if (style.encoding == ENCODING_LATIN1) {
        *code = from_latin1(bytes[0]);
        return 1;
    }
    *code = read_unit(bytes, style);
    if (length == 2 && left >= 4 && *code >> 10 == 0x36) {
        uint32_t low = read_unit(bytes + 2, style);
        if (low >> 10 == 0x37) {
            *code = 0x10000 + ((*code & 0x3ff) << 10 | (low & 0x3ff));
            return 4;
        }
    }
    if (*code > 0x10ffff || (*code >= 0xd800 && *code < 0xe000))
        *code = REPLACEMENT;
    return length;
}

static bool refuse(Report *report, const char *name, int line, const char *why)
{
    report_add(report, SEVERITY_ERROR, name, line, "%s", why);
    return false;
}

/* Fills file->text. Returns 0, or the number of a line that holds a zero byte. */
static int transcode(TextFile *file, const unsigned char *bytes, size_t size)
{
    char *out = file->text;
    int line = 1, returns = 0;
    TextStyle style = file->style;
    uint32_t code = '\n';
    for (size_t at = 0; at < size;) {
        size_t start = at;
        if (unit_size(style) == 1 && (code == '\n' || code == '\r')) {
            bool marked = size - at >= 3 && memcmp(bytes + at, "\xef\xbb\xbf", 3) == 0;
            file->style.marked |= marked && at == 0;
            at += marked ? 3 : 0;
            style.encoding = line_is_utf8(bytes + at, size - at) ? ENCODING_UTF8 : ENCODING_LATIN1;
            if (style.encoding == ENCODING_LATIN1 && !file->style.marked)
                file->style.encoding = ENCODING_LATIN1;
            if (at == size)
                break;
        }
        at += read_character(bytes + at, size - at, style, &code);
        if (code == 0)
            return line;
        /* Joining two files leaves these marks in the middle. */
        if (code == BYTE_ORDER_MARK || code == DOS_END_OF_FILE) {
            file->style.marked |= start == 0 && code == BYTE_ORDER_MARK;
            continue;
        }
        if (code == '\n' && returns) {
            if (line == returns + 1)
                file->style.line_end = LINE_END_CRLF;
            /* CR CR LF is one line end that was converted twice. */
            out -= returns - 1;
            line -= returns - 1;
        } else if (code == '\n' || code == '\r') {
            if (line++ == 1 && code == '\r')
                file->style.line_end = LINE_END_CR;
            *out++ = '\n';
        } else {
            out += utf8_write(out, code);
        }
        returns = code == '\r' ? returns + 1 : 0;
    }
    *out = '\0';
    return 0;
}

bool textfile_decode(TextFile *file, const char *name, const void *bytes, size_t size,
                     Report *report)
{
    *file = (TextFile){.style = guess_style(bytes, size)};
    if (size > MAX_TEXT_FILE_BYTES)
        return refuse(report, name, 0, "the file is too large; the limit is 1 MiB");
    if (size % unit_size(file->style))
        return refuse(report, name, 0, "this is not text, or is cut short; save it as UTF-8");
    file->next = file->text = malloc(3 * size + 1);
    if (!file->text)
        return refuse(report, name, 0, "out of memory");
    int bad_line = transcode(file, bytes, size);
    if (bad_line == 0)
        return true;
    textfile_close(file);
    return refuse(report, name, bad_line, "a zero byte: this is not text; save it as UTF-8");
}

static bool refuse_errno(Report *report, const char *path)
{
    report_add(report, SEVERITY_ERROR, path, 0, "cannot read it: %s", strerror(errno));
    return false;
}

/* Reads to the end or to just past the limit, whatever size the file claims to have. */
static bool read_from(int fd, TextFile *file, const char *path, Report *report)
{
    char *bytes = NULL;
    size_t size = 0, room = 0;
    ssize_t got;
    do {
        if (size == room) {
            room = room ? 4 * room : 8192;
            char *larger = realloc(bytes, room);
            if (!larger) {
                got = -1;
                break;
            }
            bytes = larger;
        }
        got = read(fd, bytes + size, room - size);
        size += got > 0 ? got : 0;
    } while ((got > 0 || (got < 0 && errno == EINTR)) && size <= MAX_TEXT_FILE_BYTES);
    bool done =
        got < 0 ? refuse_errno(report, path) : textfile_decode(file, path, bytes, size, report);
    if (done) {
        file->bytes = bytes;
        file->size = size;
    } else {
        free(bytes);
    }
    return done;
}

bool textfile_read(TextFile *file, const char *path, Report *report)
{
    *file = (TextFile){0};
    report_file(report, path);
    /* Looking before opening, since merely opening a device can have effects. */
    struct stat status;
    if (stat(path, &status) != 0)
        return refuse_errno(report, path);
    if (S_ISDIR(status.st_mode))
        return refuse(report, path, 0, "this is a folder; name a file");
    if (!S_ISREG(status.st_mode))
        return refuse(report, path, 0, "this is a device, pipe or socket; name a regular file");
    int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (fd < 0)
        return refuse_errno(report, path);
    bool done = read_from(fd, file, path, report);
    close(fd);
    return done;
}

char *textfile_line(TextFile *file)
{
    char *line = file->next;
    if (!line || !*line)
        return NULL;
    file->next += strcspn(line, "\n");
    if (*file->next)
        *file->next++ = '\0';
    file->line++;
    return line;
}

void textfile_close(TextFile *file)
{
    free(file->text);
    free(file->bytes);
    file->text = file->next = file->bytes = NULL;
}

static char *write_unit(char *out, uint32_t unit, TextStyle style)
{
    for (size_t i = 0, size = unit_size(style); i < size; i++)
        *out++ = (char)(unit >> 8 * (style.big_endian ? size - 1 - i : i));
    return out;
}

static char *write_character(char *out, uint32_t code, TextStyle style)
{
    if (style.encoding == ENCODING_UTF16 && code > 0xffff) {
        out = write_unit(out, 0xd800 + ((code - 0x10000) >> 10), style);
        return write_unit(out, 0xdc00 + (code & 0x3ff), style);
    }
    if (unit_size(style) > 1)
        return write_unit(out, code, style);
    if (style.encoding == ENCODING_LATIN1)
        return write_unit(out, to_latin1(code), style);
    return out + utf8_write(out, code);
}

static const char *next_code(const char *text, uint32_t *code)
{
    size_t length = utf8_read(text, code);
    if (length == 0)
        *code = REPLACEMENT;
    return text + (length ? length : 1);
}

static bool line_fits_latin1(const char *text)
{
    for (uint32_t code = 0; *text && code != '\n';) {
        text = next_code(text, &code);
        if (!to_latin1(code))
            return false;
    }
    return true;
}

char *textfile_encode(const char *text, TextStyle style, size_t *size)
{
    char *bytes = malloc(8 * strlen(text) + 4);
    if (!bytes)
        return NULL;
    char *out = style.marked ? write_character(bytes, BYTE_ORDER_MARK, style) : bytes;
    bool latin1 = style.encoding == ENCODING_LATIN1;
    for (uint32_t code = '\n'; *text;) {
        if (latin1 && code == '\n')
            style.encoding = line_fits_latin1(text) ? ENCODING_LATIN1 : ENCODING_UTF8;
        text = next_code(text, &code);
        if (code == '\n' && style.line_end != LINE_END_LF)
            out = write_character(out, '\r', style);
        if (code != '\n' || style.line_end != LINE_END_CR)
            out = write_character(out, code, style);
    }
    *size = out - bytes;
    return bytes;
}
