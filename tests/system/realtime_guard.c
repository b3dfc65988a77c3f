/* Preloaded into `ogee run`, this counts what the JACK process callback must never do.
 *
 * GUARD_COUNTS names a file of Counts. GUARD_PLANT=malloc, lock, syscall or hang plants that fault
 * inside the callback, where it reads a MIDI event. System calls are caught by the kernel's
 * syscall user dispatch, so none can slip past, whichever library makes it. */
#include <dlfcn.h>
#include <fcntl.h>
#include <jack/jack.h>
#include <jack/midiport.h>
#include <malloc.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

#define THREAD_LOCAL static __thread __attribute__((tls_model("initial-exec")))
#define NEXT(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

typedef struct {
    long callbacks, events, allocations, locks, system_calls, unguarded;
} Counts;

static Counts *counts;
static const char *plant;
static JackProcessCallback real_callback;
static __typeof__(&jack_midi_event_get) real_event_get;
THREAD_LOCAL volatile int inside, is_armed;
THREAD_LOCAL volatile char selector;

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name, bugprone-macro-parentheses) */
#define COUNT_ALLOCATION(type, name, real, parameters, arguments) \
    type real parameters; \
    type name parameters \
    { \
        if (inside) \
            counts->allocations++; \
        return real arguments; \
    }

COUNT_ALLOCATION(void *, malloc, __libc_malloc, (size_t size), (size))
COUNT_ALLOCATION(void *, calloc, __libc_calloc, (size_t count, size_t size), (count, size))
COUNT_ALLOCATION(void *, realloc, __libc_realloc, (void *old, size_t size), (old, size))
COUNT_ALLOCATION(void *, aligned_alloc, __libc_memalign, (size_t step, size_t size), (step, size))
COUNT_ALLOCATION(void, free, __libc_free, (void *old), (old))

int posix_memalign(void **out, size_t step, size_t size)
{
    return !(*out = aligned_alloc(step, size));
}

#define COUNT_LOCK(name, type) \
    int name(type *lock) \
    { \
        static _Atomic(__typeof__(&name)) real; \
        if (inside) \
            counts->locks++; \
        if (!real) \
            real = NEXT(name); \
        return real(lock); \
    }

COUNT_LOCK(pthread_mutex_lock, pthread_mutex_t)
COUNT_LOCK(pthread_mutex_trylock, pthread_mutex_t)
COUNT_LOCK(pthread_rwlock_rdlock, pthread_rwlock_t)
COUNT_LOCK(pthread_rwlock_wrlock, pthread_rwlock_t)
COUNT_LOCK(pthread_spin_lock, pthread_spinlock_t)
COUNT_LOCK(sem_wait, sem_t)

/* Lets the call through, by running its two-byte instruction again. */
static void on_system_call(int signal, siginfo_t *info, void *context)
{
    (void)signal, (void)info, (void)context;
    selector = SYSCALL_DISPATCH_FILTER_ALLOW;
    counts->system_calls++;
#ifdef __x86_64__
    ((ucontext_t *)context)->uc_mcontext.gregs[REG_RIP] -= 2;
#endif
}

static void arm_thread(void)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGSYS);
    pthread_sigmask(SIG_UNBLOCK, &set, NULL);
    counts->unguarded += prctl(PR_SET_SYSCALL_USER_DISPATCH, PR_SYS_DISPATCH_ON, 0, 0, &selector);
    is_armed = 1;
}

static int guarded_callback(jack_nframes_t frames, void *data)
{
    if (!is_armed)
        arm_thread();
    inside = 1;
    selector = SYSCALL_DISPATCH_FILTER_BLOCK;
    int result = real_callback(frames, data);
    selector = SYSCALL_DISPATCH_FILTER_ALLOW;
    inside = 0;
    counts->callbacks++;
    return result;
}

int jack_set_process_callback(jack_client_t *client, JackProcessCallback callback, void *data)
{
    const char *path = getenv("GUARD_COUNTS");
    int fd = path ? open(path, O_RDWR) : -1;
    counts = mmap(NULL, sizeof *counts, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    close(fd);
    plant = getenv("GUARD_PLANT");
    real_callback = callback;
    real_event_get = NEXT(jack_midi_event_get);
    sigaction(SIGSYS, &(struct sigaction){.sa_sigaction = on_system_call, .sa_flags = SA_SIGINFO},
              NULL);
    return NEXT(jack_set_process_callback)(client, guarded_callback, data);
}

int jack_midi_event_get(jack_midi_event_t *event, void *buffer, uint32_t index)
{
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    counts->events++;
    if (plant && strcmp(plant, "malloc") == 0)
        free(strdup(plant));
    if (plant && strcmp(plant, "lock") == 0 && pthread_mutex_lock(&mutex) == 0)
        pthread_mutex_unlock(&mutex);
    if (plant && strcmp(plant, "syscall") == 0)
        getppid();
    while (plant && strcmp(plant, "hang") == 0)
        pause();
    return real_event_get(event, buffer, index);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name, bugprone-macro-parentheses) */
