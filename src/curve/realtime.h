/* Marks a function that the audio thread may call: it never allocates, frees, locks, logs or makes
 * a system call, and its time is bounded. */
#pragma once

#define REALTIME
