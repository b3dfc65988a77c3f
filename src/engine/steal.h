/* Chooses the voice that gives way, in a time that does not grow with the number of voices. */
#pragma once

#include "engine/voices.h"

/* At least one voice must sound. STEAL_NONE chooses as STEAL_AUTO does. */
REALTIME Claim *steal_victim(const Voices *voices, const Synth *synth, StealOrder order);
