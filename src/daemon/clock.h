/* Monotonic time, and which of it can be read without a system call. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

uint64_t clock_ns(void);
uint64_t clock_ms(void);

/* Moves in steps of a few milliseconds, and wraps. Never 0. */
uint32_t clock_coarse_ms(void);

/* Whether clock_ns, and clock_coarse_ms, stay out of the kernel on this machine. Only then may
 * the audio thread call them. */
bool clock_is_free(void);
bool clock_coarse_is_free(void);

void clock_sleep_us(unsigned microseconds);
