/* From the parts' voices to the output: each part's effects, volume and pan, then master volume,
 * the limiter and the guard against non-finite values. It adds no delay. */
#pragma once

#include <stdint.h>

#include "dsp/block.h"
#include "model/settings.h"

typedef struct Mixer Mixer;

typedef struct {
    float peak;          /* of the block, as it leaves */
    bool limited;        /* the limiter reduced the gain */
    uint32_t non_finite; /* bit N: part N was silenced for this block, and its effects reset */
} MixerReport;

/* NULL without memory. */
Mixer *mixer_create(int rate);
void mixer_destroy(Mixer *mixer);

/* Makes and touches the effects' memory for parts 0 to `parts` - 1. It may run beside the audio
 * thread, provided that thread learns of the new parts afterwards. False without memory. */
bool mixer_reserve(Mixer *mixer, int parts);

/* Keeps the values and drops the tails. Not beside the audio thread. False without memory, and then
 * nothing has changed. */
bool mixer_set_rate(Mixer *mixer, int rate);

/* Takes an effect parameter, part.volume, part.pan, audio.volume or audio.limiter, and ignores any
 * other. A smoothed one gets there in `seconds`, or at once while nothing sounds. Tails ring on
 * when an effect is turned off. */
REALTIME void mixer_set(Mixer *mixer, int part, ParamId id, float number, float seconds);

/* mixer_set for each effect parameter of the patch. */
REALTIME void mixer_set_patch(Mixer *mixer, int part, const Patch *patch);

/* Ends the part's effect tails within 8 ms, without a click. If the part is `sounding`, its fading
 * voices start no new tail either, even in an effect that has yet to hear them. */
REALTIME void mixer_hush(Mixer *mixer, int part, bool sounding);

/* Whether the last block held sound. If not, and no voice sounds, mixer_mix need not be called. */
REALTIME bool mixer_busy(const Mixer *mixer);

/* Mixes the blocks whose bit is set in `sounding`, and all tails. It may overwrite `parts`. */
REALTIME MixerReport mixer_mix(Mixer *mixer, StereoBlock parts[MAX_PARTS], uint32_t sounding,
                               const Tempo *tempo, StereoBlock *out);
