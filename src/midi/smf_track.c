#include "midi/smf_track.h"

enum { NOTE_OFF = 0x80, NOTE_ON = 0x90, CONTROL = 0xb0, SYSEX = 0xf0, ESCAPE = 0xf7, META = 0xff };
enum { META_PORT = 0x21, META_END = 0x2f, META_TEMPO = 0x51, SUSTAIN = 64 };

static const char CUT_SHORT[] = "the track is cut short; what comes before this is played";

static bool give_up(SmfTrack *track, const char *flaw)
{
    track->state = TRACK_BROKEN;
    track->flaw = flaw;
    return false;
}

static bool read_number(SmfTrack *track, uint32_t *number)
{
    *number = 0;
    for (int i = 0; i < 4; i++) {
        if (track->at == track->end)
            return give_up(track, CUT_SHORT);
        *number = *number << 7 | (*track->at & 127);
        if (*track->at++ < 128)
            return true;
    }
    return give_up(track, "a number is over four bytes long; the track is played up to here");
}

static bool read_length(SmfTrack *track, uint32_t *length)
{
    return read_number(track, length) &&
           (*length <= (size_t)(track->end - track->at) || give_up(track, CUT_SHORT));
}

static void read_delta(SmfTrack *track)
{
    uint32_t delta;
    if (track->at == track->end)
        give_up(track, "the track has no end mark; all of it is played");
    else if (read_number(track, &delta))
        track->tick += delta;
}

void smf_track_start(SmfTrack *track, uint64_t tick, bool stands_alone)
{
    *track = (SmfTrack){.start = track->start,
                        .end = track->end,
                        .at = track->start,
                        .tick = tick,
                        .stands_alone = stands_alone};
    read_delta(track);
}

static void note_held(SmfTrack *track, const uint8_t message[3])
{
    int type = message[0] & 0xf0;
    bool pedal = type == CONTROL && message[1] == SUSTAIN;
    if (!pedal && type != NOTE_ON && type != NOTE_OFF)
        return;
    int key = pedal ? SMF_PEDAL : message[1];
    bool down = type != NOTE_OFF && message[2] > 0;
    uint8_t *bits = &track->held[message[0] & 15][key / 8];
    *bits = (*bits & ~(1 << key % 8)) | down << key % 8;
}

static bool read_message(SmfTrack *track, SmfEvent *event)
{
    if (*track->at >= 128)
        track->running_status = *track->at++;
    if (!track->running_status)
        return give_up(track, "a message has no status byte; the track is played up to here");
    event->kind = SMF_MESSAGE;
    event->bytes[0] = track->running_status;
    event->size = (track->running_status & 0xe0) == 0xc0 ? 2 : 3;
    for (uint32_t i = 1; i < event->size; i++) {
        if (track->at == track->end)
            return give_up(track, CUT_SHORT);
        if (*track->at >= 128)
            return give_up(track, "a message lacks a data byte; the track is played up to here");
        event->bytes[i] = *track->at++;
    }
    note_held(track, event->bytes);
    return true;
}

static bool read_data(SmfTrack *track, uint32_t size, SmfEvent *event)
{
    event->kind = SMF_DATA;
    event->data = track->at;
    event->size = size;
    track->at += size;
    if (size && event->data[size - 1] == ESCAPE)
        track->sysex_open = false;
    return size > 0;
}

static bool read_sysex(SmfTrack *track, SmfEvent *event)
{
    bool opens = *track->at++ == SYSEX;
    uint32_t size;
    if (!read_length(track, &size))
        return false;
    if (!opens)
        return read_data(track, size, event);
    track->sysex_open = true;
    track->sysex_size = size;
    event->kind = SMF_MESSAGE;
    event->bytes[0] = SYSEX;
    event->size = 1;
    return true;
}

static bool warn(SmfEvent *event, const uint8_t *place, const char *flaw)
{
    event->kind = SMF_FLAW;
    event->data = place;
    event->flaw = flaw;
    return true;
}

static bool read_meta(SmfTrack *track, SmfEvent *event)
{
    const uint8_t *place = track->at++;
    if (track->at == track->end)
        return give_up(track, CUT_SHORT);
    uint8_t type = *track->at++;
    uint32_t size;
    if (!read_length(track, &size))
        return false;
    const uint8_t *body = track->at;
    track->at += size;
    if (type == META_PORT && size)
        track->port = body[0];
    if (type == META_END) {
        track->state = track->stands_alone ? TRACK_RELEASING : TRACK_ENDED;
        event->kind = SMF_END;
        return !track->stands_alone;
    }
    if (type != META_TEMPO)
        return false;
    event->kind = SMF_TEMPO;
    event->size = size < 3 ? 0 : body[0] << 16 | body[1] << 8 | body[2];
    return event->size || warn(event, place, "a tempo is zero or incomplete; it is skipped");
}

/* Some recorders leave clock and song position bytes in a track, where they do not belong. */
static bool skip_system_message(SmfTrack *track, SmfEvent *event)
{
    const uint8_t *place = track->at;
    int size = *place == 0xf2 ? 3 : *place == 0xf1 || *place == 0xf3 ? 2 : 1;
    if (size > track->end - place)
        return give_up(track, CUT_SHORT);
    track->at += size;
    return warn(event, place, "a system message does not belong in a track; it is skipped");
}

static bool read_event(SmfTrack *track, SmfEvent *event)
{
    uint32_t body_size = track->sysex_size;
    track->sysex_size = 0;
    if (body_size)
        return read_data(track, body_size, event);
    if (track->at == track->end)
        return give_up(track, CUT_SHORT);
    if (*track->at < SYSEX)
        return read_message(track, event);
    if (*track->at == SYSEX || *track->at == ESCAPE)
        return read_sysex(track, event);
    return *track->at == META ? read_meta(track, event) : skip_system_message(track, event);
}

static bool release_next(SmfTrack *track, SmfEvent *event)
{
    for (int channel = 0; channel < 16; channel++) {
        for (int group = 0; group <= SMF_PEDAL / 8; group++) {
            if (!track->held[channel][group])
                continue;
            int key = 8 * group + __builtin_ctz(track->held[channel][group]);
            event->kind = SMF_MESSAGE;
            event->size = 3;
            event->bytes[0] = (key == SMF_PEDAL ? CONTROL : NOTE_OFF) | channel;
            event->bytes[1] = key == SMF_PEDAL ? SUSTAIN : key;
            event->bytes[2] = key == SMF_PEDAL ? 0 : 64;
            note_held(track, event->bytes);
            return true;
        }
    }
    track->state = TRACK_ENDED;
    event->kind = SMF_END;
    return true;
}

bool smf_track_read(SmfTrack *track, SmfEvent *event)
{
    event->port = track->port;
    if (track->state == TRACK_RELEASING)
        return release_next(track, event);
    if (track->state == TRACK_BROKEN) {
        track->state = TRACK_RELEASING;
        return warn(event, track->at, track->flaw);
    }
    bool useful = read_event(track, event);
    if (track->state == TRACK_PLAYING && !track->sysex_size)
        read_delta(track);
    return useful;
}
