/* The client's end of the control socket. Each function that fails has said why on stderr. */
#pragma once

#include <limits.h>
#include <stdint.h>
#include <stdio.h>

#include "cli/command.h"

#define OPTION_PART \
    { \
        "part", 0, "PART", "the part (default: the first)" \
    }

typedef struct {
    FILE *in;
    char *line; /* the last that was read, without its line end */
    size_t capacity;
    FILE *data; /* where a reply's `data` lines go, or NULL */
} Remote;

/* Connects to the instance that --name picks. */
bool remote_open(Remote *remote, const Arguments *arguments);
void remote_close(Remote *remote);

/* Sends a request and prints the notes in its reply. Returns what follows "ok", which lasts until
 * the next call, or NULL. */
const char *remote_ask(Remote *remote, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* A whole command of one request: prints its result, if it has one, and returns the exit status. */
int remote_command(const Arguments *arguments, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The request that finds the daemon's own configuration. `path` is its storage. */
bool remote_config(Remote *remote, ConfigRequest *request, char path[PATH_MAX]);

/* "PART/" for --part, or nothing. Returns `prefix`. */
const char *remote_part_prefix(const Arguments *arguments, char prefix[TEXT_SIZE]);

typedef struct {
    size_t size;
    uint8_t bytes[256];
    const char *device;
} RemoteMidi;

/* After the request `monitor`: the next message. False, in silence, if none comes within
 * `timeout_ms`; -1 waits for ever. `ended` is set if the daemon has gone. */
bool remote_midi(Remote *remote, RemoteMidi *midi, int timeout_ms, bool *ended);
