/* Finds a MIDI file's tracks, merges them through a heap, and turns ticks into seconds. */
#include "midi/smf.h"

#include <stdlib.h>
#include <string.h>

#include "midi/smf_track.h"

enum { CHUNK_HEAD = 8, HEADER_BODY = 6, DEFAULT_MICROSECONDS_A_BEAT = 500000, PORTS = 256 };

struct Smf {
    const uint8_t *bytes, *end;
    bool sequential, smpte, lacks_tracks, lack_told;
    /* Time is summed in whole units, which a double holds exactly, so that it cannot drift. */
    double units_a_second, units_a_tick, units;
    double beats, beats_per_second;
    uint64_t tick;
    int sysex_track[PORTS]; /* whose SysEx is still unbroken on each port, or 0 */
    int track_count, started, heap_size;
    SmfTrack *tracks, **heap;
};

static uint32_t big_endian(const uint8_t *bytes, int size)
{
    uint32_t number = 0;
    for (int i = 0; i < size; i++)
        number = number << 8 | bytes[i];
    return number;
}

/* Narrows the bytes to the "data" chunk, if they are a RIFF file. */
static void unwrap(const uint8_t **start, const uint8_t **end)
{
    if (*end - *start < 12 || memcmp(*start, "RIFF", 4) != 0 || memcmp(*start + 8, "RMID", 4) != 0)
        return;
    for (const uint8_t *at = *start + 12; *end - at >= CHUNK_HEAD;) {
        size_t size = __builtin_bswap32(big_endian(at + 4, 4)), room = *end - at - CHUNK_HEAD;
        if (memcmp(at, "data", 4) == 0) {
            *start = at + CHUNK_HEAD;
            *end = size < room ? *start + size : *end;
            return;
        }
        if (size >= room)
            return;
        at += CHUNK_HEAD + size + size % 2;
    }
}

static bool is_chunk(const uint8_t *at, const uint8_t *end)
{
    if (end - at < CHUNK_HEAD)
        return false;
    for (int i = 0; i < 4; i++)
        if (at[i] < ' ' || at[i] > '~')
            return false;
    return memcmp(at, "MTrk", 4) == 0 || big_endian(at + 4, 4) <= (size_t)(end - at - CHUNK_HEAD);
}

/* A chunk's length is believed if another chunk, or the end, comes after it. Otherwise the chunk
 * runs to the next track. */
static const uint8_t *chunk_end(const uint8_t *chunk, const uint8_t *end)
{
    const uint8_t *body = chunk + CHUNK_HEAD;
    size_t size = big_endian(chunk + 4, 4), room = end - body;
    if (size == room || (size < room && is_chunk(body + size, end)))
        return body + size;
    const uint8_t *next = memmem(body, room, "MTrk", 4);
    return next ? next : end;
}

/* Counts them, and notes where they are unless `tracks` is NULL. */
static int find_tracks(const uint8_t *at, const uint8_t *end, SmfTrack *tracks)
{
    int count = 0;
    while (end - at >= CHUNK_HEAD) {
        const uint8_t *next = chunk_end(at, end);
        if (memcmp(at, "MTrk", 4) == 0) {
            if (tracks)
                tracks[count] = (SmfTrack){.start = at + CHUNK_HEAD, .end = next};
            count++;
        }
        at = next;
    }
    return count;
}

static bool read_division(Smf *smf, uint32_t division)
{
    smf->smpte = division >= 0x8000;
    smf->units_a_second = 1e6 * division;
    if (!smf->smpte)
        return division > 0;
    uint32_t frames = 256 - (division >> 8), ticks_a_frame = division & 255;
    smf->units_a_tick = frames == 29 ? 1001 : 1000; /* 29 stands for 30000 / 1001 */
    smf->units_a_second = 1000.0 * (frames == 29 ? 30 : frames) * ticks_a_frame;
    return ticks_a_frame > 0;
}

/* Returns what is wrong, or NULL. */
static const char *read_layout(Smf *smf, const uint8_t *start, const uint8_t *end)
{
    if (start == end)
        return "the file is empty";
    unwrap(&start, &end);
    if (end - start < 4 || memcmp(start, "MThd", 4) != 0)
        return "this is not a MIDI file: it does not begin with MThd";
    if (end - start < CHUNK_HEAD + HEADER_BODY || big_endian(start + 4, 4) < HEADER_BODY)
        return "the MIDI file's header is cut short";
    uint32_t format = big_endian(start + 8, 2);
    if (format > 2)
        return "the MIDI file's format is unknown; it must be 0, 1 or 2";
    smf->sequential = format == 2;
    if (!read_division(smf, big_endian(start + 12, 2)))
        return "the MIDI file's header gives a tick no length";
    smf->track_count = find_tracks(start, end, NULL);
    if (smf->track_count == 0)
        return "the MIDI file has no tracks";
    if (smf->track_count > SMF_MAX_TRACKS)
        return "the MIDI file has more than 65535 tracks";
    smf->lacks_tracks = smf->track_count < (int)big_endian(start + 10, 2);
    smf->tracks = calloc(smf->track_count, sizeof(SmfTrack));
    smf->heap = calloc(smf->track_count, sizeof(SmfTrack *));
    if (!smf->tracks || !smf->heap)
        return "out of memory";
    find_tracks(start, end, smf->tracks);
    return NULL;
}

