/* The formats are those of the Scala program. Pitches are in cents until the last step. */
#include "config/scala.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "config/number.h"
#include "config/textfile.h"

enum { MOST_DEGREES = 65536, MOST_CENTS = 1000000, UNMAPPED = -MOST_DEGREES - 1 };

/* Keys tuned beyond these are silent. */
static const double LOWEST_HZ = 0.01, HIGHEST_HZ = 100000;

typedef struct {
    int count;
    double *cents; /* of degrees 1 to `count`; the last is the period. NULL: equal semitones */
} Scale;

typedef struct {
    int size, first, last, middle, reference, octave;
    double reference_hz;
    int *degrees;
    int reference_line;
} Mapping;

typedef struct {
    TextFile file;
    const char *path;
    Report *report;
} Reader;

#define FAIL(reader, ...) \
    (report_add((reader)->report, SEVERITY_ERROR, (reader)->path, (reader)->file.line, \
                __VA_ARGS__), \
     false)

static const char *skip_spaces(const char *text)
{
    return text + strspn(text, " \t\f\v\x1a"); /* old DOS files end in Ctrl-Z */
}

/* Undoes a word processor's no-break spaces and typographic minus signs. */
static void make_plain(char *line)
{
    static const struct {
        const char *fancy;
        char plain;
    } SWAPS[] = {{"\u00a0", ' '}, {"\u202f", ' '}, {"\u2212", '-'}, {"\u2013", '-'}};
    char *out = line;
    while (*line) {
        char plain = *line;
        size_t length = 1;
        for (size_t i = 0; plain & 0x80 && i < sizeof SWAPS / sizeof *SWAPS; i++) {
            if (strncmp(line, SWAPS[i].fancy, strlen(SWAPS[i].fancy)) == 0) {
                plain = SWAPS[i].plain;
                length = strlen(SWAPS[i].fancy);
            }
        }
        *out++ = plain;
        line += length;
    }
    *out = '\0';
}

/* The next line that is no comment, without its indentation; or NULL. */
static const char *next_line(Reader *reader, bool may_be_blank)
{
    for (char *line; (line = textfile_line(&reader->file));) {
        make_plain(line);
        const char *text = skip_spaces(line);
        if (*text != '!' && (*text || may_be_blank))
            return text;
    }
    return NULL;
}

/* Whatever follows a value after a space or a comment mark is a remark. */
static bool ends_value(const char *rest)
{
    return rest && (!*rest || strchr(" \t\x1a!;#", *rest));
}

static const char *read_whole(const char *text, double *number)
{
    const char *digits = text + (*text == '-' || *text == '+');
    const char *rest = number_read(text, number);
    return rest == digits + strspn(digits, "0123456789") ? rest : NULL;
}

static bool parse_integer(Reader *reader, const char *line, const char *what, int low, int high,
                          int *integer)
{
    double number;
    if (!line)
        return FAIL(reader, "the file ends before %s", what);
    if (!ends_value(read_whole(line, &number)) || number < low || number > high)
        return FAIL(reader, "'%.40s' is not %s; write a whole number from %d to %d", line, what,
                    low, high);
    *integer = (int)number;
    return true;
}

static bool read_integer(Reader *reader, const char *what, int low, int high, int *integer)
{
    return parse_integer(reader, next_line(reader, false), what, low, high, integer);
}

static bool parse_ratio(const char *line, double *cents)
{
    double above, below = 1;
    const char *rest = read_whole(line, &above);
    if (rest && *skip_spaces(rest) == '/')
        rest = read_whole(skip_spaces(skip_spaces(rest) + 1), &below);
    if (!ends_value(rest) || above <= 0 || below <= 0)
        return false;
    *cents = 1200 * log2(above / below);
    return true;
}

static bool parse_cents(const char *line, double *cents)
{
    const char *rest = number_read(line, cents);
    return rest && memchr(line, '.', rest - line) && (!*rest || !strchr(".,/\\", *rest));
}

static bool parse_pitch(Reader *reader, const char *line, double *cents)
{
    if (!parse_cents(line, cents) && !parse_ratio(line, cents))
        return FAIL(reader,
                    "'%.40s' is not a pitch; write cents with a point, as in 701.955, or a ratio "
                    "of positive whole numbers, as in 3/2",
                    line);
    return fabs(*cents) <= MOST_CENTS ||
           FAIL(reader, "'%.40s' is too far from 1/1; the limit is %d cents", line, MOST_CENTS);
}

static void warn_of_surplus(Reader *reader, int count, const char *what)
{
    const char *line = next_line(reader, false);
    if (line && (isdigit((unsigned char)*line) || *line == '-'))
        report_add(reader->report, SEVERITY_WARNING, reader->path, reader->file.line,
                   "this line is past the number of %s (%d), and is not used", what, count);
}

static bool read_scale(Reader *reader, Scale *scale)
{
    const char *description = next_line(reader, true), *line = next_line(reader, false);
    if (description && !*description && line && !isdigit((unsigned char)*line) && *line != '-')
        line = next_line(reader, false); /* that was a stray blank line, and this the description */
    if (!parse_integer(reader, line, "the number of pitches", 1, MOST_DEGREES, &scale->count))
        return false;
    scale->cents = calloc(scale->count, sizeof *scale->cents);
    if (!scale->cents)
        return FAIL(reader, "out of memory");
    bool good = true;
    for (int i = 0; i < scale->count; i++) {
        line = next_line(reader, false);
        if (!line)
            return FAIL(reader, "the file ends after %d of its %d pitches", i, scale->count);
        good &= parse_pitch(reader, line, &scale->cents[i]);
    }
    warn_of_surplus(reader, scale->count, "pitches");
    return good;
}

