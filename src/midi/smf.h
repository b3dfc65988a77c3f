/* Reads a Standard MIDI File as one stream of events in time order: formats 0, 1 and 2, bare or in
 * a RIFF wrapper. Whatever is intact in a damaged file is read. It works on the file's bytes in
 * place, so its own memory depends only on the number of tracks. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SMF_MAX_BYTES = 64 << 20, SMF_MAX_TRACKS = 65535 };

typedef struct Smf Smf;

typedef enum {
    SMF_MESSAGE, /* `bytes` holds a channel message with its status, or the F0 that opens a SysEx */
    SMF_DATA,    /* `data` holds the rest of a SysEx, or bytes to be sent as they are */
    SMF_TEMPO,   /* `beats_per_second` has changed */
    SMF_END,     /* a track has ended */
    SMF_FLAW,    /* `flaw` says what is wrong at `offset` */
} SmfKind;

typedef struct {
    SmfKind kind;
    double seconds, beats, beats_per_second;
    int track; /* from 1; 0 stands for the whole file */
    int port;  /* 0 unless the track names another */
    uint32_t size;
    uint8_t bytes[3];
    const uint8_t *data;
    const char *flaw;
    size_t offset;
} SmfEvent;

/* `bytes` must outlive it. On failure `why` says what is wrong, in a string that never changes. */
Smf *smf_open(const uint8_t *bytes, size_t size, const char **why);
void smf_close(Smf *smf);

/* False after the last event. Events at one time come in the order of their tracks. Format 2's
 * tracks come one after another. A track that breaks off lets go of its keys and sustain pedals. */
bool smf_next(Smf *smf, SmfEvent *event);

void smf_rewind(Smf *smf);
