/* Moves the effects' knobs, routes sound through them, and wakes them and lets them sleep. */
#include "dsp/effects/rack.h"

#include <stdlib.h>

#define HUSH_SECONDS 0.008f

/* No knob of an effect moves faster than this: it would be heard as a thump, or a chirp. */
#define SHORTEST_MOVE_SECONDS 0.03f
#define SHORTEST_SLOW_MOVE_SECONDS 0.15f

enum { CACHE_LINE = 64 };

static const Effect *const EFFECTS[EFFECT_COUNT] = {&OVERDRIVE, &CHORUS, &DELAY, &REVERB};

struct RackMemory {
    int rate;
    void *states[EFFECT_COUNT];
};

static size_t whole_cache_lines(size_t bytes)
{
    return (bytes + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
}

/* The header, the states, and then `floats` for the lines. */
static RackMemory *lay_out(int rate, size_t floats, Arena *arena)
{
    size_t offsets[EFFECT_COUNT + 1] = {whole_cache_lines(sizeof(RackMemory))};
    for (int index = 0; index < EFFECT_COUNT; index++)
        offsets[index + 1] = offsets[index] + whole_cache_lines(EFFECTS[index]->state_size);
    size_t size = offsets[EFFECT_COUNT] + whole_cache_lines(floats * sizeof(float));
    RackMemory *memory = aligned_alloc(CACHE_LINE, size);
    if (!memory)
        return NULL;
    memset(memory, 0, size);
    memory->rate = rate;
    *arena = (Arena){floats ? (float *)memory + offsets[EFFECT_COUNT] / sizeof(float) : NULL, 0};
    for (int index = 0; index < EFFECT_COUNT; index++) {
        memory->states[index] = (char *)memory + offsets[index];
        if (EFFECTS[index]->place)
            EFFECTS[index]->place(memory->states[index], arena, rate);
    }
    return memory;
}

RackMemory *rack_memory_create(int rate)
{
    Arena arena;
    RackMemory *measured = lay_out(rate, 0, &arena);
    if (!measured)
        return NULL;
    free(measured);
    return lay_out(rate, arena.used, &arena);
}

void rack_init(Rack *rack)
{
    *rack = (Rack){0};
    for (int knob = 0; knob < KNOB_COUNT; knob++)
        rack->knobs[knob].target = rack->wanted[knob] = PARAMS[FIRST_KNOB + knob].initial;
    rack_reset(rack);
}

static bool is_awake(const Rack *rack, int index)
{
    return rack->awake >> index & 1;
}

static void finish_moves(Rack *rack, int index)
{
    for (ParamId id = EFFECTS[index]->amount; id <= EFFECTS[index]->last; id++)
        ramp_finish(&rack->knobs[id - FIRST_KNOB]);
    ramp_finish(&rack->slots[index].presence);
}

void rack_reset(Rack *rack)
{
    for (int index = 0; index < EFFECT_COUNT; index++) {
        finish_moves(rack, index);
        rack->slots[index].fed = false;
    }
    rack->awake = 0;
    rack->hush_blocks = 0;
    ramp_aim(&rack->gate, 1, 0);
}

/* The blocks that a knob must take, if its move is not to be heard as such. */
static int move_blocks(const Rack *rack, int index, ParamId id, float seconds, bool sounding)
{
    const Effect *effect = EFFECTS[index];
    bool fed = sounding || (rack->awake & ((1u << index) - 1));
    bool heard = id == effect->amount ? fed || (is_awake(rack, index) && !effect->rings)
                                      : is_awake(rack, index);
    /* Times move by the cross-fade of a Tap. */
    bool is_time = id == P_DELAY_BEATS || id == P_DELAY_TIME || id == P_REVERB_PREDELAY;
    if (!heard || is_time || !rack->memory)
        return 0;
    bool slow = id == P_CHORUS_DEPTH || id == P_REVERB_DECAY || id == P_REVERB_DAMPING;
    float shortest = slow ? SHORTEST_SLOW_MOVE_SECONDS : SHORTEST_MOVE_SECONDS;
    return blocks_in(fmaxf(seconds, shortest), rack->memory->rate);
}

static void move_knob(Rack *rack, int index, ParamId id, float seconds, bool sounding)
{
    Ramp *knob = &rack->knobs[id - FIRST_KNOB];
    float wanted = rack->wanted[id - FIRST_KNOB];
    if (wanted == knob->target)
        return;
    ramp_aim(knob, wanted, move_blocks(rack, index, id, seconds, sounding));
    rack->slots[index].moved = true;
}

/* An effect that is off keeps its other knobs where they are, for the sake of its tail. */
static void follow_wanted(Rack *rack, int index, float seconds, bool sounding)
{
    const Effect *effect = EFFECTS[index];
    bool on = rack->wanted[effect->amount - FIRST_KNOB] > 0;
    for (ParamId id = effect->amount; id <= (on ? effect->last : effect->amount); id++)
        move_knob(rack, index, id, seconds, sounding);
    ramp_aim(&rack->slots[index].presence, on,
             move_blocks(rack, index, effect->amount, seconds, sounding));
    rack->on = (rack->on & ~(1u << index)) | (unsigned)on << index;
}

/* The lines' lengths rest on the table's ranges. */
static void want(Rack *rack, ParamId id, float number)
{
    const Param *param = &PARAMS[id];
    bool is_word = param->word && number == param->word_value;
    rack->wanted[id - FIRST_KNOB] = is_word ? number : fminf(fmaxf(number, param->min), param->max);
}

void rack_set(Rack *rack, ParamId id, float number, float seconds, bool sounding)
{
    for (int index = 0; index < EFFECT_COUNT; index++) {
        if (id < EFFECTS[index]->amount || id > EFFECTS[index]->last)
            continue;
        want(rack, id, number);
        move_knob(rack, index, id, seconds, sounding);
        follow_wanted(rack, index, seconds, sounding);
    }
}

void rack_set_patch(Rack *rack, const Patch *patch, bool sounding)
{
    for (int id = FIRST_KNOB; id < FIRST_KNOB + KNOB_COUNT; id++)
        want(rack, id, patch->value[id]);
    for (int index = 0; index < EFFECT_COUNT; index++)
        follow_wanted(rack, index, 0, sounding);
}

void rack_hush(Rack *rack, bool sounding)
{
    if (!rack->memory || !(rack->awake || sounding))
        return;
    /* A Fader arrives one block after its Ramp. The gate then stays shut for a block more, so that
     * voices that fade meanwhile start no new tail. */
    int blocks = (int)(HUSH_SECONDS * (float)rack->memory->rate / BLOCK_FRAMES + 0.001f);
    ramp_aim(&rack->gate, 0, blocks - 1);
    rack->hush_blocks = blocks + 1;
}

static void end_hush(Rack *rack, bool sounding)
{
    rack_reset(rack);
    if (sounding) {
        ramp_aim(&rack->gate, 0, 0);
        ramp_aim(&rack->gate, 1, blocks_in(HUSH_SECONDS, rack->memory->rate));
    }
}

static bool step_knobs(Rack *rack, int index)
{
    Slot *slot = &rack->slots[index];
    bool moved = slot->moved || slot->presence.blocks_left;
    slot->moved = false;
    ramp_step(&slot->presence);
    for (ParamId id = EFFECTS[index]->amount; id <= EFFECTS[index]->last; id++) {
        Ramp *knob = &rack->knobs[id - FIRST_KNOB];
        moved |= knob->blocks_left > 0;
        if (knob->blocks_left > 1 && (PARAMS[id].geometric || id == P_REVERB_DECAY))
            knob->value *= powf(knob->target / knob->value, 1 / (float)knob->blocks_left--);
        else
            ramp_step(knob);
    }
    return moved;
}

static void push_routes(Slot *slot, Routes routes, float gate, bool fresh)
{
    slot->routes = routes;
    fader_push(&slot->dry, routes.dry, fresh);
    /* While nothing comes in, the send can jump. */
    fader_push(&slot->send, routes.send * gate, fresh || !slot->fed);
    fader_push(&slot->wet, routes.wet * gate, fresh);
}

static void run_effect(Rack *rack, int index, StereoBlock *block, bool fed, const Tempo *tempo)
{
    const Effect *effect = EFFECTS[index];
    Slot *slot = &rack->slots[index];
    Moment moment = {rack->knobs, tempo, rack->memory->rate, .fresh = !is_awake(rack, index)};
    /* The first block is played with the knobs where they were, so that faders start from there. */
    moment.moved = moment.fresh || step_knobs(rack, index);
    moment.presence = slot->presence.value;
    push_routes(slot, moment.moved ? effect->routes(&moment) : slot->routes, rack->gate.value,
                moment.fresh);
    slot->fed = fed;

    StereoBlock wet;
    fader_apply_stereo(&slot->send, block, &wet, false);
    bool in_use = fed && (rack->on >> index & 1 || !fader_rests_at(&slot->send, 0));
    int memory_frames = effect->process(rack->memory->states[index], &moment, &wet);
    if (!fader_rests_at(&slot->dry, 1))
        fader_apply_stereo(&slot->dry, block, block, false);
    fader_apply_stereo(&slot->wet, &wet, block, true);

    bool quiet = !in_use && block_peak(&wet) < TAIL_FLOOR;
    bool settled = !fed || fader_rests_at(&slot->dry, 1);
    slot->quiet_frames = quiet && settled ? slot->quiet_frames + BLOCK_FRAMES : 0;
    rack->awake |= 1u << index;
    if (slot->quiet_frames > memory_frames) {
        rack->awake &= ~(1u << index);
        finish_moves(rack, index);
    }
}

bool rack_process(Rack *rack, StereoBlock *block, bool sounding, const Tempo *tempo)
{
    if (!rack->memory)
        return sounding;
    if (rack->hush_blocks && --rack->hush_blocks == 0)
        end_hush(rack, sounding);
    else
        ramp_step(&rack->gate);
    if (!sounding)
        *block = (StereoBlock){0};
    for (int index = 0; index < EFFECT_COUNT; index++) {
        if (is_awake(rack, index) || (sounding && rack->on >> index & 1)) {
            run_effect(rack, index, block, sounding, tempo);
            sounding = true;
        }
    }
    if (!rack->awake && !(sounding && rack->hush_blocks))
        rack_reset(rack);
    return sounding;
}
