/* The kernel that every processor of its family can run: four voices at once, in SSE2 or NEON. */
#include "dsp/kernel/prelude.h"

#define LANES 4
#include "dsp/kernel/render.h"

#ifdef __aarch64__
const Kernel KERNEL_BASELINE = {"neon", render_voices, trace_piece};
#else
const Kernel KERNEL_BASELINE = {"baseline", render_voices, trace_piece};
#endif
