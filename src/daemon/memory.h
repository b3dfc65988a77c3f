/* Keeps what the audio thread touches out of swap.
 *
 * mlockall would also count the JACK server's shared memory against the limit, and make
 * jack_client_open fail. So only the program, the C libraries and the main heap are locked. */
#pragma once

#include <stdbool.h>

/* Makes the main thread's allocations come from the heap. Call it before any that matter. */
void memory_prepare(void);

/* Call it again whenever the heap may have grown. False if the limit is too low. */
bool memory_lock(void);

/* Touches and locks the part of the calling thread's stack that the audio callback needs. */
void memory_lock_stack(void);
