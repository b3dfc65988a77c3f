/* Sustain, half pedal, sostenuto and soft pedal. A channel's pedal is as far down as the deepest of
 * any source's, on it or on its MPE manager. */
#pragma once

#include "engine/input.h"

/* `value` is as received, or PEDAL_UNHEARD. */
REALTIME void pedals_take(Engine *engine, int source, int channel, int control, int value);

REALTIME void pedals_rest(Engine *engine, uint64_t sources, uint32_t channels);

/* Makes the keys of these channels follow the pedals as the settings now read them. */
REALTIME void pedals_update(Engine *engine, uint32_t channels);
