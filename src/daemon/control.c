#include "daemon/control.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "config/escape.h"
#include "daemon/clock.h"
#include "daemon/describe.h"
#include "daemon/request.h"
#include "daemon/timer.h"
#include "midi/message.h"

enum {
    STALL_MS = 5000, /* for half a request, or a reply that is not read */
    MONITOR_MS = 10, /* the audio thread cannot wake us */
    MAX_UNSENT_BYTES = 1 << 18,
};

typedef struct {
    ControlServer *control;
    int index, fd;
    sd_event_source *io, *timer;
    MonitorMode monitor;
    bool has_ended; /* nothing more is read from it */
    uint64_t active_ms, waiting_since_ms;
    char *unsent;
    size_t unsent_size, received_size;
    char received[MAX_REQUEST_BYTES + 2]; /* with CR LF */
} Caller;

struct ControlServer {
    sd_event *loop;
    sd_event_source *listener, *monitor_timer;
    Instrument *instrument;
    Caller *callers[MAX_CONTROL_CLIENTS];
    char monitored_device[NAME_SIZE];
};

/* Closing with unread input would make the client's read fail before it has seen the reason. */
static void close_politely(int fd, const char *last_words)
{
    char unread[4096];
    if (last_words)
        send(fd, last_words, strlen(last_words), MSG_NOSIGNAL);
    shutdown(fd, SHUT_RDWR);
    while (read(fd, unread, sizeof unread) > 0)
        continue;
    close(fd);
}

static void hang_up(Caller *caller, const char *last_words)
{
    caller->control->callers[caller->index] = NULL;
    sd_event_source_disable_unref(caller->io);
    sd_event_source_disable_unref(caller->timer);
    close_politely(caller->fd, caller->unsent_size ? NULL : last_words);
    free(caller->unsent);
    free(caller);
}

static bool queue(Caller *caller, const char *text, size_t size)
{
    char *unsent = realloc(caller->unsent, caller->unsent_size + size);
    if (!unsent)
        return false;
    memcpy(unsent + caller->unsent_size, text, size);
    caller->unsent = unsent;
    caller->unsent_size += size;
    return true;
}

static bool flush(Caller *caller)
{
    if (!caller->unsent_size)
        return true;
    ssize_t sent = send(caller->fd, caller->unsent, caller->unsent_size, MSG_NOSIGNAL);
    if (sent < 0)
        return errno == EAGAIN || errno == EINTR;
    caller->unsent_size -= sent;
    memmove(caller->unsent, caller->unsent + sent, caller->unsent_size);
    caller->waiting_since_ms = 0;
    return true;
}

static char *line_end(Caller *caller)
{
    return memchr(caller->received, '\n', caller->received_size);
}

static void start_monitoring(ControlServer *control)
{
    Rig *rig = control->instrument->rig;
    if (rig->monitoring)
        return;
    /* What the last monitor left unread is old. Only the name in it still matters. */
    for (Packet packet; inlet_pop(&rig->monitor, &packet);)
        if (packet.label.kind == PACKET_NAME)
            memcpy(control->monitored_device, packet.bytes, packet.label.size);
    rig->monitoring = true;
    timer_set(control->monitor_timer, clock_ms() + MONITOR_MS);
}

/* A full buffer with no line end is answered too, as a request that is too long. */
static bool answer(Caller *caller)
{
    char *end = line_end(caller), *reply = NULL;
    size_t size = end ? (size_t)(end - caller->received) : caller->received_size, reply_size = 0;
    Asker asker = {caller->control->instrument, open_memstream(&reply, &reply_size), false, 0};
    if (!asker.out)
        return false;
    request_answer(&asker, caller->received, size);
    bool queued = fclose(asker.out) == 0 && queue(caller, reply, reply_size);
    free(reply);
    caller->monitor = asker.monitor;
    caller->has_ended |= !end || asker.monitor;
    caller->received_size = end && !asker.monitor ? caller->received_size - size - 1 : 0;
    if (caller->received_size)
        memmove(caller->received, end + 1, caller->received_size);
    caller->active_ms = clock_ms();
    caller->waiting_since_ms = 0;
    if (asker.monitor)
        start_monitoring(caller->control);
    return queued;
}

static bool has_request(Caller *caller)
{
    return line_end(caller) || caller->received_size == sizeof caller->received;
}

static bool receive(Caller *caller)
{
    ssize_t size = read(caller->fd, caller->received + caller->received_size,
                        sizeof caller->received - caller->received_size);
    if (size < 0)
        return errno == EAGAIN || errno == EINTR;
    caller->received_size += size;
    caller->has_ended = size == 0;
    return true;
}

/* Sends what it can, and then waits for whatever must come next, or hangs up. */
static void carry_on(Caller *caller)
{
    /* What a client sent before it left is still done, though nobody reads the reply. */
    if (!flush(caller) && !caller->monitor)
        caller->unsent_size = 0;
    bool has_work = caller->unsent_size || has_request(caller);
    if (caller->unsent_size > MAX_UNSENT_BYTES && caller->monitor) {
        hang_up(caller, NULL);
    } else if (!has_work && caller->has_ended && !caller->monitor) {
        hang_up(caller, caller->received_size ? "error a request must end with a newline\n" : NULL);
    } else {
        sd_event_source_set_io_events(caller->io, has_work            ? EPOLLOUT
                                                  : caller->has_ended ? 0
                                                                      : EPOLLIN);
        bool is_awaited = !caller->monitor && (caller->unsent_size || caller->received_size);
        if (is_awaited && !caller->waiting_since_ms)
            caller->waiting_since_ms = clock_ms();
        timer_set(caller->timer, is_awaited ? caller->waiting_since_ms + STALL_MS : 0);
    }
}

