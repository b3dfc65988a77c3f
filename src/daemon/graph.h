/* ogee's ports and links on JACK. It runs on the server's thread, since each call may block. */
#pragma once

#include "daemon/board.h"
#include "daemon/process.h"

enum { FRESH_PORTS = 64 };

typedef struct {
    Board *board;
    Client *client;
    const char *name; /* ours on ALSA */
    bool is_pipewire;
    Links links;
    Wishes wishes;
    char source_names[JACK_SOURCES][NAME_SIZE]; /* as the engine was last told */
    uint32_t fed_sources;                       /* bit N: source N has a link back */

    /* From JACK's notifications. */
    _Atomic uint32_t cut_sources;
    _Atomic uint32_t fresh_count;
    _Atomic jack_port_id_t fresh[FRESH_PORTS];
    uint32_t fresh_seen;
} Graph;

/* `graph` starts as zeros. It outlives each connection, and so do its memories. */
void graph_init(Graph *graph, Board *board, Client *client, const char *name);

/* Registers ports and notifications on a client that is not active yet. */
bool graph_open(Graph *graph);

/* Looks at the graph, and makes and breaks links. Returns how soon to try again, or -1. */
int graph_tend(Graph *graph);

/* The server has gone: releases the JACK sources, and keeps the links for the next one. */
void graph_lose(Graph *graph);
