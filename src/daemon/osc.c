#include <config.h>

#include "daemon/osc.h"

#include <errno.h>
#include <math.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/number.h"
#include "daemon/clock.h"
#include "daemon/log.h"
#include "daemon/request.h"

void osc_close(Osc *osc)
{
    osc->source = sd_event_source_disable_unref(osc->source);
    if (osc->instrument)
        osc->instrument->osc_endpoint[0] = 0;
}

#ifdef HAVE_LIBLO
#include <lo/lo.h>

enum { BUNDLE_HEAD = 16, MAX_DATAGRAM = 65536, MAX_MESSAGES = 256, COMPLAINT_MS = 1000 };

/* The unit of a bare number: that in which `get` shows it, but seconds, and factors for levels. */
static const char *unit_of(const char *key)
{
    static const char *const UNITS[UNIT_NOTE + 1] = {
        [UNIT_SECONDS] = " s",    [UNIT_HERTZ] = " Hz",    [UNIT_CENTS] = " cents",
        [UNIT_SEMITONES] = " st", [UNIT_OCTAVES] = " oct",
    };
    ParamId id = param_find(key);
    return id != PARAM_NONE && UNITS[PARAMS[id].unit] ? UNITS[PARAMS[id].unit] : "";
}

/* A number picks a choice by its place in the list, from 0. */
static void write_number(FILE *out, const char *key, double number, int digits)
{
    const char *slash = strrchr(key, '/'), *name = slash ? slash + 1 : key;
    ParamId id = param_find(name);
    const Param *param = id != PARAM_NONE ? &PARAMS[id] : NULL;
    char text[NUMBER_TEXT_SIZE];
    if (!isfinite(number))
        fputs("nan", out);
    else if (param && param->type == TYPE_CHOICE && number >= 0 && number <= param->max &&
             number == floor(number))
        fputs(param->choices[(int)number], out);
    else if (param && param->word && number == param->word_value)
        fputs(param->word, out);
    else
        fprintf(out, "%s%s", number_write(text, number, digits), unit_of(name));
}

/* The fewest digits that are this float, so that 0.1 is not refused as more than 0.1. */
static int digits_of(float number)
{
    int digits = 1;
    for (char text[NUMBER_TEXT_SIZE]; digits < 9 && isfinite(number); digits++) {
        double read;
        if (number_read(number_write(text, number, digits), &read) && (float)read == number)
            break;
    }
    return digits;
}

/* liblo aligns arguments to four bytes only. */
static bool write_argument(FILE *out, const char *key, char type, const void *argument)
{
    union {
        int32_t i;
        int64_t h;
        float f;
        double d;
    } value = {.h = 0};
    if (strchr("ifhd", type))
        memcpy(&value, argument, strchr("if", type) ? 4 : 8);
    fputc(' ', out);
    if (type == LO_STRING || type == LO_SYMBOL)
        fputs(argument, out);
    else if (type == LO_TRUE || type == LO_FALSE)
        fputs(type == LO_TRUE ? "on" : "off", out);
    else if (type == LO_FLOAT)
        write_number(out, key, value.f, digits_of(value.f));
    else if (type == LO_DOUBLE)
        write_number(out, key, value.d, 9);
    else if (type == LO_INT32 || type == LO_INT64)
        write_number(out, key, type == LO_INT32 ? value.i : (double)value.h, 15);
    else
        return false;
    return true;
}

static bool is_one_of(const char *word, const char *const *words)
{
    while (*words && strcmp(*words, word) != 0)
        words++;
    return *words;
}

/* Writes the request that a message stands for; nothing, for a button that is let go. Returns NULL,
 * or what is wrong. */
