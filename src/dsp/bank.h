/* All that the kernels work on: the voices, laid out for vectors, and the sounds that they play.
 *
 * What a kernel reads every block lives in Groups, one voice to a lane. Sounding voices always fill
 * lanes 0 to lane_count - 1, whatever their part or patch: the last moves into any gap. The rest of
 * a voice stays put in its Voice. */
#pragma once

#include "dsp/edge_table.h"
#include "dsp/sound.h"
#include "dsp/synth.h"

enum {
    GROUP_LANES = 16,
    SOUND_SLOTS = 3 * MAX_PARTS,
    PINK_POLES = 6,
    HALFBAND_STATES = 8,
};

/* Where oscillators put their corners. The ring modulator needs its two inputs apart. */
typedef enum { ROW_LEFT, ROW_RIGHT, ROW_RING_1, ROW_RING_2, ROW_COUNT } Row;

/* Values that follow their goal over a few milliseconds. The first are the Expressions. */
enum { SMOOTH_VELOCITY = EXPRESSION_COUNT, SMOOTH_LOUDNESS, SMOOTH_COUNT };

/* Values whose last block is remembered, to interpolate from. */
typedef enum {
    TWEEN_OSC1,
    TWEEN_OSC2,
    TWEEN_SUB,
    TWEEN_RING,
    TWEEN_NOISE_1,
    TWEEN_NOISE_2,
    TWEEN_NOISE,
    TWEEN_PM,
    TWEEN_SPREAD,
    TWEEN_SVF, /* four for each of two stages */
    TWEEN_LADDER_POLE = TWEEN_SVF + 8,
    TWEEN_LADDER_FEEDBACK,
    TWEEN_DRIVE_IN,
    TWEEN_DRIVE_OUT,
    TWEEN_COUNT,
} TweenId;

/* What happened to a voice since the last block. */
enum {
    IS_NEW = 1 << 0,     /* its note starts in this block */
    IS_REBUILT = 1 << 1, /* it is new, or has new features: nothing to interpolate from */
    IS_TRACED = 1 << 2,  /* Voice.levels holds this block's amplitude envelope */
};

typedef float LaneFloats[GROUP_LANES] __attribute__((aligned(64)));
typedef int32_t LaneInts[GROUP_LANES] __attribute__((aligned(64)));
typedef uint32_t LanePhases[GROUP_LANES] __attribute__((aligned(64))); /* a cycle is 2^32 */

typedef struct {
    LanePhases start;
    LaneInts frames;
    LaneFloats scale, c0, c1, c2, c3, amplitude, rate, power;
    LaneFloats carry; /* the level that a restart left, fading */
} PieceLanes;

/* One side's filter memory. */
typedef struct {
    LaneFloats state[4], dc;
    LaneFloats up[HALFBAND_STATES], down[HALFBAND_STATES];
} FilterLanes;

/* Every member is 32 bits a lane, so that a voice can be moved word by word. */
typedef struct {
    LaneInts features, flags, sound, part;
    LanePhases born;
    LaneFloats pitch, glide, glide_step;
    LaneFloats smooth[SMOOTH_COUNT], goal[SMOOTH_COUNT];
    LaneFloats source[SOURCE_COUNT]; /* by ModSource, as of the end of the last block */
    LaneFloats fade, fade_step;
    LaneFloats gain[2][2]; /* by side: the last two blocks' */
    PieceLanes envelope[ENVELOPE_COUNT];
    LanePhases lfo_phase[LFO_COUNT], lfo_cycle[LFO_COUNT], vibrato_phase;
    LaneFloats lfo_fade[LFO_COUNT];
    LaneFloats lfo_before[LFO_COUNT], lfo_carry[LFO_COUNT]; /* at a strike, and its fading share */
    LaneFloats random;                                      /* the goal of source[SOURCE_RANDOM] */
    LanePhases drift_phase[2], drift_cycle[2];
    LanePhases phase[2][MAX_UNISON], width[2], sub_phase, noise;
    LanePhases pm_phase[MAX_UNISON]; /* apart from osc2's, which may run ahead or be synced */
    LanePhases lead[3]; /* frames by which the phases of osc1, osc2 and the sub run ahead */
    LanePhases pm_lead; /* and pm_phase, when a rebuild has just taken it from osc2 */
    LaneFloats tween[TWEEN_COUNT];
    LaneFloats anchor[ROW_COUNT], anchor_slope[ROW_COUNT];
    LaneFloats pink[PINK_POLES];
    FilterLanes filter[2];
} Group;

typedef struct {
    /* Corners, for this block and the next. */
    _Alignas(64) float row[ROW_COUNT][BLOCK_FRAMES + EDGE_TAPS];
    /* The amplitude envelope frame by frame, with room for a vector to overrun. */
    _Alignas(64) float levels[BLOCK_FRAMES + GROUP_LANES];
    int traced; /* frames of `levels` that are filled */
    int lane;
    bool fading;       /* out, and no longer the engine's */
    bool ended;        /* in this block */
    uint32_t revision; /* its part's, when it last took up changes */
    float release_factor;
    Envelope envelope[ENVELOPE_COUNT];
} Voice;

typedef struct {
    Sound *sound; /* for new notes */
    int voices;
    uint32_t revision; /* moves when voices have a change to take up */
    Dials dials;
} PartSound;

/* What follows from the sample rate. */
typedef struct {
    int hz;
    float per_frame;     /* 1 / hz */
    float block_seconds; /* BLOCK_FRAMES / hz */
    float smoothing;     /* the share of the way to its goal that a value covers in a block */
    float carry_decay;   /* what a block leaves of a restarted envelope's old level */
    float dc_share;      /* how far the DC blocker follows the signal in a frame */
    float fade_step;
    float white_gain;
    float pink_pole[PINK_POLES], pink_gain[PINK_POLES + 1];
    EdgeTable edges;
} Rate;

typedef struct Kernel Kernel;

typedef struct {
    const Kernel *kernel;
    uint32_t clock; /* the first frame of the block to come */
    uint32_t random;
    int lane_count, free_count, ended_count;
    Tempo tempo;
    Rate rate;
    SynthOutput output;
    PartSound parts[MAX_PARTS];
    Voice *lane_voice[SYNTH_SLOTS]; /* `unused` past lane_count */
    Voice *free[SYNTH_SLOTS], *ended[SYNTH_SLOTS];
    Sound sounds[SOUND_SLOTS];
    Group groups[SYNTH_SLOTS / GROUP_LANES];
    Voice voices[SYNTH_SLOTS], unused;
} Bank;

/* A voice's own word of a Group member. */
#define LANE(bank, voice, member) \
    (bank)->groups[(voice)->lane / GROUP_LANES].member[(voice)->lane % GROUP_LANES]

void bank_init(Bank *bank);
void bank_set_rate(Bank *bank, int hz);

/* Each takes a free voice, of which there must be one, into the next lane: with every word zero,
 * or as a copy. */
REALTIME Voice *bank_add(Bank *bank, Sound *sound);
REALTIME Voice *bank_copy(Bank *bank, const Voice *original);

/* Zeroes a voice's words of the Group members from byte `start` up to `end`. */
REALTIME void bank_clear(Bank *bank, const Voice *voice, size_t start, size_t end);

REALTIME void bank_move_to_sound(Bank *bank, const Voice *voice, Sound *sound);
REALTIME void bank_remove(Bank *bank, Voice *voice);

/* Has the voice removed once this block is done. */
REALTIME void bank_end(Bank *bank, Voice *voice);

static inline Sound *bank_sound(Bank *bank, const Voice *voice)
{
    return &bank->sounds[LANE(bank, voice, sound)];
}
