#include "engine/arp.h"

#include <math.h>

#include "engine/state.h"
#include "engine/strike.h"

/* In steps. */
static const double LATE = 0.25;     /* a step that is joined this late is still played */
static const double WOBBLE = 0.1;    /* a clock that goes back by less has not been relocated */
static const double ROUNDING = 1e-7; /* keeps a step that falls on a frame from missing it */

enum { OCTAVE_SHIFT = 56 };

/* A note of the pattern. Ranks rise with the octave, then with pitch or the order of pressing. */
typedef struct {
    const Key *key;
    uint64_t rank;
} Pick;

static bool feeds(const Key *key, int slot)
{
    return key->parts >> slot & 1 && !key_is_arpeggio(key) &&
           (key_is_down(key) || key->latched >> slot & 1);
}

static double free_position(const Engine *engine, const Arp *arp, uint64_t frame)
{
    double time = arp->in_beats ? clock_tempo(engine, frame).beats : engine_seconds(engine, frame);
    return arp->start + (time - arp->origin) / arp->length;
}

static double position(const Engine *engine, const Arp *arp, uint64_t frame)
{
    if (arp->in_beats && clock_has_grid(engine))
        return clock_tempo(engine, frame).beats / arp->length + ROUNDING;
    return free_position(engine, arp, frame) + ROUNDING;
}

void arp_rest(Engine *engine, int slot)
{
    Arp *arp = &engine->slots[slot].arp;
    if (arp->key)
        keys_lift(engine, arp->key);
    arp->key = NULL;
}

void arp_stop(Engine *engine, int slot)
{
    arp_rest(engine, slot);
    engine->arps &= ~(1u << slot);
    engine->slots[slot].line_press = 0;
}

void arp_rewind(Arp *arp)
{
    arp->rank = 0;
    arp->falling = false;
}

static bool has_keys(const Engine *engine, int slot)
{
    FOR_EACH_ITEM (Key, key, &engine->keys.held, held)
        if (feeds(key, slot))
            return true;
    return false;
}

void arp_follow(Engine *engine, int slot)
{
    if (!has_keys(engine, slot)) {
        arp_stop(engine, slot);
        return;
    }
    Arp *arp = &engine->slots[slot].arp;
    const float *sound = engine_sound(engine, slot);
    bool running = engine->arps >> slot & 1, in_beats = sound[P_ARP_BEATS] > 0;
    double length = in_beats ? sound[P_ARP_BEATS] : 1.0 / sound[P_ARP_RATE];
    if (running && in_beats == arp->in_beats && length == arp->length)
        return;
    arp->start = running ? position(engine, arp, engine->now) : 0;
    arp->origin =
        in_beats ? clock_tempo(engine, engine->now).beats : engine_seconds(engine, engine->now);
    arp->length = length;
    arp->in_beats = in_beats;
    if (!running) {
        arp->step = -INFINITY;
        arp_rewind(arp);
        engine->arps |= 1u << slot;
    }
}

/* The nearest note beyond `rank`, or with `rank` 0 the first, going up or down. */
static Pick neighbour(const Engine *engine, int slot, uint64_t rank, bool falling)
{
    const float *sound = engine_sound(engine, slot);
    Pick best = {0};
    FOR_EACH_ITEM (Key, key, &engine->keys.held, held) {
        if (!feeds(key, slot))
            continue;
        uint64_t order = sound[P_ARP_MODE] == ARP_PLAYED ? key->press : key->note + 1u;
        for (int octave = 0; octave < sound[P_ARP_OCTAVES]; octave++) {
            uint64_t own = (uint64_t)octave << OCTAVE_SHIFT | order;
            bool beyond = !rank || (falling ? own < rank : own > rank);
            bool nearer = !best.key || (falling ? own > best.rank : own < best.rank);
            if (beyond && nearer && key->note + 12 * octave < KEY_COUNT)
                best = (Pick){key, own};
        }
    }
    return best;
}

