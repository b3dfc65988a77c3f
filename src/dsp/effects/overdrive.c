/* The overdrive: the curve x / sqrt(1 + x^2), kept from aliasing in two ways. It runs at eight
 * times the rate, and gives its mean between one frame and the next rather than its value there.
 * The half-band filters are pairs of all-pass chains, which delay by only a few frames. */
#include "dsp/effects/effect.h"

enum { DOUBLINGS = 3, FAST_FRAMES = BLOCK_FRAMES << DOUBLINGS, MAX_SECTIONS = 4 };

/* A peak of this height leaves as high as it came, whatever the drive: about one loud note. */
#define NOMINAL_PEAK 0.15f
#define DC_CORNER_HZ 10.0f

/* Elliptic half-band filters, as the coefficients of the even and the odd chain. The first passes
 * up to 0.45 of the rate and stops from 0.55 on by 105 dB; the others need not be as steep. */
static const struct {
    int sections;
    float chains[MAX_SECTIONS][2];
} HALF_BANDS[DOUBLINGS] = {
    {4,
     {{0.035832788f, 0.134090142f},
      {0.272040143f, 0.424324871f},
      {0.572057197f, 0.706292142f},
      {0.827124762f, 0.941503094f}}},
    {2, {{0.042454710f, 0.170739850f}, {0.393319893f, 0.745713589f}}},
    {1, {{0.114353526f, 0.544219098f}}},
};

/* The lanes are left and right of the even chain, then of the odd one. */
typedef struct {
    Quad memory[MAX_SECTIONS + 1];
} Chains;

typedef struct {
    Chains up[DOUBLINGS], down[DOUBLINGS];
    float last[2], tone_memory[2], dc_memory[2];
    Fader tone;
} Overdrive;

static inline Quad chains_step(Chains *chains, int doubling, bool swapped, Quad sound)
{
    int sections = HALF_BANDS[doubling].sections;
    UNROLLED
    for (int section = 0; section < sections; section++) {
        const float *pair = HALF_BANDS[doubling].chains[section];
        Quad gain = {pair[swapped], pair[swapped], pair[!swapped], pair[!swapped]};
        Quad out = (sound * gain + chains->memory[section]) - chains->memory[section + 1] * gain;
        chains->memory[section] = sound;
        sound = out;
    }
    return chains->memory[sections] = sound;
}

/* Frames are interleaved here, left then right. */
static inline void double_rate(Chains *kept, int doubling, const float *in, float *out)
{
    Chains chains = *kept;
    for (int frame = 0; frame < BLOCK_FRAMES << doubling; frame++, in += 2, out += 4)
        quad_store(out, chains_step(&chains, doubling, false, (Quad){in[0], in[1], in[0], in[1]}));
    *kept = chains;
}

static inline void halve_rate(Chains *kept, int doubling, const float *in, float *out)
{
    Chains chains = *kept;
    for (int frame = 0; frame < BLOCK_FRAMES << doubling; frame++, in += 4, out += 2) {
        Quad both = chains_step(&chains, doubling, true, quad_load(in));
        out[0] = 0.5f * (both[0] + both[2]);
        out[1] = 0.5f * (both[1] + both[3]);
    }
    *kept = chains;
}

/* The curve's integral is sqrt(1 + x^2), so its mean from a to b is (a + b) / (root a + root b),
 * which never divides by a small difference. */
static void saturate(float last[2], float *frames)
{
    Quad before = {0, 0, last[0], last[1]}, root_before = quad_sqrt(1 + before * before);
    for (int at = 0; at < 2 * FAST_FRAMES; at += 4) {
        Quad now = quad_load(frames + at), root = quad_sqrt(1 + now * now);
        Quad previous = {before[2], before[3], now[0], now[1]};
        Quad previous_root = {root_before[2], root_before[3], root[0], root[1]};
        quad_store(frames + at, (now + previous) / (root + previous_root));
        before = now, root_before = root;
    }
    last[0] = before[2], last[1] = before[3];
}

static Routes overdrive_routes(const Moment *moment)
{
    float gain = 2 * exp2f(5 * moment_knob(moment, P_OVERDRIVE_DRIVE)), on = moment->presence;
    float make_up = hypotf(1, gain * NOMINAL_PEAK) / gain;
    return (Routes){1 - on, on * gain, on * make_up * moment_knob(moment, P_OVERDRIVE_LEVEL)};
}

static int overdrive_process(void *state, const Moment *moment, StereoBlock *block)
{
    Overdrive *overdrive = state;
    if (moment->fresh)
        *overdrive = (Overdrive){0};

    float slow[FAST_FRAMES], fast[2 * FAST_FRAMES], tone[BLOCK_FRAMES];
    for (int frame = 0; frame < BLOCK_FRAMES; frame++)
        for (int side = 0; side < 2; side++)
            slow[2 * frame + side] = block->side[side][frame];
    double_rate(&overdrive->up[0], 0, slow, fast);
    double_rate(&overdrive->up[1], 1, fast, slow);
    double_rate(&overdrive->up[2], 2, slow, fast);
    saturate(overdrive->last, fast);
    halve_rate(&overdrive->down[2], 2, fast, slow);
    halve_rate(&overdrive->down[1], 1, slow, fast);
    halve_rate(&overdrive->down[0], 0, fast, slow);

    tone_follow(&overdrive->tone, moment, P_OVERDRIVE_TONE, tone);
    float left = overdrive->tone_memory[0], right = overdrive->tone_memory[1];
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
        block->side[0][frame] = lowpass_step(&left, tone[frame], slow[2 * frame]);
        block->side[1][frame] = lowpass_step(&right, tone[frame], slow[2 * frame + 1]);
    }
    overdrive->tone_memory[0] = left, overdrive->tone_memory[1] = right;
    /* Even a symmetric curve makes DC of a lopsided wave. */
    block_cut_lows(block, overdrive->dc_memory, (float)M_PI * DC_CORNER_HZ / (float)moment->rate);
    return 2 * BLOCK_FRAMES;
}

const Effect OVERDRIVE = {
    .amount = P_OVERDRIVE_DRIVE,
    .last = P_OVERDRIVE_LEVEL,
    .state_size = sizeof(Overdrive),
    .routes = overdrive_routes,
    .process = overdrive_process,
};
