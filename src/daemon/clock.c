#include "daemon/clock.h"

#include <stdio.h>
#include <string.h>
#include <sys/auxv.h>
#include <time.h>

static uint64_t read_ns(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

uint64_t clock_ns(void)
{
    return read_ns(CLOCK_MONOTONIC);
}

uint64_t clock_ms(void)
{
    return clock_ns() / 1000000;
}

uint32_t clock_coarse_ms(void)
{
    return (uint32_t)(read_ns(CLOCK_MONOTONIC_COARSE) / 1000000) | 1;
}

bool clock_coarse_is_free(void)
{
    return getauxval(AT_SYSINFO_EHDR);
}

/* The vDSO falls back on a system call for a counter that only the kernel can read. */
bool clock_is_free(void)
{
    static const char *const READABLE[] = {"tsc", "kvm-clock", "arch_sys_counter",
                                           "hyperv_clocksource_tsc_page", "riscv_clocksource"};
    char name[64] = "";
    FILE *file = fopen("/sys/devices/system/clocksource/clocksource0/current_clocksource", "re");
    if (!file)
        return false;
    bool known = fscanf(file, "%63s", name) == 1;
    fclose(file);
    for (size_t i = 0; known && i < sizeof READABLE / sizeof *READABLE; i++)
        if (strcmp(name, READABLE[i]) == 0)
            return clock_coarse_is_free();
    return false;
}

void clock_sleep_us(unsigned microseconds)
{
    struct timespec time = {microseconds / 1000000, (long)(microseconds % 1000000) * 1000};
    nanosleep(&time, NULL);
}
