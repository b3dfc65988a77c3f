#include "daemon/daemon.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "daemon/address.h"
#include "daemon/clock.h"
#include "daemon/control.h"
#include "daemon/log.h"
#include "daemon/memory.h"
#include "daemon/osc.h"
#include "daemon/sequencer.h"
#include "daemon/server.h"
#include "daemon/service.h"
#include "daemon/timer.h"

enum { OVERRUN_LOG_MS = 10000 };

typedef struct {
    sd_event *loop;
    sd_event_source *reload_timer;
    Address address;
    Instrument *instrument;
    ControlServer *control;
    Server *server;
    Sequencer *sequencer;
    Osc osc;
    Service service;
    bool was_live;
    uint32_t refused_rate, overruns;
    uint64_t overrun_logged_ms;
} Daemon;

static void reload(Daemon *daemon)
{
    Problem problem;
    instrument_reload(daemon->instrument, &problem);
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *signal, void *data)
{
    (void)source;
    Daemon *daemon = data;
    if (signal->ssi_signo != SIGHUP)
        return sd_event_exit(daemon->loop, 0);
    reload(daemon);
    return 0;
}

static int on_files(sd_event_source *source, int fd, uint32_t events, void *data)
{
    (void)source, (void)fd, (void)events;
    const Daemon *daemon = data;
    watch_poll(daemon->instrument->watch);
    return 0;
}

static int on_files_saved(sd_event_source *source, uint64_t now, void *data)
{
    (void)source, (void)now;
    Daemon *daemon = data;
    Watch *watch = daemon->instrument->watch;
    if (watch_poll(watch) && watch_due_ms(watch) <= clock_ms())
        reload(daemon);
    return 0;
}

/* Tails that were cut off with the server should not be heard when it comes back. */
static void rest_job(Rig *rig, void *data)
{
    (void)data;
    EngineStats stats;
    engine_stats(rig->engine, &stats);
    if (!stats.keys && !engine_is_silent(rig->engine))
        engine_panic(rig->engine);
}

static void follow_rate(Daemon *daemon)
{
    Rig *rig = daemon->instrument->rig;
    uint32_t before = rig->rate, rate = rig->server_rate;
    bool followed = rig_follow_rate(rig);
    if (!followed && rate != daemon->refused_rate)
        log_line(LOG_ERR, "cannot play at %u Hz%s", rate,
                 rate < MIN_RATE || rate > MAX_RATE ? "; use 8000 to 192000 Hz" : "");
    daemon->refused_rate = followed ? 0 : rate;
    if (rig->rate != before)
        daemon->instrument->board->memory_locked = memory_lock();
}

static void report_overruns(Daemon *daemon)
{
    uint32_t overruns = rig_overruns(daemon->instrument->rig);
    if (overruns == daemon->overruns ||
        (daemon->overruns && clock_ms() - daemon->overrun_logged_ms < OVERRUN_LOG_MS))
        return;
    log_line(LOG_WARNING, "MIDI came faster than it could be played; held keys were released");
    daemon->overruns = overruns;
    daemon->overrun_logged_ms = clock_ms();
}

static int on_bell(sd_event_source *source, int fd, uint32_t events, void *data)
{
    (void)source, (void)events;
    Daemon *daemon = data;
    Rig *rig = daemon->instrument->rig;
    bell_wait(fd, 0);
    follow_rate(daemon);
    bool live = rig->live;
    if (!live)
        rig_run(rig, daemon->was_live ? rest_job : NULL, NULL);
    daemon->was_live = live;
    return 0;
}

static int after_any_event(sd_event_source *source, void *data)
{
    (void)source;
    Daemon *daemon = data;
    timer_set(daemon->reload_timer, watch_due_ms(daemon->instrument->watch));
    report_overruns(daemon);
    service_update(&daemon->service);
    return 0;
}

static void on_adopted(Instrument *instrument, void *data)
{
    (void)instrument;
    osc_configure(data);
}

