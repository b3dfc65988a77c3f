#include "daemon/sequencer.h"

#include <poll.h>
#include <sched.h>

#include "daemon/clock.h"
#include "daemon/devices.h"
#include "daemon/log.h"

enum {
    REOPEN_MS = 2000,
    FEEDBACK_MS = 10, /* the audio thread cannot wake us */
    ROOM_WAIT_MS = 100,
    READ_BATCH = 4096,
    DECODED_BYTES = 12, /* an NRPN becomes four controllers */
    PRIORITY = 5,
    STOP_MS = 1000,
};

struct Sequencer {
    pthread_t thread;
    const char *name;
    snd_midi_event_t *coder;
    uint64_t tend_at_ms; /* 0: nothing to do */
    Devices devices;
};

/* The queue's clock and JACK's, read together. */
typedef struct {
    int64_t queue_us;
    uint64_t jack_us; /* 0 without a server */
} Now;

static void ignore_error(const char *file, int line, const char *function, int error,
                         const char *format, ...)
{
    (void)file, (void)line, (void)function, (void)error, (void)format;
}

static int64_t microseconds(const snd_seq_real_time_t *time)
{
    return (int64_t)time->tv_sec * 1000000 + time->tv_nsec / 1000;
}

static Now read_clocks(const Devices *devices)
{
    snd_seq_queue_status_t *status;
    snd_seq_queue_status_alloca(&status);
    /* JACK2 has no clock until a client has been opened. */
    if (!devices->rig->live || snd_seq_get_queue_status(devices->seq, devices->queue, status) < 0)
        return (Now){0};
    return (Now){microseconds(snd_seq_queue_status_get_real_time(status)), jack_get_time()};
}

/* When the kernel got the event, by JACK's clock: how late this thread woke does not matter. */
static uint64_t stamp(const Devices *devices, const snd_seq_event_t *event, Now now)
{
    int64_t age = now.queue_us - microseconds(&event->time.time);
    bool stamped = snd_seq_ev_is_real(event) && event->queue == devices->queue;
    return now.jack_us && stamped && age > -1000000 ? now.jack_us - age : now.jack_us;
}

/* In a burst the kernel's queue holds the rest for a moment, which is better than losing it. */
static void wait_for_room(const Devices *devices)
{
    const Inlet *inlet = &devices->rig->alsa;
    for (int ms = 0; ms < ROOM_WAIT_MS && !inlet_has_room(inlet) && !inlet->losing; ms++) {
        if (!devices->rig->live)
            bell_ring(devices->board->main_bell);
        clock_sleep_us(1000);
    }
}

static void pass_on(Sequencer *sequencer, const snd_seq_event_t *event, Now now)
{
    Devices *devices = &sequencer->devices;
    uint8_t decoded[DECODED_BYTES];
    const uint8_t *bytes = decoded;
    long size, piece;
    if (event->type == SND_SEQ_EVENT_SYSEX && snd_seq_ev_is_variable(event)) {
        bytes = event->data.ext.ptr;
        size = piece = (long)event->data.ext.len;
    } else {
        size = snd_midi_event_decode(sequencer->coder, decoded, sizeof decoded, event);
        piece = 3;
    }
    if (size <= 0)
        return;
    wait_for_room(devices);
    Label label = {.time_us = stamp(devices, event, now),
                   .arrived_ms = clock_coarse_ms(),
                   .kind = PACKET_MIDI,
                   .source = devices_source(devices, seq_address(event->source))};
    for (long at = 0; at < size; at += piece)
        inlet_push(&devices->rig->alsa, label, bytes + at, size - at < piece ? size - at : piece);
}

/* The kernel has thrown its whole queue away, note-offs and announcements included. */
static void recover(Sequencer *sequencer)
{
    Devices *devices = &sequencer->devices;
    inlet_lose(&devices->rig->alsa);
    memset(devices->devices, 0, sizeof devices->devices);
    memset(devices->fresh, 0xff, sizeof devices->fresh);
    sequencer->tend_at_ms = 1;
}

/* Returns 0 when nothing is left, 1 if more may be, or a negative errno. */
static int read_events(Sequencer *sequencer)
{
    Devices *devices = &sequencer->devices;
    Now now = {0};
    for (int count = 0; count < READ_BATCH; count++) {
        snd_seq_event_t *event;
        bool is_new_read = snd_seq_event_input_pending(devices->seq, 0) == 0;
        int result = snd_seq_event_input(devices->seq, &event);
        if (result == -ENOSPC) {
            recover(sequencer);
            continue;
        }
        if (result < 0)
            return result == -EAGAIN || result == -EINTR ? 0 : result;
        if (is_new_read)
            now = read_clocks(devices);
        if (devices_take_news(devices, event))
            sequencer->tend_at_ms = 1;
        else if (event->dest.port == SEQ_MIDI_IN)
            pass_on(sequencer, event, now);
    }
    return 1;
}

