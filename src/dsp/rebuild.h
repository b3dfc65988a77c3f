/* Gives a sounding voice other features. What the old and the new have in common carries on, and
 * what is added starts in step with the rest, never from what neighbouring lanes left behind. */
#pragma once

#include "dsp/bank.h"

/* Unison copies start the golden ratio of a cycle apart, so they never all line up. */
static const uint32_t COPY_SPACING = 0x9e3779b9u;

/* To be called while the voice still has its old features. */
REALTIME void rebuild_oscillators(Bank *bank, const Voice *voice, int32_t features);
REALTIME void rebuild_filter(Bank *bank, const Voice *voice, int32_t features);
