/* A scale, then "@" and a keyboard mapping: they load with playable pitches, or there is an error
 * and the tuning is untouched. */
#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "config/scala.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static int as_file(const uint8_t *bytes, size_t size, char path[32])
{
    int fd = memfd_create("scala", 0);
    ssize_t written = write(fd, bytes, size);
    assert(written == (ssize_t)size);
    snprintf(path, 32, "/proc/self/fd/%d", fd);
    return fd;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const uint8_t *mark = size ? memchr(bytes, '@', size) : NULL;
    size_t scale_size = mark ? (size_t)(mark - bytes) : size;
    char scale[32], keyboard[32];
    int scale_fd = as_file(bytes, scale_size, scale);
    int keyboard_fd = as_file(mark ? mark + 1 : bytes, mark ? size - scale_size - 1 : 0, keyboard);

    double pitch[KEY_COUNT] = {0};
    Report report = {0};
    bool loaded = scala_load(scale_size ? scale : NULL, mark ? keyboard : NULL, pitch, &report);
    assert(loaded == (report.error_count == 0));
    for (int key = 0; key < KEY_COUNT; key++)
        assert(loaded ? !(fabs(pitch[key]) > 200) : pitch[key] == 0);
    report_clear(&report);
    close(scale_fd);
    close(keyboard_fd);
    return 0;
}
