/* The grid on which all sound is made. It does not depend on the JACK period, so neither does the
 * output. */
#pragma once

enum { BLOCK_FRAMES = 32 };

typedef struct {
    _Alignas(64) float side[2][BLOCK_FRAMES]; /* left, right */
} StereoBlock;

/* Musical time at the start of a block. */
typedef struct {
    double beats; /* jumps when the clock's owner relocates */
    double beats_per_second;
} Tempo;