Smf *smf_open(const uint8_t *bytes, size_t size, const char **why)
{
    Smf *smf = calloc(1, sizeof *smf);
    *why = smf ? read_layout(smf, bytes, bytes + size) : "out of memory";
    if (!smf || *why) {
        smf_close(smf);
        return NULL;
    }
    smf->bytes = bytes;
    smf->end = bytes + size;
    smf_rewind(smf);
    return smf;
}

void smf_close(Smf *smf)
{
    if (!smf)
        return;
    free(smf->tracks);
    free(smf->heap);
    free(smf);
}

static bool earlier(const SmfTrack *a, const SmfTrack *b)
{
    return a->tick != b->tick ? a->tick < b->tick : a < b;
}

static void sift_down(Smf *smf, int at)
{
    SmfTrack **heap = smf->heap, *sinking = heap[at];
    for (int child; (child = 2 * at + 1) < smf->heap_size; at = child) {
        child += child + 1 < smf->heap_size && earlier(heap[child + 1], heap[child]);
        if (!earlier(heap[child], sinking))
            break;
        heap[at] = heap[child];
    }
    heap[at] = sinking;
}

static void set_tempo(Smf *smf, uint32_t microseconds_a_beat)
{
    smf->beats_per_second = 1e6 / microseconds_a_beat;
    if (!smf->smpte)
        smf->units_a_tick = microseconds_a_beat;
}

/* Starts all the tracks, or in format 2 the next. Each such sequence has a tempo of its own. */
static void start_sequence(Smf *smf, SmfEvent *event)
{
    do {
        SmfTrack *track = &smf->tracks[smf->started++];
        smf_track_start(track, smf->tick, smf->sequential);
        smf->heap[smf->heap_size++] = track;
    } while (!smf->sequential && smf->started < smf->track_count);
    for (int at = smf->heap_size / 2; at-- > 0;)
        sift_down(smf, at);
    smf->beats = 0;
    set_tempo(smf, DEFAULT_MICROSECONDS_A_BEAT);
    event->kind = SMF_TEMPO;
}

void smf_rewind(Smf *smf)
{
    smf->started = smf->heap_size = 0;
    smf->tick = 0;
    smf->units = 0;
    smf->lack_told = false;
    memset(smf->sysex_track, 0, sizeof smf->sysex_track);
}

static void advance(Smf *smf, uint64_t tick)
{
    double units = (double)(tick - smf->tick) * smf->units_a_tick;
    smf->units += units;
    smf->beats += units * smf->beats_per_second / smf->units_a_second;
    smf->tick = tick;
}

/* Once another message has cut into a SysEx that comes in packets, its later packets would pass
 * for that message's data under running status. They are dropped. */
static bool keeps_stream_whole(Smf *smf, const SmfEvent *event, bool continues_sysex)
{
    int *owner = &smf->sysex_track[event->port];
    if (event->kind == SMF_MESSAGE)
        *owner = event->size == 1 ? event->track : 0;
    return event->kind != SMF_DATA || !continues_sysex || *owner == event->track;
}

static bool read_earliest(Smf *smf, SmfEvent *event)
{
    SmfTrack *track = smf->heap[0];
    advance(smf, track->tick);
    event->track = (int)(track - smf->tracks) + 1;
    bool continues_sysex = track->sysex_open;
    bool useful = smf_track_read(track, event) && keeps_stream_whole(smf, event, continues_sysex);
    if (track->state == TRACK_ENDED)
        smf->heap[0] = smf->heap[--smf->heap_size];
    sift_down(smf, 0);
    if (useful && event->kind == SMF_TEMPO)
        set_tempo(smf, event->size);
    if (useful && event->kind == SMF_FLAW)
        event->offset = event->data - smf->bytes;
    return useful;
}

bool smf_next(Smf *smf, SmfEvent *event)
{
    for (bool found = false; !found;) {
        *event = (SmfEvent){0};
        found = true;
        if (smf->heap_size) {
            found = read_earliest(smf, event);
        } else if (smf->started < smf->track_count) {
            start_sequence(smf, event);
        } else if (smf->lacks_tracks && !smf->lack_told) {
            smf->lack_told = true;
            event->kind = SMF_FLAW;
            event->flaw = "the file has fewer tracks than its header says; those found are played";
            event->offset = smf->end - smf->bytes;
        } else {
            return false;
        }
    }
    event->seconds = smf->units / smf->units_a_second;
    event->beats = smf->beats;
    event->beats_per_second = smf->beats_per_second;
    return true;
}
