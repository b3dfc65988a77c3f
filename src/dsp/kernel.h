/* The inner loops. One source, in kernel/, is built for each instruction set, and once as plain C
 * with no vectors, which the tests use as the reference. */
#pragma once

#include "dsp/bank.h"

struct Kernel {
    const char *name;

    /* Adds the voices from `first_lane` on to their parts' blocks in bank->output. */
    void (*render)(Bank *bank, int first_lane);

    /* Writes `count` levels of a piece, from its frame `first` on; it may write GROUP_LANES - 1
     * more. */
    void (*trace)(const Piece *piece, int first, int count, float *levels);
};

extern const Kernel KERNEL_AVX512, KERNEL_AVX2, KERNEL_BASELINE, KERNEL_PLAIN;

/* Those that this processor can run, best first; NULL past the end. */
const Kernel *kernel_usable(int index);

/* The best for NULL. NULL if there is none of that name that this processor can run. */
const Kernel *kernel_find(const char *name);
