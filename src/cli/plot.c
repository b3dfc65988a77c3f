/* ogee plot: pictures of envelopes, maps, curves and tapers. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/plot/subjects.h"
#include "config/atomic_write.h"
#include "config/nearest.h"
#include "config/quantity.h"

enum {
    LEAST_COLUMNS = 40,
    MOST_COLUMNS = 400,
    WIDEST_BY_DEFAULT = 130,
    LEAST_ROWS = 3,
    MOST_ROWS = 100
};

typedef enum { FORMAT_TEXT, FORMAT_SVG, FORMAT_CSV, FORMAT_COUNT } Format;

static const struct {
    const char *name, *extension;
} FORMATS[FORMAT_COUNT] = {{"text", ".txt"}, {"svg", ".svg"}, {"csv", ".csv"}};

/* Leaves `number` alone if the option is not given. */
static int read_option(const Arguments *arguments, const char *option, Quantity quantity,
                       double *number)
{
    const char *text = arguments_value(arguments, option, NULL);
    char tidy[TEXT_SIZE];
    Problem problem;
    float read;
    if (!text)
        return EXIT_DONE;
    if (!value_tidy(text, tidy, &problem) || !quantity_parse(&quantity, tidy, &read, &problem))
        return cli_usage_error(arguments, "--%s: %s", option, problem.text);
    *number = read;
    return EXIT_DONE;
}

static bool load_patch(const Arguments *arguments, Patch *patch)
{
    if (arguments_count(arguments) < 2) {
        Settings *settings = cli_load_settings(arguments);
        bool loaded = settings;
        if (loaded)
            *patch = settings->patches[0];
        settings_destroy(settings);
        return loaded;
    }
    ConfigRequest request = arguments_config(arguments);
    Report report = {0};
    /* A path on the command line starts from here, not from the configuration's folder. */
    const char *name = arguments_operand(arguments, 1);
    char *path = config_is_path(name) ? realpath(name, NULL) : NULL;
    bool loaded = config_load_patch(&request, path ? path : name, patch, &report);
    snprintf(patch->name, sizeof patch->name, "%s", name);
    report_print(&report, stderr);
    report_clear(&report);
    free(path);
    return loaded;
}

static int draw_patch(const Arguments *arguments, Figure *figure)
{
    if (arguments_count(arguments) == 2 && arguments_has(arguments, "set"))
        return cli_usage_error(arguments, "--set does not reach a patch given by name; leave the "
                                          "name out and add --set part.patch=NAME");
    Playing playing = {PLAYING_CHOSEN, PLAYING_CHOSEN};
    Quantity time = quantity_of(P_AMP_ENV_ATTACK);
    time.min = 0.001f, time.max = 600;
    int status = read_option(arguments, "hold", time, &playing.hold);
    time.word = "off", time.word_value = PLAYING_NEVER;
    if (status == EXIT_DONE)
        status = read_option(arguments, "retrigger", time, &playing.retrigger);
    if (status != EXIT_DONE)
        return status;
    Patch patch;
    if (!load_patch(arguments, &patch))
        return EXIT_FAILED;
    plot_envelopes(figure, &patch, playing);
    return EXIT_DONE;
}

static int draw_named_map(const Settings *settings, const char *name, Figure *figure)
{
    Problem names = {""};
    Nearest nearest = {.wanted = name};
    for (int index = 0; index < settings->map_count; index++) {
        const Map *map = &settings->maps[index];
        if (name ? strcasecmp(name, map->name) == 0 : settings->map_count == 1) {
            if (map->target.action != ACTION_SET)
                return cli_fail("the map '%s' sets no parameter, so it has no taper", map->name);
            plot_map(figure, settings, map);
            return EXIT_DONE;
        }
        problem_add(&names, "%s%s", index ? ", " : "", map->name);
        if (name)
            nearest_offer(&nearest, map->name);
    }
    if (settings->map_count == 0)
        return cli_fail("the configuration has no [map] section; 'ogee plot taper' needs none");
    if (nearest.name)
        return cli_fail("there is no map '%s'; did you mean '%s'?", name, nearest.name);
    if (name)
        return cli_fail("there is no map '%s'; the maps are %s", name, names.text);
    return cli_fail("there are several maps; name one of %s", names.text);
}

