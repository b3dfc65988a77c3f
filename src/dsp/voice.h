/* What happens to one voice: notes, releases, fades, and its envelopes' changes of piece. The work
 * of every block is the kernels'. A `frame` is a place in the block to come. */
#pragma once

#include "dsp/bank.h"

/* Starts a note on a voice whose lane is all zero but for its sound. */
REALTIME void voice_start(Bank *bank, Voice *voice, const Note *note, int frame);
REALTIME void voice_restrike(Bank *bank, Voice *voice, const Note *note, Strike strike, int frame);
REALTIME void voice_release(Bank *bank, Voice *voice, float velocity, int frame);
REALTIME void voice_fade_out(Bank *bank, Voice *voice);

/* Takes up changes to its sound and part. Only between blocks. */
REALTIME void voice_refresh(Bank *bank, Voice *voice);

/* Clears its oscillator and filter memory. */
REALTIME void voice_clear(Bank *bank, Voice *voice);

/* For the kernels: takes an envelope to the end of the block. The amplitude envelope leaves each
 * frame's level in Voice.levels, and ends the voice if it is over. */
REALTIME void voice_finish_envelope(Bank *bank, Voice *voice, EnvelopeId which);
