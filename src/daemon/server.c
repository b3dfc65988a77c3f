#include "daemon/server.h"

#include <stdlib.h>
#include <unistd.h>

#include "daemon/clock.h"
#include "daemon/graph.h"
#include "daemon/log.h"
#include "daemon/memory.h"

enum {
    EAGER_RETRY_MS = 150, /* while a restart is likely */
    EAGER_TRIES = 200,
    RETRY_MS = 600,
    CLOSE_DELAY_MS = 300,     /* closing at once can kill a jackd that is on its way out */
    SETTLE_US = 10000,        /* changes to the graph come in bursts */
    PRIORITY_CHECK_MS = 1000, /* PipeWire asks RealtimeKit, which takes a moment */
    STOP_MS = 1500,
};

struct Server {
    pthread_t thread;
    Board *board;
    Rig *rig;
    const char *name;
    Client client;
    Graph graph;
    _Atomic bool gone;
    _Atomic unsigned thread_count;
    bool has_checked_rights;
};

static void ignore_message(const char *text)
{
    (void)text;
}

static void on_shutdown(void *data)
{
    Server *server = data;
    server->gone = true;
    bell_ring(server->board->bells[VIA_JACK]);
}

static void on_info_shutdown(jack_status_t status, const char *reason, void *data)
{
    (void)status;
    (void)reason;
    on_shutdown(data);
}

static int on_rate(jack_nframes_t rate, void *data)
{
    Server *server = data;
    server->rig->server_rate = rate;
    bell_ring(server->board->main_bell);
    return 0;
}

static int on_period(jack_nframes_t frames, void *data)
{
    Server *server = data;
    server->rig->server_period = frames;
    bell_ring(server->board->main_bell);
    return 0;
}

static int on_xrun(void *data)
{
    Server *server = data;
    server->board->xruns++;
    return 0;
}

static void on_thread(void *data)
{
    Server *server = data;
    server->board->audio_threads[server->thread_count++ % AUDIO_THREADS] = gettid();
    memory_lock_stack();
}

static bool activate(Server *server)
{
    jack_client_t *jack = server->client.jack;
    jack_on_shutdown(jack, on_shutdown, server);
    jack_on_info_shutdown(jack, on_info_shutdown, server);
    jack_set_thread_init_callback(jack, on_thread, server);
    jack_set_xrun_callback(jack, on_xrun, server);
    jack_set_sample_rate_callback(jack, on_rate, server);
    jack_set_buffer_size_callback(jack, on_period, server);
    jack_set_process_callback(jack, process_cycle, &server->client);
    if (!graph_open(&server->graph))
        return false;
    on_rate(jack_get_sample_rate(jack), server);
    on_period(jack_get_buffer_size(jack), server);
    return jack_activate(jack) == 0;
}

static void check_rights(Server *server)
{
    static const char GROUP[] = "join the audio group (sudo usermod -aG audio $USER) and log in "
                                "again; 'ogee doctor' checks the limits";
    server->has_checked_rights = true;
    if (!board_is_realtime(server->board))
        log_line(LOG_WARNING, "no real-time priority, so sound may drop out under load; %s%s",
                 jack_is_realtime(server->client.jack) ? "" : "start jackd with -R, and ", GROUP);
    else if (!server->board->memory_locked)
        log_line(LOG_WARNING, "cannot lock memory, so sound may drop out if it runs short; %s",
                 GROUP);
}

/* Returns when the server has gone, or the daemon is stopping. */
static void attend(Server *server)
{
    Board *board = server->board;
    uint64_t check_at_ms = clock_ms() + PRIORITY_CHECK_MS;
    log_line(LOG_INFO, "connected to JACK as '%s'", jack_get_client_name(server->client.jack));
    server->rig->live = true;
    board->connections++;
    for (bool first = true; !server->gone && !board->stopping; first = false) {
        int wait_ms = graph_tend(&server->graph);
        if (first)
            board_post_client(board, server->client.jack);
        board->calling_since_ms = 0;
        if (!server->has_checked_rights && clock_ms() >= check_at_ms)
            check_rights(server);
        if (!server->has_checked_rights && (wait_ms < 0 || wait_ms > PRIORITY_CHECK_MS))
            wait_ms = PRIORITY_CHECK_MS;
        bell_wait(board->bells[VIA_JACK], wait_ms);
        clock_sleep_us(SETTLE_US);
    }
    server->rig->live = false;
    board->calling_since_ms = 0;
    if (server->gone)
        graph_lose(&server->graph);
    board_post_client(board, NULL);
}

/* With no server to wait for, a close that does not return is our own deadlock: the watchdog's. */
static void close_client(Server *server)
{
    bool gone = server->gone;
    if (gone) {
        clock_sleep_us(CLOSE_DELAY_MS * 1000);
        pulse_beat(&server->board->pulses[VIA_JACK]);
    }
    jack_client_close(server->client.jack);
    if (gone)
        pulse_beat(&server->board->pulses[VIA_JACK]);
    for (int i = 0; i < AUDIO_THREADS; i++)
        server->board->audio_threads[i] = 0;
}

/* False if there was no server to play on. */
static bool visit(Server *server, jack_status_t *status)
{
    server->gone = false;
    server->client = (Client){.rig = server->rig};
    server->board->calling_since_ms = clock_ms();
    server->client.jack = jack_client_open(server->name, JackNoStartServer, status);
    if (!server->client.jack)
        return false;
    bool active = activate(server);
    if (active)
        attend(server);
    if (active && !server->board->stopping)
        log_line(LOG_WARNING, "the JACK server has gone; waiting for it to come back");
    close_client(server);
    return active;
}

static void *run(void *data)
{
    Server *server = data;
    bool has_said = false;
    for (int tries = 0; !server->board->stopping; tries += tries < EAGER_TRIES) {
        jack_status_t status = 0;
        if (visit(server, &status)) {
            tries = 0;
        } else {
            server->board->calling_since_ms = 0;
            if (!has_said)
                log_line(LOG_INFO, "waiting for a JACK server%s",
                         status & JackVersionError ? " that matches this JACK library" : "");
            bell_wait(server->board->bells[VIA_JACK],
                      tries < EAGER_TRIES ? EAGER_RETRY_MS : RETRY_MS);
        }
        has_said = true;
    }
    return NULL;
}

Server *server_start(Board *board, Rig *rig, const char *name)
{
    Server *server = calloc(1, sizeof *server);
    if (!server)
        return NULL;
    server->board = board;
    server->rig = rig;
    server->name = name;
    graph_init(&server->graph, board, &server->client, name);
    jack_set_error_function(ignore_message);
    jack_set_info_function(ignore_message);
    if (thread_start(&server->thread, "ogee-server", run, server))
        return server;
    free(server);
    return NULL;
}

bool server_stop(Server *server)
{
    if (!server)
        return true;
    bell_ring(server->board->bells[VIA_JACK]);
    if (!thread_join(server->thread, STOP_MS))
        return false;
    free(server);
    return true;
}
