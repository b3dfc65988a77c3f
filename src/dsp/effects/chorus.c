/* The chorus: two swept copies of each side. The four sweeps lie a quarter of a cycle apart, so
 * the pitch of one copy is always moving, and the sides never move together. */
#include "dsp/effects/effect.h"

enum { COPIES = 4 };

#define SWEEP_SECONDS 0.003f
#define LONGEST_SECONDS 0.018f

/* Even copies are on the left. No two delays are in a simple ratio, so their notches differ. */
static const float CENTRE_SECONDS[COPIES] = {0.0079f, 0.0091f, 0.0143f, 0.0127f};

typedef struct {
    Line lines[2];
    Fader sweeps[COPIES]; /* frames from the centre */
    double phase;         /* cycles */
} Chorus;

static int longest_frames(int rate)
{
    return (int)(LONGEST_SECONDS * (float)rate) + BLOCK_FRAMES;
}

static void chorus_place(void *state, Arena *arena, int rate)
{
    Chorus *chorus = state;
    for (int side = 0; side < 2; side++)
        line_place(&chorus->lines[side], arena, longest_frames(rate));
}

/* The copies do not add up in phase with the dry sound or each other, so power is what is kept. */
static Routes chorus_routes(const Moment *moment)
{
    float mix = moment_knob(moment, P_CHORUS_MIX), power = hypotf(mix, 1 - mix);
    return (Routes){(1 - mix) / power, mix / power, (float)M_SQRT1_2};
}

/* Four frames, each read between frames by a Catmull-Rom cubic. */
static inline Quad read_swept(const Line *line, int centre, Quad sweep)
{
    /* The offset makes truncation round down. */
    enum { OFFSET = 1024 };
    QuadInt whole = __builtin_convertvector(sweep + (float)OFFSET, QuadInt) - OFFSET;
    Quad t = 1 - (sweep - __builtin_convertvector(whole, Quad)), y[4];
    UNROLLED
    for (int lane = 0; lane < 4; lane++)
        y[lane] = quad_load(line_read(line, centre + whole[lane] + 2 - lane));
    quad_transpose(y);
    Quad square = 2 * y[0] - 5 * y[1] + 4 * y[2] - y[3], cube = 3 * (y[1] - y[2]) + y[3] - y[0];
    return y[1] + 0.5f * t * (y[2] - y[0] + t * (square + t * cube));
}

static int chorus_process(void *state, const Moment *moment, StereoBlock *block)
{
    Chorus *chorus = state;
    float rate = (float)moment->rate;
    for (int side = 0; side < 2; side++) {
        if (moment->fresh)
            line_empty(&chorus->lines[side]);
        line_write(&chorus->lines[side], block->side[side], BLOCK_FRAMES);
    }
    *block = (StereoBlock){0};

    double step = moment_knob(moment, P_CHORUS_RATE) * BLOCK_FRAMES / rate;
    chorus->phase = moment->fresh ? 0 : chorus->phase + step - (chorus->phase >= 1);
    float angle = (float)(2 * M_PI * chorus->phase);
    float depth = moment_knob(moment, P_CHORUS_DEPTH) * SWEEP_SECONDS * rate;
    float sine = depth * sinf(angle), cosine = depth * cosf(angle);
    const float sweeps[COPIES] = {sine, -sine, cosine, -cosine};

    for (int copy = 0; copy < COPIES; copy++) {
        fader_push(&chorus->sweeps[copy], sweeps[copy], moment->fresh);
        const Fader sweep = chorus->sweeps[copy];
        const Line line = chorus->lines[copy % 2];
        int centre = (int)(CENTRE_SECONDS[copy] * rate) + BLOCK_FRAMES;
        float *out = block->side[copy % 2];
        for (int frame = 0; frame < BLOCK_FRAMES; frame += 4)
            quad_store(out + frame, quad_load(out + frame) +
                                        read_swept(&line, centre - frame, fader_at(&sweep, frame)));
    }
    return longest_frames(moment->rate);
}

const Effect CHORUS = {
    .amount = P_CHORUS_MIX,
    .last = P_CHORUS_DEPTH,
    .state_size = sizeof(Chorus),
    .place = chorus_place,
    .routes = chorus_routes,
    .process = chorus_process,
};
