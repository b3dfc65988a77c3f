/* Plays the engine's envelopes, for a patch or for bare curves, and notes their levels. */
#include <math.h>
#include <stdlib.h>

#include "cli/plot/subjects.h"
#include "dsp/envelope.h"

enum { RATE = 48000, ENVELOPE_STEPS = 600, CURVE_STEPS = 240 };

/* After this many time constants, nothing of `rc` is left to see. */
#define VISIBLE_LENGTH 5.0

static const char *const ENVELOPE_NAMES[ENVELOPE_COUNT] = {"amp_env", "filter_env", "mod_env"};

/* In frames. */
typedef struct {
    int count;
    uint32_t at[FIGURE_MARKS];
    bool down[FIGURE_MARKS];
} Keys;

static uint32_t frame_at(double seconds)
{
    return (uint32_t)lrint(seconds * RATE);
}

static bool is_used(const Patch *patch, EnvelopeId which)
{
    bool used = which == AMP_ENV || (which == FILTER_ENV && patch->value[P_FILTER_ENVELOPE] != 0 &&
                                     patch->value[P_FILTER_TYPE] != FILTER_OFF);
    int source = SOURCE_AMP_ENV + (int)which;
    for (int index = 0; index < patch->route_count; index++) {
        const Route *route = &patch->routes[index];
        used |= route->source == source || route->via == source ||
                (which == FILTER_ENV && route->target.param == P_FILTER_ENVELOPE);
    }
    return used;
}

static double visible_seconds(const EnvelopeShape *shape, Stage first, Stage last)
{
    double seconds = 0;
    for (Stage stage = first; stage <= last; stage++)
        seconds +=
            shape->seconds[stage] *
            (shape->curve[stage] ? fmin(curve_length(shape->curve[stage]), VISIBLE_LENGTH) : 1);
    return seconds;
}

/* Long enough for every envelope to settle; and a retrigger where the loudness is on its way. */
static Playing choose_playing(Playing playing, const EnvelopeShape *shapes, int count)
{
    const EnvelopeShape *amp = &shapes[0];
    if (playing.hold == PLAYING_CHOSEN) {
        playing.hold = fmax(0.01, 0.25 * amp->seconds[STAGE_RELEASE]);
        for (int index = 0; index < count; index++)
            playing.hold =
                fmax(playing.hold, 1.2 * visible_seconds(&shapes[index], STAGE_DELAY, STAGE_DECAY));
    }
    if (playing.retrigger == PLAYING_CHOSEN) {
        playing.retrigger = playing.hold + 0.25 * amp->seconds[STAGE_RELEASE];
        if (amp->sustain < 0.25f)
            playing.retrigger =
                fmin(playing.retrigger, visible_seconds(amp, STAGE_DELAY, STAGE_HOLD) +
                                            0.25 * amp->seconds[STAGE_DECAY]);
    }
    return playing;
}

static void add_key(Figure *figure, Keys *keys, double seconds, bool down)
{
    keys->at[keys->count] = frame_at(seconds);
    keys->down[keys->count] = down;
    figure->marks[keys->count].x = seconds;
    figure->marks[keys->count].label = !down ? "off" : keys->count ? "retrigger" : "on";
    figure->mark_count = ++keys->count;
}

static int compare_numbers(const void *one, const void *other)
{
    double a = *(const double *)one, b = *(const double *)other;
    return (a > b) - (a < b);
}

/* Even steps, and the corners that would fall between them. */
static void choose_times(Figure *figure, const Keys *keys, const EnvelopeShape *shapes)
{
    int count = 0;
    for (int step = 0; step <= ENVELOPE_STEPS; step++)
        figure->x[count++] = frame_at(figure->axis.high * step / ENVELOPE_STEPS);
    for (int key = 0; key < keys->count; key++) {
        figure->x[count++] = keys->at[key];
        figure->x[count++] = fmax(0, keys->at[key] - 1.0);
        for (int index = 0; keys->down[key] && index < figure->panel_count; index++) {
            uint32_t corner = keys->at[key];
            for (Stage stage = STAGE_DELAY; stage <= STAGE_DECAY; stage++) {
                corner += frame_at(shapes[index].seconds[stage]);
                figure->x[count++] = fmin(corner, figure->x[ENVELOPE_STEPS]);
            }
        }
    }
    qsort(figure->x, count, sizeof *figure->x, compare_numbers);
    for (int point = 0; point < count; point++)
        if (point == 0 || figure->x[point] / RATE != figure->x[figure->point_count - 1])
            figure->x[figure->point_count++] = figure->x[point] / RATE;
}

_Static_assert(ENVELOPE_STEPS + 1 + 2 * FIGURE_MARKS + 2 * 4 * ENVELOPE_COUNT <= FIGURE_POINTS,
               "the corners must fit");

