/* Hands the player's keys to the parts, and keeps the parts in step as the keys come and go. */
#pragma once

#include "engine/keys.h"

REALTIME void play_note_on(Engine *engine, int source, int channel, int note, int velocity);
REALTIME void play_note_off(Engine *engine, int source, int channel, int note, int velocity);

/* Lets these slots answer keys that have been settled. */
REALTIME void play_follow(Engine *engine, uint32_t slots);

/* Lifts one source's fingers from a mask of channels; pedals and latches keep what they hold. */
REALTIME void play_lift_fingers(Engine *engine, int source, uint32_t channels);

/* Lets go of the keys of these sources and channels, whatever holds them. */
REALTIME void play_let_go(Engine *engine, uint64_t sources, uint32_t channels);

/* Ends all sound from these channels within 10 ms. */
REALTIME void play_silence(Engine *engine, uint32_t channels);

/* To be called when a slot's sound values have changed, or it has taken another patch. */
REALTIME void play_restyle(Engine *engine, int slot, bool new_patch);

/* Releases every note of a part that is no more. */
REALTIME void play_retire(Engine *engine, int slot);
