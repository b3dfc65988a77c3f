#include "daemon/rig.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/clock.h"
#include "daemon/feed.h"

enum { MAIL_NONE, MAIL_POSTED, MAIL_TAKEN };
enum { FIRST_RATE = 48000, POLL_US = 250, STUCK_MS = 2000 };

typedef struct {
    int part;
    ParamId id;
    float number;
} Set;

Rig *rig_create(const Settings *settings, const char *kernel)
{
    Rig *rig = malloc(sizeof *rig);
    if (!rig)
        return NULL;
    explicit_bzero(rig, sizeof *rig);
    rig->has_clock = clock_is_free();
    rig->has_coarse_clock = clock_coarse_is_free();
    rig->monitored_source = -1;
    rig->rate = FIRST_RATE;
    rig->engine = engine_create(settings, FIRST_RATE, kernel);
    if (rig->engine && ring_init(&rig->sets, 1 << 12) && ring_init(&rig->alsa.ring, 1 << 18) &&
        ring_init(&rig->notices.ring, 1 << 13) && ring_init(&rig->backlog.ring, 1 << 15) &&
        ring_init(&rig->monitor.ring, 1 << 16) && ring_init(&rig->feedback, 1 << 16))
        return rig;
    rig_destroy(rig);
    return NULL;
}

void rig_destroy(Rig *rig)
{
    if (!rig)
        return;
    if (rig->engine)
        engine_destroy(rig->engine);
    ring_free(&rig->sets);
    ring_free(&rig->alsa.ring);
    ring_free(&rig->notices.ring);
    ring_free(&rig->backlog.ring);
    ring_free(&rig->monitor.ring);
    ring_free(&rig->feedback);
    free(rig);
}

static bool take_baton(Rig *rig)
{
    return !atomic_exchange_explicit(&rig->baton, true, memory_order_acquire);
}

void rig_leave(Rig *rig)
{
    atomic_store_explicit(&rig->baton, false, memory_order_release);
}

static void apply_sets(Rig *rig)
{
    Set set;
    for (uint32_t count = ring_waiting(&rig->sets) / sizeof set; count; count--) {
        ring_pop(&rig->sets, &set, sizeof set);
        engine_set(rig->engine, set.part, set.id, &(Value){.number = set.number});
    }
}

bool rig_enter(Rig *rig)
{
    if (!take_baton(rig))
        return false;
    /* The mailbox is read first, so that every set made before the job is seen. */
    int posted = MAIL_POSTED;
    bool has_job = atomic_load(&rig->mailbox) == MAIL_POSTED &&
                   atomic_compare_exchange_strong(&rig->mailbox, &posted, MAIL_TAKEN);
    apply_sets(rig);
    if (has_job) {
        if (rig->job)
            rig->job(rig, rig->job_data);
        atomic_store(&rig->mailbox, MAIL_NONE);
    }
    return true;
}

/* The longest that a working server may leave between callbacks. */
static uint64_t patience_ms(const Rig *rig)
{
    uint32_t rate = rig->server_rate;
    return 250 + (rate ? 2000 * (uint64_t)rig->server_period / rate : 0);
}

bool rig_is_frozen(const Rig *rig)
{
    return rig->live && rig->stalled && rig->stalled_pulse == rig->pulse;
}

/* False if no callback came, and the job was taken back. */
static bool post(Rig *rig, Job *job, void *data)
{
    uint64_t deadline = clock_ms() + patience_ms(rig);
    rig->job = job;
    rig->job_data = data;
    atomic_store(&rig->mailbox, MAIL_POSTED);
    while (atomic_load(&rig->mailbox) != MAIL_NONE) {
        int posted = MAIL_POSTED;
        if ((!rig->live || clock_ms() > deadline) &&
            atomic_compare_exchange_strong(&rig->mailbox, &posted, MAIL_NONE))
            return false;
        clock_sleep_us(POLL_US);
    }
    return true;
}

static bool seize(Rig *rig)
{
    for (uint64_t deadline = clock_ms() + STUCK_MS; !take_baton(rig); clock_sleep_us(POLL_US))
        if (clock_ms() > deadline)
            return false;
    return true;
}

bool rig_run(Rig *rig, Job *job, void *data)
{
    if (rig->live && !rig_is_frozen(rig)) {
        rig->stalled = !post(rig, job, data);
        rig->stalled_pulse = rig->pulse;
        if (!rig->stalled)
            return true;
    }
    if (!seize(rig))
        return false;
    apply_sets(rig);
    feed_catch_up(rig);
    if (job)
        job(rig, data);
    rig_leave(rig);
    return true;
}

typedef struct {
    int part;
    ParamId id;
    const Value *value;
} LongSet;

static void set_job(Rig *rig, void *data)
{
    const LongSet *set = data;
    engine_set(rig->engine, set->part, set->id, set->value);
}

bool rig_set(Rig *rig, int part, ParamId id, const Value *value)
{
    if (param_is_numeric(id) &&
        ring_push(&rig->sets, &(Set){part, id, value->number}, sizeof(Set), NULL, 0))
        return true;
    return rig_run(rig, set_job, &(LongSet){part, id, value});
}

/* Only the main thread writes `rate`, so it may read it without the baton. */
bool rig_follow_rate(Rig *rig)
{
    uint32_t rate = rig->server_rate;
    if (!rate || rate == rig->rate)
        return true;
    if (rate < MIN_RATE || rate > MAX_RATE || !seize(rig))
        return false;
    if (engine_set_rate(rig->engine, (int)rate))
        rig->rate = rate;
    rig_leave(rig);
    return rig->rate == rate;
}

uint32_t rig_overruns(const Rig *rig)
{
    return rig->alsa.overruns + rig->backlog.overruns + rig->notices.overruns;
}

void rig_fade_out(Rig *rig)
{
    uint64_t deadline = clock_ms() + 2 * patience_ms(rig);
    rig->closing = true;
    while (rig->live && !rig->faded && clock_ms() < deadline)
        clock_sleep_us(POLL_US);
}
