/* A picture before it has a format: panels of lines over one horizontal axis. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "config/number.h"
#include "config/value.h"

enum {
    FIGURE_POINTS = 640,
    FIGURE_PANELS = 3,
    FIGURE_LINES = 8,
    FIGURE_MARKS = 4,
    AXIS_TICKS = 16,
};

typedef struct {
    char label[64]; /* ASCII, with the unit */
    double low, high;
} Axis;

typedef struct {
    Axis axis;
    double y[FIGURE_LINES][FIGURE_POINTS]; /* silence in decibels is -INFINITY */
} Panel;

typedef struct {
    char title[2 * TEXT_SIZE], caption[2 * VALUE_TEXT_SIZE]; /* may hold a user's text */
    Axis axis;
    bool stacked; /* the panels belong above each other, as for a time axis */
    int point_count, panel_count, line_count, mark_count;
    double x[FIGURE_POINTS];
    Panel panels[FIGURE_PANELS];
    char legend[FIGURE_LINES][VALUE_TEXT_SIZE]; /* empty for a line that needs no name */
    struct {
        double x;
        const char *label;
    } marks[FIGURE_MARKS];
} Figure;

typedef struct {
    int count;
    double at[AXIS_TICKS];
    char text[AXIS_TICKS][NUMBER_TEXT_SIZE];
} Ticks;

typedef struct {
    int columns; /* of the whole picture */
    int rows;    /* of one panel; 0 chooses */
    bool color, unicode;
} Terminal;

/* Round numbers on the axis, with at most `most` (2 to 15) steps between them. */
Ticks axis_ticks(const Axis *axis, int most);

/* How far along the axis a number lies, held within 0..1. */
double axis_share(const Axis *axis, double number);

/* Whether any of the line from the point before to this one lies within the panel. */
bool panel_shows(const Panel *panel, int line, int point);

void figure_write_csv(const Figure *figure, FILE *out);
void figure_write_svg(const Figure *figure, FILE *out);

/* False without memory. */
bool figure_write_text(const Figure *figure, const Terminal *terminal, FILE *out);
