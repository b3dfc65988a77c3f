/* Turns a knob from end to end through bare tapers or a map, and notes the values. */
#include <math.h>

#include "cli/plot/subjects.h"

enum { STEPS = 200, SHOWN_DB = 80 };

/* `log` has no shape without a range; this is that of hearing, 20 Hz to 20 kHz. */
#define LOG_RATIO 1000

static const struct {
    const char *label;
    double factor; /* from the stored unit */
} UNITS[] = {
    [UNIT_PLAIN] = {"value", 1},
    [UNIT_PERCENT] = {"value (%)", 100},
    [UNIT_GAIN] = {"value (factor)", 1},
    [UNIT_LEVEL] = {"value", 1},
    [UNIT_SECONDS] = {"value (s)", 1},
    [UNIT_HERTZ] = {"value (Hz)", 1},
    [UNIT_CENTS] = {"value (cents)", 1},
    [UNIT_SEMITONES] = {"value (st)", 1.0 / 100},
    [UNIT_OCTAVES] = {"value (oct)", 1.0 / 1200},
    [UNIT_STEPS] = {"value (st)", 1},
    [UNIT_BEATS] = {"value (beats)", 1},
    [UNIT_BPM] = {"value (bpm)", 1},
    [UNIT_NOTE] = {"value (key)", 1},
};

static void lay_out(Figure *figure, int line_count)
{
    figure->axis = (Axis){"travel (%)", 0, 100};
    figure->panel_count = 2;
    figure->line_count = line_count;
    for (int step = 0; step <= STEPS; step++)
        figure->x[figure->point_count++] = 100.0 * step / STEPS;
}

void plot_tapers(Figure *figure, const Value *tapers, int count)
{
    lay_out(figure, count);
    snprintf(figure->title, sizeof figure->title, "Tapers");
    figure->panels[0].axis = (Axis){"value", 0, 1};
    figure->panels[1].axis = (Axis){"value (dB)", -SHOWN_DB, 0};
    bool any_log = false;
    for (int line = 0; line < count; line++) {
        const Taper *taper = &tapers[line].taper;
        double from = taper->kind == TAPER_LOG ? 1.0 / LOG_RATIO : 0;
        any_log |= taper->kind == TAPER_LOG;
        value_format(P_MAP_TAPER, &tapers[line], figure->legend[line]);
        for (int step = 0; step <= STEPS; step++) {
            double value = taper_value(taper, from, 1, (double)step / STEPS);
            figure->panels[0].y[line][step] = value;
            figure->panels[1].y[line][step] = 20 * log10(value);
        }
    }
    snprintf(figure->caption, sizeof figure->caption, "A knob's travel onto a value from 0 to 1%s",
             any_log ? "; log starts at 0.001" : "");
}

static void describe(Figure *figure, const Settings *settings, const Map *map)
{
    char source[VALUE_TEXT_SIZE], target[VALUE_TEXT_SIZE], from[VALUE_TEXT_SIZE];
    char to[VALUE_TEXT_SIZE], taper[VALUE_TEXT_SIZE];
    value_format(P_MAP_SOURCE, &(Value){.control = map->source}, source);
    target_format(settings, map->target, target);
    value_format(map->target.param, &(Value){.number = map->from}, from);
    value_format(map->target.param, &(Value){.number = map->to}, to);
    value_format(P_MAP_TAPER, &(Value){.taper = map->taper}, taper);
    snprintf(figure->title, sizeof figure->title, "Map %s", map->name);
    snprintf(figure->caption, sizeof figure->caption,
             "%.40s sets %.200s from %.40s to %.40s; taper: %s", source, target, from, to, taper);
}

void plot_map(Figure *figure, const Settings *settings, const Map *map)
{
    const Param *param = &PARAMS[map->target.param];
    double low = fminf(map->from, map->to), high = fmaxf(map->from, map->to);
    double factor = UNITS[param->unit].factor, span = high > low ? high - low : 1;
    lay_out(figure, 1);
    describe(figure, settings, map);

    Axis *linear = &figure->panels[0].axis;
    *linear = (Axis){.low = low * factor, .high = (low + span) * factor};
    snprintf(linear->label, sizeof linear->label, "%s", UNITS[param->unit].label);
    /* Only a gain has decibels of its own. */
    bool is_gain = param->unit == UNIT_GAIN || param->unit == UNIT_LEVEL;
    double top_db = is_gain && high > 0 ? 10 * ceil(2 * log10(high) - 1e-6) : 0;
    figure->panels[1].axis = is_gain ? (Axis){"value (dB)", top_db - SHOWN_DB, top_db}
                                     : (Axis){"share of the range (dB)", -SHOWN_DB, 0};
    for (int step = 0; step <= STEPS; step++) {
        double value = taper_value(&map->taper, map->from, map->to, (double)step / STEPS);
        if (param->type != TYPE_NUMBER)
            value = round(value);
        figure->panels[0].y[0][step] = value * factor;
        figure->panels[1].y[0][step] = 20 * log10(is_gain ? value : fmax(0, value - low) / span);
    }
}
