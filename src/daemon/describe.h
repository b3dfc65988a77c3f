/* A MIDI message in words, for `status` and `monitor`. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { DESCRIPTION_SIZE = 64 };

/* Such as "channel 1 note on C4 (60) velocity 100". `size` is at least 1. Returns `text`. */
const char *describe_midi(char text[DESCRIPTION_SIZE], const uint8_t *bytes, size_t size);

/* Such as "903c64". `text` has room for 2 * size + 1 bytes. Returns it. */
const char *describe_hex(char *text, const uint8_t *bytes, size_t size);
