#include "engine/steal.h"

#include <math.h>

/* A search looks at this many voices, from the oldest on. */
enum { CANDIDATES = 64 };

static Claim *quietest(const Voices *voices, const Synth *synth, const Link *list, size_t offset)
{
    Claim *best = list_item(list, list->next, offset);
    float best_level = INFINITY;
    Link *link = list->next;
    for (int i = 0; i < CANDIDATES && link != list; i++, link = link->next) {
        Claim *claim = list_item(list, link, offset);
        float level = synth_level(synth, voice_id(voices, claim));
        if (level < best_level) {
            best = claim;
            best_level = level;
        }
    }
    return best;
}

static Claim *outermost(const Voices *voices, int note, int step)
{
    while (list_is_empty(&voices->by_note[note]))
        note += step;
    return LIST_FIRST(Claim, &voices->by_note[note], by_note);
}

/* The oldest that is neither bass nor melody; failing that, the oldest. */
static Claim *oldest_inner(const Voices *voices)
{
    int lowest = 0, highest = KEY_COUNT - 1, seen = 0;
    while (!voices->fingered[lowest])
        lowest++;
    while (!voices->fingered[highest])
        highest--;
    const Link *list = &voices->by_state[VOICE_FINGERED];
    FOR_EACH_ITEM (Claim, claim, list, by_state) {
        if (claim->note != lowest && claim->note != highest)
            return claim;
        if (++seen == CANDIDATES)
            break;
    }
    return LIST_FIRST(Claim, list, by_state);
}

Claim *steal_victim(const Voices *voices, const Synth *synth, StealOrder order)
{
    switch (order) {
    case STEAL_OLDEST:
        return LIST_FIRST(Claim, &voices->by_age, by_age);
    case STEAL_QUIETEST:
        return quietest(voices, synth, &voices->by_age, offsetof(Claim, by_age));
    case STEAL_LOWEST:
        return outermost(voices, 0, 1);
    case STEAL_HIGHEST:
        return outermost(voices, KEY_COUNT - 1, -1);
    default:
        break;
    }
    const Link *released = &voices->by_state[VOICE_RELEASED];
    if (!list_is_empty(released))
        return quietest(voices, synth, released, offsetof(Claim, by_state));
    Claim *pedalled = LIST_FIRST(Claim, &voices->by_state[VOICE_PEDALLED], by_state);
    return pedalled ? pedalled : oldest_inner(voices);
}