static bool read_frequency(Reader *reader, double *hz)
{
    const char *line = next_line(reader, false);
    if (!line)
        return FAIL(reader, "the file ends before the reference frequency");
    const char *rest = number_read(line, hz);
    if ((ends_value(rest) || (rest && !strncasecmp(rest, "Hz", 2))) && *hz >= LOWEST_HZ &&
        *hz <= HIGHEST_HZ)
        return true;
    return FAIL(reader, "'%.40s' is not the reference frequency; write 0.01 to 100000, as in 440.0",
                line);
}

static bool read_mapping_head(Reader *reader, Mapping *map)
{
    bool good = read_integer(reader, "the size of the map", 0, MOST_DEGREES, &map->size) &&
                read_integer(reader, "the first key to retune", 0, 127, &map->first) &&
                read_integer(reader, "the last key to retune", map->first, 127, &map->last) &&
                read_integer(reader, "the middle key", -1024, 1024, &map->middle) &&
                read_integer(reader, "the reference key", -1024, 1024, &map->reference);
    map->reference_line = reader->file.line;
    return good && read_frequency(reader, &map->reference_hz) &&
           read_integer(reader, "the octave's degree", -MOST_DEGREES, MOST_DEGREES, &map->octave);
}

static bool read_mapping(Reader *reader, Mapping *map)
{
    if (!read_mapping_head(reader, map))
        return false;
    map->degrees = calloc(map->size + 1, sizeof *map->degrees);
    if (!map->degrees)
        return FAIL(reader, "out of memory");
    bool good = true, any = map->size == 0;
    for (int i = 0; i < map->size; i++) {
        const char *line = next_line(reader, false); /* unmapped keys at the end may be left out */
        map->degrees[i] = UNMAPPED;
        if (!line || ((*line == 'x' || *line == 'X') && ends_value(line + 1)))
            continue;
        any = true;
        good &= parse_integer(reader, line, "a degree, or x for none", -MOST_DEGREES, MOST_DEGREES,
                              &map->degrees[i]);
    }
    warn_of_surplus(reader, map->size, "keys");
    return any ? good : FAIL(reader, "no key is mapped; give at least one a degree");
}

static int floor_divide(int number, int divisor)
{
    return number / divisor - (number % divisor < 0);
}

static double degree_cents(const Scale *scale, int degree)
{
    if (!scale->cents)
        return 100.0 * degree;
    int periods = floor_divide(degree, scale->count), step = degree - periods * scale->count;
    return periods * scale->cents[scale->count - 1] + (step ? scale->cents[step - 1] : 0);
}

/* From degree 0; NAN for an unmapped key. */
static double key_cents(const Scale *scale, const Mapping *map, int key)
{
    int distance = key - map->middle;
    if (map->size == 0)
        return degree_cents(scale, distance);
    int patterns = floor_divide(distance, map->size);
    int degree = map->degrees[distance - patterns * map->size];
    double octave = degree_cents(scale, map->octave ? map->octave : scale->count);
    return degree == UNMAPPED ? NAN : patterns * octave + degree_cents(scale, degree);
}

/* An unmapped key is taken to lie on the line between its mapped neighbours. */
static double interpolated_cents(const Scale *scale, const Mapping *map, int key)
{
    int below = key, above = key;
    while (isnan(key_cents(scale, map, below)))
        below--;
    while (isnan(key_cents(scale, map, above)))
        above++;
    double low = key_cents(scale, map, below), high = key_cents(scale, map, above);
    return above == below ? low : low + (high - low) * (key - below) / (above - below);
}

static double hz_to_pitch(double hz)
{
    return 69 + 12 * log2(hz / 440);
}

static void tune(const Scale *scale, const Mapping *map, double key_pitch[KEY_COUNT])
{
    double reference_cents = interpolated_cents(scale, map, map->reference);
    for (int key = 0; key < KEY_COUNT; key++) {
        double pitch =
            hz_to_pitch(map->reference_hz) + (key_cents(scale, map, key) - reference_cents) / 100;
        if (key < map->first || key > map->last)
            pitch = key;
        bool playable = pitch >= hz_to_pitch(LOWEST_HZ) && pitch <= hz_to_pitch(HIGHEST_HZ);
        key_pitch[key] = playable ? pitch : NAN;
    }
}

bool scala_load(const char *scale_path, const char *keyboard_path, double key_pitch[KEY_COUNT],
                Report *report)
{
    Scale scale = {.count = 12};
    Mapping map = {.last = KEY_COUNT - 1, .middle = 60, .reference = 69, .reference_hz = 440};
    bool good = true;
    if (scale_path) {
        Reader reader = {.path = scale_path, .report = report};
        good = textfile_read(&reader.file, scale_path, report);
        if (good) {
            good = read_scale(&reader, &scale);
            textfile_close(&reader.file);
        }
    }
    if (keyboard_path) {
        Reader reader = {.path = keyboard_path, .report = report};
        bool opened = textfile_read(&reader.file, keyboard_path, report);
        good &= opened && read_mapping(&reader, &map);
        if (opened)
            textfile_close(&reader.file);
    }
    if (good && isnan(key_cents(&scale, &map, map.reference)))
        report_add(report, SEVERITY_WARNING, keyboard_path, map.reference_line,
                   "the reference key is unmapped, so its frequency falls between those of its "
                   "neighbours; name a mapped key to tune that one exactly");
    if (good)
        tune(&scale, &map, key_pitch);
    free(scale.cents);
    free(map.degrees);
    return good;
}