static void trace(const Figure *figure, const EnvelopeShape *shape, Retrigger retrigger,
                  const Keys *keys, double *levels)
{
    Envelope envelope = {0};
    for (int point = 0, key = 0; point < figure->point_count; point++) {
        uint32_t now = frame_at(figure->x[point]);
        for (; key < keys->count && keys->at[key] <= now; key++) {
            if (!keys->down[key])
                envelope_release(&envelope, shape, keys->at[key]);
            else if (key == 0 || retrigger == RETRIGGER_RESTART)
                envelope_restart(&envelope, shape, keys->at[key]);
            else if (retrigger != RETRIGGER_LEGATO || !keys->down[key - 1])
                envelope_strike(&envelope, shape, keys->at[key]);
        }
        levels[point] = envelope_level(&envelope, shape, now);
    }
}

static void describe(Figure *figure, const Patch *patch, const EnvelopeId *used)
{
    snprintf(figure->title, sizeof figure->title, "Envelopes of %s", patch->name);
    Problem words;
    problem_set(&words, "Retrigger:");
    for (int index = 0; index < figure->panel_count; index++) {
        ParamId id = envelope_param(used[index], P_AMP_ENV_RETRIGGER);
        problem_add(&words, "%s %s for %s", index ? "," : "",
                    PARAMS[id].choices[(int)patch->value[id]], ENVELOPE_NAMES[used[index]]);
        Axis *axis = &figure->panels[index].axis;
        *axis = (Axis){.high = 1};
        snprintf(axis->label, sizeof axis->label, "%s level", ENVELOPE_NAMES[used[index]]);
    }
    snprintf(figure->caption, sizeof figure->caption, "%s", words.text);
}

void plot_envelopes(Figure *figure, const Patch *patch, Playing playing)
{
    EnvelopeShape shapes[ENVELOPE_COUNT];
    EnvelopeId used[ENVELOPE_COUNT] = {0};
    int count = 0;
    for (EnvelopeId which = 0; which < ENVELOPE_COUNT; which++) {
        envelope_shape(&shapes[count], patch, which, RATE);
        used[count] = which;
        count += is_used(patch, which);
    }
    playing = choose_playing(playing, shapes, count);

    Keys keys = {0};
    add_key(figure, &keys, 0, true);
    if (playing.retrigger >= playing.hold)
        add_key(figure, &keys, playing.hold, false);
    if (playing.retrigger != PLAYING_NEVER)
        add_key(figure, &keys, playing.retrigger, true);
    add_key(figure, &keys, playing.retrigger + playing.hold, false);

    double end = playing.hold;
    for (int index = 0; index < count; index++) {
        const EnvelopeShape *shape = &shapes[index];
        double settled = shape->after_decay ? visible_seconds(shape, STAGE_DELAY, STAGE_DECAY) : 0;
        end = fmax(end, fmax(playing.hold, settled) +
                            visible_seconds(shape, STAGE_RELEASE, STAGE_RELEASE));
    }
    figure->axis = (Axis){"time (s)", 0, 1.02 * (playing.retrigger + end)};
    figure->stacked = true;
    figure->panel_count = count;
    figure->line_count = 1;
    describe(figure, patch, used);
    choose_times(figure, &keys, shapes);
    for (int index = 0; index < count; index++)
        trace(figure, &shapes[index],
              (Retrigger)patch->value[envelope_param(used[index], P_AMP_ENV_RETRIGGER)], &keys,
              figure->panels[index].y[0]);
}

void plot_curves(Figure *figure, const Value *curves, int count)
{
    snprintf(figure->title, sizeof figure->title, "Envelope curves");
    snprintf(figure->caption, sizeof figure->caption,
             "One stage, from 0 up to 1 and from 1 down to 0");
    figure->axis = (Axis){"time / stage time", 0, 1};
    figure->panels[0].axis = (Axis){"rising level", 0, 1};
    figure->panels[1].axis = (Axis){"falling level", 0, 1};
    figure->panels[2].axis = (Axis){"falling level (dB)", -100, 0};
    figure->panel_count = 3;
    figure->line_count = count;
    for (int line = 0; line < count; line++)
        if (curve_length(&curves[line].curve) > 1)
            figure->axis.high = 3;
    for (int step = 0; step <= CURVE_STEPS; step++)
        figure->x[figure->point_count++] = figure->axis.high * step / CURVE_STEPS;

    const Keys keys = {.count = 1, .down = {true}};
    for (int line = 0; line < count; line++) {
        value_format(P_AMP_ENV_ATTACK_CURVE, &curves[line], figure->legend[line]);
        for (int falling = 0; falling < 2; falling++) {
            Stage stage = falling ? STAGE_DECAY : STAGE_ATTACK;
            EnvelopeShape shape = {.sustain = (float)!falling, .rate = RATE};
            shape.seconds[stage] = 1;
            shape.curve[stage] = &curves[line].curve;
            trace(figure, &shape, RETRIGGER_CONTINUE, &keys, figure->panels[falling].y[line]);
        }
        for (int point = 0; point < figure->point_count; point++)
            figure->panels[2].y[line][point] = 20 * log10(figure->panels[1].y[line][point]);
    }
}