static const char *translate(FILE *out, const char *address, lo_message message)
{
    const char *types = lo_message_get_types(message), *name = address + (*address == '/');
    lo_arg **arguments = lo_message_get_argv(message);
    const char *key = name;
    if (strchr(name, '.')) {
        fprintf(out, "%s %s", *types ? "set" : "get", name);
    } else if (is_one_of(name, (const char *[]){"get", "set", "patch", NULL})) {
        fputs(name, out);
        key = *types == LO_STRING ? (const char *)arguments[0] : "";
    } else if (is_one_of(name, (const char *[]){"panic", "reload", "status", NULL})) {
        bool let_go = *types == LO_FALSE || ((*types == LO_INT32 || *types == LO_FLOAT) &&
                                             memcmp(arguments[0], "\0\0\0", 4) == 0);
        fputs(let_go ? "" : name, out);
        return NULL;
    } else {
        return "unknown address; use /SECTION.KEY, /get, /set, /patch, /panic, /reload or /status";
    }
    for (int i = 0; types[i]; i++)
        if (!write_argument(out, key, types[i], arguments[i]))
            return "an argument must be a number, a string, true or false";
    return NULL;
}

typedef struct {
    Osc *osc;
    OscReply *reply;
    void *data;
} Sender;

static void send_reply(const Sender *sender, const char *kind, const char *address,
                       const char *text)
{
    lo_message message = lo_message_new();
    size_t size = 0;
    void *packet = message && lo_message_add_string(message, address) == 0 &&
                           lo_message_add_string(message, text) == 0
                       ? lo_message_serialise(message, kind, NULL, &size)
                       : NULL;
    if (packet)
        sender->reply(sender->data, packet, size);
    free(packet);
    if (message)
        lo_message_free(message);
}

/* Most senders never read a reply, so the log gets it too. */
static void refuse(const Sender *sender, const char *address, const char *why)
{
    send_reply(sender, "/error", address, why);
    if (sender->osc->complained_ms && clock_ms() - sender->osc->complained_ms < COMPLAINT_MS)
        return;
    sender->osc->complained_ms = clock_ms();
    log_line(LOG_WARNING, "OSC %.200s: %s", address, why);
}

static void obey(const Sender *sender, const char *address, const char *request)
{
    char *reply = NULL;
    size_t size = 0;
    Asker asker = {sender->osc->instrument, open_memstream(&reply, &size), true, MONITOR_OFF};
    if (!asker.out)
        return;
    bool done = request_answer(&asker, request, strlen(request));
    if (fclose(asker.out) == 0 && size > 0) {
        reply[size - 1] = 0;
        /* The first note says more than the error's summary does. */
        char *line = done && strrchr(reply, '\n') ? strrchr(reply, '\n') + 1 : reply;
        line[strcspn(line, "\n")] = 0;
        const char *text = strchr(line, ' ');
        if (!done)
            refuse(sender, address, text ? text + 1 : "");
        else if (text || strncmp(request, "get", 3) == 0)
            send_reply(sender, "/reply", address, text ? text + 1 : "");
    }
    free(reply);
}

static void take_message(const Sender *sender, uint8_t *bytes, size_t size)
{
    const char *address = size ? lo_get_path(bytes, (ssize_t)size) : NULL;
    /* Answering an answer could go on for ever. Nor is what is not OSC answered. */
    if (!address || *address != '/' || strcmp(address, "/reply") == 0 ||
        strcmp(address, "/error") == 0)
        return;
    lo_message message = lo_message_deserialise(bytes, size, NULL);
    char *request = NULL;
    size_t request_size = 0;
    FILE *out = message ? open_memstream(&request, &request_size) : NULL;
    const char *wrong = out ? translate(out, address, message) : "the message is malformed";
    if (out && fclose(out) != 0)
        wrong = "out of memory";
    if (wrong)
        refuse(sender, address, wrong);
    else if (request_size)
        obey(sender, address, request);
    free(request);
    if (message)
        lo_message_free(message);
}

static bool is_bundle(const uint8_t *bytes, size_t size)
{
    return size >= BUNDLE_HEAD && memcmp(bytes, "#bundle", 8) == 0;
}

