/* The kernel in plain C, a voice at a time: the reference that the others are tested against. */
#include "dsp/kernel/prelude.h"

#define LANES 1
#include "dsp/kernel/render.h"

const Kernel KERNEL_PLAIN = {"plain", render_voices, trace_piece};