static uint32_t random_below(Engine *engine, uint32_t limit)
{
    engine->random = engine->random * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((engine->random >> 32) * limit >> 32);
}

static Pick any_note(Engine *engine, int slot)
{
    int octaves = (int)engine_sound(engine, slot)[P_ARP_OCTAVES];
    uint32_t seen = 0;
    Pick pick = {0};
    FOR_EACH_ITEM (Key, key, &engine->keys.held, held)
        for (int octave = 0; feeds(key, slot) && octave < octaves; octave++)
            if (key->note + 12 * octave < KEY_COUNT && random_below(engine, ++seen) == 0)
                pick = (Pick){key, (uint64_t)octave << OCTAVE_SHIFT};
    return pick;
}

static Pick next_note(Engine *engine, int slot)
{
    Arp *arp = &engine->slots[slot].arp;
    ArpMode mode = (ArpMode)engine_sound(engine, slot)[P_ARP_MODE];
    if (mode == ARP_RANDOM)
        return any_note(engine, slot);
    if (mode != ARP_BOTH)
        arp->falling = mode == ARP_DOWN;
    Pick pick = neighbour(engine, slot, arp->rank, arp->falling);
    if (!pick.key && mode == ARP_BOTH) {
        arp->falling = !arp->falling;
        pick = neighbour(engine, slot, arp->rank, arp->falling);
    }
    return pick.key ? pick : neighbour(engine, slot, 0, arp->falling);
}

/* With the gate fully open the last key is still down here, so legato ties the two. */
static void play_step(Engine *engine, int slot)
{
    Arp *arp = &engine->slots[slot].arp;
    Pick pick = next_note(engine, slot);
    if (!pick.key) {
        arp_stop(engine, slot);
        return;
    }
    if (!engine->slots[slot].mono)
        arp_rest(engine, slot);
    Key played = *pick.key;
    int note = played.note + 12 * (int)(pick.rank >> OCTAVE_SHIFT);
    Key *key = keys_press(engine, ENGINE_SOURCES + slot, played.channel, note);
    key->velocity = played.velocity;
    key->bend = played.bend;
    key->pressure = played.pressure;
    key->slide = played.slide;
    key->parts = 1u << slot;
    if (arp->key)
        arp->key->parts = arp->key == key ? key->parts : 0;
    strike_key(engine, slot, key, NO_NOTE);
    if (arp->key != key)
        arp_rest(engine, slot);
    arp->key = key;
    arp->rank = pick.rank;
}

static bool leaves_step(const Arp *arp, double at)
{
    return at >= arp->step + 1 || at < arp->step - WOBBLE;
}

static void tick(Engine *engine, int slot)
{
    Arp *arp = &engine->slots[slot].arp;
    double at = position(engine, arp, engine->now);
    if (leaves_step(arp, at)) {
        arp->step = floor(at);
        arp->gate_end = at + engine_sound(engine, slot)[P_ARP_GATE];
        if (arp->gate_end >= at + 1)
            arp->gate_end = INFINITY;
        if (at - arp->step < LATE)
            play_step(engine, slot);
        else
            arp_rest(engine, slot);
    } else if (at >= arp->gate_end - ROUNDING) {
        arp_rest(engine, slot);
    }
}

static bool is_due(const Engine *engine, const Arp *arp, uint64_t frame)
{
    double at = position(engine, arp, frame);
    return leaves_step(arp, at) || (arp->key && at >= arp->gate_end - ROUNDING);
}

void arp_advance(Engine *engine, uint32_t frames)
{
    /* Between events a position only rises, so the two ends speak for the frames between. */
    uint64_t end = engine->now + frames;
    uint32_t due = 0;
    FOR_EACH_BIT (slot, engine->arps) {
        const Arp *arp = &engine->slots[slot].arp;
        if (is_due(engine, arp, engine->now) || is_due(engine, arp, end - 1))
            due |= 1u << slot;
    }
    for (; due && engine->now < end; engine->now++)
        FOR_EACH_BIT (slot, due & engine->arps)
            tick(engine, slot);
    engine->now = end;
}