static int draw_map(const Arguments *arguments, Figure *figure)
{
    Settings *settings = cli_load_settings(arguments);
    if (!settings)
        return EXIT_FAILED;
    const char *name = arguments_count(arguments) > 1 ? arguments_operand(arguments, 1) : NULL;
    int status = draw_named_map(settings, name, figure);
    settings_destroy(settings);
    return status;
}

static int draw_shapes(const Arguments *arguments, Figure *figure)
{
    const char *subject = arguments_operand(arguments, 0);
    bool curves = strcmp(subject, "curve") == 0;
    int count = arguments_count(arguments) - 1;
    Value values[FIGURE_LINES];
    if (count == 0)
        return cli_usage_error(arguments, "no %s is given; try ogee plot %s linear 'power 2'",
                               subject, subject);
    for (int index = 0; index < count; index++) {
        const char *text = arguments_operand(arguments, index + 1);
        Problem problem;
        if (!value_parse(curves ? P_AMP_ENV_ATTACK_CURVE : P_MAP_TAPER, text, &values[index],
                         &problem))
            return cli_usage_error(
                arguments, "%s '%s': %s%s", subject, text, problem.text,
                count > 1 && !strchr(text, ' ') ? " (quote each one that has spaces)" : "");
    }
    (curves ? plot_curves : plot_tapers)(figure, values, count);
    return EXIT_DONE;
}

static int draw(const Arguments *arguments, Figure *figure)
{
    static const struct {
        const char *name;
        int most;
        int (*draw)(const Arguments *arguments, Figure *figure);
    } SUBJECTS[] = {
        {"patch", 1, draw_patch},
        {"map", 1, draw_map},
        {"curve", FIGURE_LINES, draw_shapes},
        {"taper", FIGURE_LINES, draw_shapes},
    };
    const char *subject = arguments_count(arguments) ? arguments_operand(arguments, 0) : "patch";
    for (size_t index = 0; index < sizeof SUBJECTS / sizeof *SUBJECTS; index++) {
        if (strcmp(subject, SUBJECTS[index].name) != 0)
            continue;
        if (arguments_count(arguments) > 1 + SUBJECTS[index].most)
            return cli_usage_error(arguments, "too many to plot; 'plot %s' takes at most %d",
                                   subject, SUBJECTS[index].most);
        if (index > 0 &&
            (arguments_has(arguments, "hold") || arguments_has(arguments, "retrigger")))
            return cli_usage_error(arguments, "--hold and --retrigger are only for a patch");
        return SUBJECTS[index].draw(arguments, figure);
    }
    return cli_usage_error(arguments, "cannot plot '%s'; write patch, map, curve or taper first",
                           subject);
}

static int choose_format(const Arguments *arguments, const char *path, Format *format)
{
    const char *name = arguments_value(arguments, "format", path ? NULL : "text");
    const char *extension = path ? strrchr(path, '.') : NULL;
    for (*format = 0; *format < FORMAT_COUNT; ++*format)
        if (name ? strcasecmp(name, FORMATS[*format].name) == 0
                 : extension && strcasecmp(extension, FORMATS[*format].extension) == 0)
            return EXIT_DONE;
    if (name)
        return cli_usage_error(arguments, "there is no format '%s'; choose text, svg or csv", name);
    return cli_usage_error(arguments, "'%s' does not end in .svg, .csv or .txt; add --format",
                           path);
}

static bool locale_is_utf8(void)
{
    static const char *const NAMES[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t index = 0; index < sizeof NAMES / sizeof *NAMES; index++) {
        const char *locale = getenv(NAMES[index]);
        if (locale && *locale)
            return strcasestr(locale, "utf-8") || strcasestr(locale, "utf8");
    }
    return false;
}

