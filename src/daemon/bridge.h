/* Tells from names which JACK MIDI ports stand for ALSA devices, and which belong together. */
#pragma once

#include "daemon/links.h"

/* Whether this JACK port is one of a2jmidid's, PipeWire's or jackd's copies of an ALSA port. */
bool bridge_owns(const Peer *jack);

/* Whether it is a copy of a port of the ALSA client with this name. */
bool bridge_mirrors_client(const Peer *jack, const char *client);

/* Whether it is a copy of this ALSA port. */
bool bridge_mirrors(const Peer *jack, const Peer *alsa);

/* Whether two JACK ports are the output and the input of one device. */
bool bridge_is_counterpart(const Peer *capture, const Peer *playback);
