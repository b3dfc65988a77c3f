/* What a kernel needs from outside. It comes before the choice of instruction set, which must
 * reach the kernel's own functions alone. */
#pragma once

#include <math.h>
#include <string.h>

#if defined __SSE2__
#include <immintrin.h>
#elif defined __aarch64__
#include <arm_neon.h>
#endif

#include "dsp/kernel.h"
#include "dsp/sync.h"
#include "dsp/voice.h"