static int choose_terminal(const Arguments *arguments, bool to_stdout, Terminal *terminal)
{
    struct winsize size = {.ws_col = 80};
    if (to_stdout && (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0))
        size.ws_col = 80;
    double columns = size.ws_col < LEAST_COLUMNS       ? LEAST_COLUMNS
                     : size.ws_col > WIDEST_BY_DEFAULT ? WIDEST_BY_DEFAULT
                                                       : size.ws_col;
    double rows = 0;
    int status =
        read_option(arguments, "width",
                    (Quantity){.min = LEAST_COLUMNS, .max = MOST_COLUMNS, .whole = true}, &columns);
    if (status == EXIT_DONE)
        status = read_option(arguments, "height",
                             (Quantity){.min = LEAST_ROWS, .max = MOST_ROWS, .whole = true}, &rows);
    /* The kernel's console has no Braille in its usual fonts. */
    const char *kind = getenv("TERM");
    *terminal = (Terminal){(int)columns, (int)rows, to_stdout && cli_use_color(stdout),
                           locale_is_utf8() && !(kind && strcmp(kind, "linux") == 0)};
    return status;
}

static int deliver(const Figure *figure, Format format, const Terminal *terminal, const char *path)
{
    char *bytes = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&bytes, &size);
    bool made = out && (format != FORMAT_TEXT || figure_write_text(figure, terminal, out));
    if (made && format != FORMAT_TEXT)
        (format == FORMAT_SVG ? figure_write_svg : figure_write_csv)(figure, out);
    if (out)
        made &= fclose(out) == 0;

    Problem problem;
    int status = EXIT_DONE;
    if (!made)
        status = cli_fail("out of memory");
    else if (path && !atomic_write(path, bytes, size, true, &problem))
        status = cli_fail("%s", problem.text);
    else if (!path)
        fwrite(bytes, 1, size, stdout);
    free(bytes);
    return status;
}

static int run(const Arguments *arguments)
{
    const char *path = arguments_value(arguments, "output", NULL);
    Format format;
    Terminal terminal;
    int status = choose_format(arguments, path, &format);
    if (status == EXIT_DONE)
        status = choose_terminal(arguments, !path, &terminal);
    if (status != EXIT_DONE)
        return status;
    Figure *figure = calloc(1, sizeof *figure);
    if (!figure)
        return cli_fail("out of memory");
    status = draw(arguments, figure);
    if (status == EXIT_DONE)
        status = deliver(figure, format, &terminal, path);
    free(figure);
    return status;
}

const Command plot_command = {
    .name = "plot",
    .operands = "[patch [NAME] | map [NAME] | curve CURVE... | taper TAPER...]",
    .max_operands = INT_MAX,
    .summary = "Draw a patch's envelopes, a map, or curves or tapers side by side",
    .examples = "ogee plot\n"
                "ogee plot patch warm-pad --hold 2s --retrigger 2.5s\n"
                "ogee plot curve linear 'exp 5' 'power 3'\n"
                "ogee plot taper 'power 2' 'db -60' -o tapers.svg\n"
                "ogee plot map loudness --format csv\n",
    .options =
        (const Option[]){
            OPTION_CONFIG,
            OPTION_SET,
            {"output", 'o', "FILE", "write this .svg, .csv or .txt file"},
            {"format", 0, "FORMAT", "text, svg or csv (default: by the file's name, else text)"},
            {"hold", 0, "TIME", "how long each note is held (default: until it has settled)"},
            {"retrigger", 0, "TIME", "when a second note lands on the voice, or off"},
            {"width", 0, "COLUMNS", "width of a text plot (default: the terminal's)"},
            {"height", 0, "ROWS", "height of each panel of a text plot"},
            {0},
        },
    .run = run,
};
