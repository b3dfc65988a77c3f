/* A synth with no engine around it, played frame by frame. */
#pragma once

#include "bounds.h"
#include "dsp/synth.h"

typedef struct {
    Synth *synth;
    long now;         /* the frame at which the next event happens */
    long capacity;    /* frames that are recorded */
    float *side[2];   /* all parts together, from frame 0 */
    int ended;        /* voices reported so far */
    long last_ending; /* the end of the block in which one last was */
} SynthRig;

/* Plays `patch` on part 0. */
void rig_open(SynthRig *rig, const char *kernel, int rate, const Patch *patch, long capacity);
void rig_close(SynthRig *rig);

/* Renders every block that ends by `frame`, and returns the place of `frame` in the next. */
int rig_wait(SynthRig *rig, long frame);

VoiceId rig_start(SynthRig *rig, long frame, int part, float pitch, float velocity);

/* One sine from phase 0, unfiltered and at full level from its first frame. */
void bare_sine(Patch *patch);

/* From 0 up to 1. */
double random_unit(uint64_t *state);

/* Any legal values and routes; levels and envelope times are kept where something is heard. */
void random_patch(Patch *patch, uint64_t *state);

/* Any legal value of a numeric parameter, and one time in four an end of its range. */
float random_number(ParamId id, uint64_t *state);
