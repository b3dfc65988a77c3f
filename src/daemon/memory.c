#include "daemon/memory.h"

#include <inttypes.h>
#include <limits.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

void memory_prepare(void)
{
#ifdef M_MMAP_MAX
    mallopt(M_MMAP_MAX, 0);
#endif
}

/* `line` is from /proc/self/maps. */
static bool lock_line(const char *line, bool fault_in)
{
    char *rest;
    uintptr_t start = strtoumax(line, &rest, 16);
    uintptr_t end = strtoumax(rest + 1, &rest, 16);
    void *address = (void *)start; // NOLINT(performance-no-int-to-ptr)
    return rest[1] != 'r' || mlock2(address, end - start, fault_in ? 0 : MLOCK_ONFAULT) == 0;
}

bool memory_lock(void)
{
    char program[PATH_MAX] = "", line[PATH_MAX + 128];
    FILE *maps = fopen("/proc/self/maps", "re");
    if (!maps)
        return false;
    bool locked = readlink("/proc/self/exe", program, sizeof program - 1) > 0;
    while (fgets(line, sizeof line, maps)) {
        if (strstr(line, "[heap]"))
            locked &= lock_line(line, false);
        else if (*program && strstr(line, program))
            locked &= lock_line(line, true);
    }
    /* Other programs keep these in memory too, so they get what the limit leaves. */
    rewind(maps);
    while (locked && fgets(line, sizeof line, maps))
        if (strstr(line, "/libm.so") || strstr(line, "/libc.so") || strstr(line, "/libjack.so"))
            lock_line(line, false);
    fclose(maps);
    return locked;
}

void memory_lock_stack(void)
{
    char stack[96 * 1024];
    explicit_bzero(stack, sizeof stack);
    mlock(stack, sizeof stack);
}
