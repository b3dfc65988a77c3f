#include "daemon/thread.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <time.h>

bool thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *data)
{
    if (pthread_create(thread, NULL, run, data) != 0)
        return false;
    pthread_setname_np(*thread, name);
    return true;
}

bool thread_join(pthread_t thread, int timeout_ms)
{
    struct timespec end;
    clock_gettime(CLOCK_REALTIME, &end);
    int64_t nanoseconds = end.tv_nsec + (int64_t)timeout_ms * 1000000;
    end.tv_sec += nanoseconds / 1000000000;
    end.tv_nsec = nanoseconds % 1000000000;
    return pthread_timedjoin_np(thread, NULL, &end) == 0;
}

int bell_create(void)
{
    return eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
}

void bell_ring(int bell)
{
    eventfd_write(bell, 1);
}

void bell_wait(int bell, int timeout_ms)
{
    eventfd_t count;
    if (poll(&(struct pollfd){.fd = bell, .events = POLLIN}, 1, timeout_ms) > 0)
        eventfd_read(bell, &count);
}
