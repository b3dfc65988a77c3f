/* The band-limited step and kink that oscillators add at each corner of their waveform: the first
 * and second integrals of a Kaiser-windowed sinc. */
#pragma once

enum {
    EDGE_TAPS = 32,
    EDGE_LEAD = EDGE_TAPS / 2, /* frames from the first tap to the corner itself */
    EDGE_PHASES = 32,
};

/* For a corner (p + 0.5 + u) / EDGE_PHASES of a frame after some frame, tap k lies k + 1 frames
 * after that frame, and is term[p][0][k] + u term[p][1][k] + u^2 term[p][2][k], to within 1e-6. */
typedef struct {
    _Alignas(64) float term[EDGE_PHASES][3][EDGE_TAPS];
} EdgeShape;

typedef struct {
    EdgeShape pulse; /* the windowed sinc itself */
    EdgeShape step;  /* from 0 to 1 */
    EdgeShape kink;  /* from 0 to a slope of 1 a frame */
} EdgeTable;

/* The cutoff is as high as leaves every alias below 20 kHz in the stop band. */
void edge_table_init(EdgeTable *table, int rate);