/* One request a turn, so that a client with many does not hold up the others. */
static int on_caller(sd_event_source *source, int fd, uint32_t events, void *data)
{
    (void)source, (void)fd;
    Caller *caller = data;
    bool alive = !(caller->monitor && events & (EPOLLHUP | EPOLLERR));
    if (alive && !caller->unsent_size && !caller->has_ended && !has_request(caller))
        alive = receive(caller);
    if (alive && !caller->unsent_size && has_request(caller))
        alive = answer(caller);
    if (alive)
        carry_on(caller);
    else
        hang_up(caller, NULL);
    return 0;
}

static int on_stall(sd_event_source *source, uint64_t now, void *data)
{
    (void)source, (void)now;
    hang_up(data, "error the rest of the request did not come within 5 s\n");
    return 0;
}

static void show(ControlServer *control, const char *line, bool is_timing)
{
    for (int i = 0; i < MAX_CONTROL_CLIENTS; i++) {
        Caller *caller = control->callers[i];
        if (caller && caller->monitor >= (is_timing ? MONITOR_ALL : MONITOR_PLAYING))
            queue(caller, line, strlen(line));
    }
}

static void show_packet(ControlServer *control, const Packet *packet)
{
    char hex[2 * PACKET_BYTES + 1], device[6 * NAME_SIZE], line[sizeof hex + sizeof device + 8];
    if (packet->label.kind == PACKET_NAME) {
        memcpy(control->monitored_device, packet->bytes, packet->label.size);
    } else if (packet->label.kind == PACKET_LOST) {
        show(control, "note messages came too fast to show them all\n", false);
    } else {
        snprintf(line, sizeof line, "midi %s %s\n",
                 describe_hex(hex, packet->bytes, packet->label.size),
                 escape_into(device, sizeof device, control->monitored_device));
        show(control, line, packet->bytes[0] == MIDI_CLOCK || packet->bytes[0] == MIDI_SENSING);
    }
}

static int on_monitor(sd_event_source *source, uint64_t now, void *data)
{
    (void)now;
    ControlServer *control = data;
    Rig *rig = control->instrument->rig;
    Packet packet;
    for (int count = 0; count < 4096 && inlet_pop(&rig->monitor, &packet); count++)
        show_packet(control, &packet);
    bool wanted = false;
    for (int i = 0; i < MAX_CONTROL_CLIENTS; i++) {
        if (control->callers[i] && control->callers[i]->monitor) {
            wanted = true;
            carry_on(control->callers[i]);
        }
    }
    rig->monitoring = wanted;
    timer_set(source, wanted ? clock_ms() + MONITOR_MS : 0);
    return 0;
}

/* When all places are taken, a client that has long had nothing to say gives up its own. */
static int find_place(ControlServer *control)
{
    Caller *idlest = NULL;
    for (int i = 0; i < MAX_CONTROL_CLIENTS; i++) {
        Caller *caller = control->callers[i];
        if (!caller)
            return i;
        if (!caller->monitor && (!idlest || caller->active_ms < idlest->active_ms))
            idlest = caller;
    }
    if (!idlest || clock_ms() - idlest->active_ms < STALL_MS)
        return -1;
    int index = idlest->index;
    hang_up(idlest, "error this idle connection has given way to a new one\n");
    return index;
}

static bool is_our_user(int fd)
{
    struct ucred peer;
    socklen_t size = sizeof peer;
    return getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 && peer.uid == geteuid();
}

static int on_call(sd_event_source *source, int socket, uint32_t events, void *data)
{
    (void)source, (void)events;
    ControlServer *control = data;
    int fd = accept4(socket, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd < 0)
        return 0;
    if (!is_our_user(fd)) {
        close_politely(fd, "error this socket is for the user who runs ogee\n");
        return 0;
    }
    int index = find_place(control);
    Caller *caller = index < 0 ? NULL : calloc(1, sizeof *caller);
    if (!caller) {
        close_politely(fd, "error too many control clients; the limit is 32\n");
        return 0;
    }
    *caller = (Caller){.control = control, .index = index, .fd = fd, .active_ms = clock_ms()};
    control->callers[index] = caller;
    if (sd_event_add_io(control->loop, &caller->io, fd, EPOLLIN, on_caller, caller) < 0 ||
        !timer_add(control->loop, &caller->timer, on_stall, caller))
        hang_up(caller, "error out of memory\n");
    return 0;
}

ControlServer *control_create(sd_event *loop, int socket, Instrument *instrument)
{
    ControlServer *control = calloc(1, sizeof *control);
    if (!control)
        return NULL;
    control->loop = loop;
    control->instrument = instrument;
    if (sd_event_add_io(loop, &control->listener, socket, EPOLLIN, on_call, control) >= 0 &&
        timer_add(loop, &control->monitor_timer, on_monitor, control))
        return control;
    control_destroy(control);
    return NULL;
}

void control_destroy(ControlServer *control)
{
    if (!control)
        return;
    for (int i = 0; i < MAX_CONTROL_CLIENTS; i++)
        if (control->callers[i])
            hang_up(control->callers[i], NULL);
    sd_event_source_disable_unref(control->listener);
    sd_event_source_disable_unref(control->monitor_timer);
    free(control);
}