static void send_feedback(Sequencer *sequencer)
{
    Devices *devices = &sequencer->devices;
    const LinkList *list = &devices->links.list;
    Feedback feedback;
    while (ring_pop(&devices->rig->feedback, &feedback, sizeof feedback)) {
        snd_seq_event_t event = {0};
        snd_midi_event_reset_encode(sequencer->coder);
        if (snd_midi_event_encode(sequencer->coder, feedback.bytes, feedback.size, &event) <= 0)
            continue;
        snd_seq_ev_set_source(&event, SEQ_MIDI_OUT);
        snd_seq_ev_set_direct(&event);
        for (const Link *link = list->items; link < list->items + list->count; link++) {
            int address = link->peer.address;
            if (link->kind != LINK_FEEDBACK || link->state != LINK_MADE ||
                !(feedback.sources & devices_sources_at(devices, address)))
                continue;
            snd_seq_ev_set_dest(&event, address >> 8, address & 255);
            snd_seq_event_output_direct(devices->seq, &event);
        }
    }
}

static void tend(Sequencer *sequencer)
{
    int retry_ms = devices_tend(&sequencer->devices);
    sequencer->tend_at_ms = retry_ms < 0 ? 0 : clock_ms() + retry_ms;
}

static void tell_board(Board *board, bool has_sequencer)
{
    board->has_sequencer = has_sequencer;
    bell_ring(board->bells[VIA_JACK]);
}

static int open_sequencer(Sequencer *sequencer)
{
    int error = devices_open(&sequencer->devices, sequencer->name);
    if (error < 0)
        return error;
    tell_board(sequencer->devices.board, true);
    tend(sequencer);
    return 0;
}

static int timeout_ms(const Sequencer *sequencer)
{
    uint64_t now = clock_ms();
    if (sequencer->devices.rig->alsa_listens)
        return FEEDBACK_MS;
    if (!sequencer->tend_at_ms)
        return -1;
    return sequencer->tend_at_ms > now ? (int)(sequencer->tend_at_ms - now) : 0;
}

static void listen(Sequencer *sequencer)
{
    Devices *devices = &sequencer->devices;
    Board *board = devices->board;
    struct pollfd waits[2] = {{.fd = board->bells[VIA_ALSA], .events = POLLIN}};
    snd_seq_poll_descriptors(devices->seq, &waits[1], 1, POLLIN);
    int result = 0;
    while (result >= 0 && !board->stopping) {
        /* poll does not see what alsa-lib has buffered. */
        if (poll(waits, 2, result ? 0 : timeout_ms(sequencer)) > 0 && waits[0].revents) {
            bell_wait(waits[0].fd, 0);
            sequencer->tend_at_ms = 1;
        }
        pulse_beat(&board->pulses[VIA_ALSA]);
        uint32_t overruns = devices->rig->alsa.overruns;
        result = read_events(sequencer);
        if (sequencer->tend_at_ms && sequencer->tend_at_ms <= clock_ms())
            tend(sequencer);
        send_feedback(sequencer);
        if (overruns != devices->rig->alsa.overruns ||
            (!devices->rig->live && ring_waiting(&devices->rig->alsa.ring)))
            bell_ring(board->main_bell);
        pulse_beat(&board->pulses[VIA_ALSA]);
    }
    if (result < 0)
        log_line(LOG_WARNING, "the ALSA sequencer failed (%s); opening it again",
                 snd_strerror(result));
    devices_close(devices);
    tell_board(board, false);
}

static void *run(void *data)
{
    Sequencer *sequencer = data;
    Board *board = sequencer->devices.board;
    /* Without the right, events are still stamped by the kernel, and are seldom late. */
    sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &(struct sched_param){PRIORITY});
    while (!board->stopping) {
        if (sequencer->devices.seq) {
            listen(sequencer);
            continue;
        }
        bell_wait(board->bells[VIA_ALSA], REOPEN_MS);
        if (!board->stopping && open_sequencer(sequencer) == 0)
            log_line(LOG_INFO, "the ALSA sequencer is there now");
    }
    return NULL;
}

static void destroy(Sequencer *sequencer)
{
    devices_close(&sequencer->devices);
    if (sequencer->coder)
        snd_midi_event_free(sequencer->coder);
    free(sequencer);
}

Sequencer *sequencer_start(Board *board, Rig *rig, const char *name)
{
    Sequencer *sequencer = calloc(1, sizeof *sequencer);
    if (!sequencer)
        return NULL;
    sequencer->name = name;
    sequencer->devices.board = board;
    sequencer->devices.rig = rig;
    snd_lib_error_set_handler(ignore_error);
    if (snd_midi_event_new(DECODED_BYTES, &sequencer->coder) >= 0) {
        snd_midi_event_no_status(sequencer->coder, 1);
        int error = open_sequencer(sequencer);
        if (error < 0)
            log_line(LOG_INFO, "no ALSA sequencer (/dev/snd/seq: %s); playing from JACK MIDI alone",
                     snd_strerror(error));
        if (thread_start(&sequencer->thread, "ogee-alsa", run, sequencer))
            return sequencer;
    }
    destroy(sequencer);
    return NULL;
}

bool sequencer_stop(Sequencer *sequencer)
{
    if (!sequencer)
        return true;
    bell_ring(sequencer->devices.board->bells[VIA_ALSA]);
    if (!thread_join(sequencer->thread, STOP_MS))
        return false;
    destroy(sequencer);
    return true;
}
