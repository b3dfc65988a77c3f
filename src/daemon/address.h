/* Where an instance's control socket is: NAME.sock, in a folder that only this user can enter. */
#pragma once

#include "config/problem.h"

#define DEFAULT_INSTANCE "ogee"

enum { MAX_INSTANCE_NAME = 48 };

/* The daemon's hold on its name. */
typedef struct {
    int folder, lock, socket; /* the socket listens, and does not block */
    char file[MAX_INSTANCE_NAME + 8];
} Address;

/* A name must suit a file, a JACK client and an ALSA client. */
bool address_check_name(const char *name, Problem *problem);

/* Fails if another daemon has the name. A socket that a dead one left is replaced. */
bool address_claim(Address *address, const char *name, Problem *problem);
void address_release(Address *address);

/* Returns a blocking socket to the daemon of this name, or -1. */
int address_connect(const char *name, Problem *problem);