/* The elements of a bundle within a bundle simply follow its head. Time tags are ignored. */
void osc_take(Osc *osc, uint8_t *packet, size_t size, OscReply *reply, void *data)
{
    Sender sender = {osc, reply, data};
    if (!is_bundle(packet, size)) {
        take_message(&sender, packet, size);
        return;
    }
    for (size_t at = BUNDLE_HEAD, count = 0; size - at >= 4 && count < MAX_MESSAGES; count++) {
        uint32_t length;
        memcpy(&length, packet + at, 4);
        length = ntohl(length);
        at += 4;
        if (length > size - at || length % 4)
            return;
        bool nested = is_bundle(packet + at, length);
        if (!nested)
            take_message(&sender, packet + at, length);
        at += nested ? BUNDLE_HEAD : length;
    }
}

typedef struct {
    int fd;
    struct sockaddr_storage address;
    socklen_t size;
} Origin;

static void reply_to_origin(void *data, const void *packet, size_t size)
{
    const Origin *origin = data;
    sendto(origin->fd, packet, size, 0, (const void *)&origin->address, origin->size);
}

static int on_datagram(sd_event_source *source, int fd, uint32_t events, void *data)
{
    (void)source, (void)events;
    _Alignas(8) uint8_t packet[MAX_DATAGRAM];
    /* A copy, because a reload that this packet asks for may close the socket. */
    Origin origin = {.fd = dup(fd), .size = sizeof origin.address};
    ssize_t size = recvfrom(fd, packet, sizeof packet, 0, (void *)&origin.address, &origin.size);
    if (size > 0)
        osc_take(data, packet, size, reply_to_origin, &origin);
    if (origin.fd >= 0)
        close(origin.fd);
    return 0;
}

/* Returns NULL, or why not. Names are not looked up, since that could hold up the main loop. */
static const char *listen_on(Osc *osc, const char *host, int port)
{
    char service[16];
    struct addrinfo *found,
        hints = {.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_DGRAM};
    snprintf(service, sizeof service, "%d", port);
    if (getaddrinfo(strcasecmp(host, "localhost") ? host : "127.0.0.1", service, &hints, &found))
        return "osc.address must be a numeric address, such as 127.0.0.1";
    int fd = socket(found->ai_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    /* At boot the network may not have its address yet. */
    if (fd >= 0)
        setsockopt(fd, IPPROTO_IP, IP_FREEBIND, &(int){1}, sizeof(int));
    int error = fd < 0 || bind(fd, found->ai_addr, found->ai_addrlen) != 0
                    ? errno
                    : -sd_event_add_io(osc->loop, &osc->source, fd, EPOLLIN, on_datagram, osc);
    freeaddrinfo(found);
    if (!error)
        sd_event_source_set_io_fd_own(osc->source, true);
    else if (fd >= 0)
        close(fd);
    return error ? strerror(error) : NULL;
}

#else

void osc_take(Osc *osc, uint8_t *packet, size_t size, OscReply *reply, void *data)
{
    (void)osc, (void)packet, (void)size, (void)reply, (void)data;
}

static const char *listen_on(Osc *osc, const char *host, int port)
{
    (void)osc, (void)host, (void)port;
    return "this ogee was built without liblo";
}

#endif

void osc_configure(Osc *osc)
{
    Instrument *instrument = osc->instrument;
    const char *host = instrument->settings->osc_address;
    int port = instrument->settings->osc_port;
    char endpoint[sizeof instrument->osc_endpoint] = "";
    if (port)
        snprintf(endpoint, sizeof endpoint, strchr(host, ':') ? "[%s]:%d" : "%s:%d", host, port);
    if (strcmp(endpoint, instrument->osc_endpoint) == 0)
        return;
    osc_close(osc);
    const char *why_not = port ? listen_on(osc, host, port) : NULL;
    if (why_not)
        report_add(&instrument->report, SEVERITY_WARNING, "osc.port", 0, "cannot listen on %s: %s",
                   endpoint, why_not);
    else
        memcpy(instrument->osc_endpoint, endpoint, sizeof endpoint);
}