static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};
enum { SIGNAL_COUNT = sizeof SIGNALS / sizeof *SIGNALS };

/* Before any thread starts, so that all inherit it. */
static void block_signals(void)
{
    sigset_t set;
    sigemptyset(&set);
    for (int i = 0; i < SIGNAL_COUNT; i++)
        sigaddset(&set, SIGNALS[i]);
    pthread_sigmask(SIG_BLOCK, &set, NULL);
    signal(SIGPIPE, SIG_IGN);
}

static bool add_sources(Daemon *daemon)
{
    sd_event *loop = daemon->loop;
    int files = watch_fd(daemon->instrument->watch), bell = daemon->instrument->board->main_bell;
    for (int i = 0; i < SIGNAL_COUNT; i++)
        if (sd_event_add_signal(loop, NULL, SIGNALS[i], on_signal, daemon) < 0)
            return false;
    return (files < 0 || sd_event_add_io(loop, NULL, files, EPOLLIN, on_files, daemon) >= 0) &&
           sd_event_add_io(loop, NULL, bell, EPOLLIN, on_bell, daemon) >= 0 &&
           timer_add(loop, &daemon->reload_timer, on_files_saved, daemon) &&
           sd_event_add_post(loop, NULL, after_any_event, daemon) >= 0;
}

static void start_osc(Daemon *daemon)
{
    Instrument *instrument = daemon->instrument;
    daemon->osc = (Osc){.loop = daemon->loop, .instrument = instrument};
    instrument->adopted = on_adopted;
    instrument->adopted_data = &daemon->osc;
    osc_configure(&daemon->osc);
    if (instrument->settings->osc_port && !daemon->osc.source)
        log_line(LOG_WARNING, "cannot listen for OSC; 'ogee status' says why");
}

static bool start(Daemon *daemon)
{
    Instrument *instrument = daemon->instrument;
    if (sd_event_new(&daemon->loop) < 0 || !add_sources(daemon))
        return false;
    start_osc(daemon);
    bell_ring(instrument->board->main_bell); /* a file may have changed already */
    /* ALSA comes first, so that JACK's first links know which keyboards it has taken. */
    return (daemon->control = control_create(daemon->loop, daemon->address.socket, instrument)) &&
           (daemon->sequencer =
                sequencer_start(instrument->board, instrument->rig, instrument->name)) &&
           (daemon->server = server_start(instrument->board, instrument->rig, instrument->name)) &&
           service_start(&daemon->service, daemon->loop, instrument);
}

static void stop(Daemon *daemon, bool succeeded)
{
    service_stop(&daemon->service);
    control_destroy(daemon->control);
    osc_close(&daemon->osc);
    rig_fade_out(daemon->instrument->rig);
    daemon->instrument->board->stopping = true;
    bool stopped = sequencer_stop(daemon->sequencer);
    stopped &= server_stop(daemon->server);
    address_release(&daemon->address);
    if (!stopped) {
        log_line(LOG_WARNING, "the JACK server does not answer; leaving without telling it");
        _exit(!succeeded);
    }
    sd_event_source_unref(daemon->reload_timer);
    sd_event_unref(daemon->loop);
    instrument_destroy(daemon->instrument);
}

bool daemon_run(const InstrumentOptions *options)
{
    Daemon daemon = {0};
    Problem problem;
    block_signals();
    memory_prepare();
    if (!address_claim(&daemon.address, options->name, &problem)) {
        log_line(LOG_ERR, "%s", problem.text);
        return false;
    }
    if (!(daemon.instrument = instrument_create(options))) {
        address_release(&daemon.address);
        return false;
    }
    int result = start(&daemon) ? sd_event_loop(daemon.loop) : -(errno ? errno : ENOMEM);
    if (result < 0)
        log_line(LOG_ERR, "cannot run: %s", strerror(-result));
    stop(&daemon, result >= 0);
    return result >= 0;
}
