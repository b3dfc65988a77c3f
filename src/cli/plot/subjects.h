/* What can be plotted. Each fills a Figure that was all zero, from the code that the engine runs.
 */
#pragma once

#include "cli/plot/figure.h"

/* A key goes down at 0, and is held for `hold` seconds. At `retrigger` a second note lands on the
 * same voice, and is held as long. Each may be left to the envelopes. */
typedef struct {
    double hold, retrigger;
} Playing;

#define PLAYING_CHOSEN (-1.0)
#define PLAYING_NEVER 0.0

void plot_envelopes(Figure *figure, const Patch *patch, Playing playing);

/* `count` is at most FIGURE_LINES. */
void plot_curves(Figure *figure, const Value *curves, int count);
void plot_tapers(Figure *figure, const Value *tapers, int count);

/* The map must set a parameter. */
void plot_map(Figure *figure, const Settings *settings, const Map *map);
