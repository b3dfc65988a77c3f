/* The reverb: a pre-delay, all-pass diffusers, and a feedback delay network of sixteen lines.
 *
 * The lines feed each other through a Hadamard matrix, and then through slowly turning rotations.
 * The turning keeps resonances from settling, as swept delays would, but loses no energy; so all
 * loss is in one low-pass a line, and the decay time is what was asked for. */
#include "dsp/effects/effect.h"

enum { LINES = 16, GROUPS = LINES / 4, PAIRS = LINES / 2, DIFFUSERS = 5 };

#define LONGEST_PREDELAY_SECONDS 0.2f
#define LOW_CUT_HZ 50.0f
#define MEAN_LINE_SECONDS 0.054f
#define LN_1000 6.9077553f

/* In milliseconds. A line or diffuser must be at least a block long at the lowest rate: 4 ms. */
static const float LINE_MS[LINES] = {12.7f, 59.3f, 67.9f, 17.3f, 23.9f, 72.7f, 79.1f, 28.3f,
                                     34.9f, 83.9f, 91.3f, 39.7f, 44.3f, 97.7f, 53.9f, 49.1f};
static const float DIFFUSER_MS[2][DIFFUSERS] = {{4.13f, 5.39f, 7.61f, 10.27f, 14.51f},
                                                {4.41f, 5.87f, 7.13f, 11.09f, 13.63f}};
static const float TURNS_A_SECOND[PAIRS] = {0.11f,  -0.17f, 0.23f,  -0.29f,
                                            -0.13f, 0.19f,  -0.26f, 0.31f};

/* The signs with which each side hears the lines. They are orthogonal, and equally unlike every
 * row of the matrix, so that no line repeats what a side has just played. */
static const float HEARD[2][LINES] = {{1, 1, 1, -1, 1, 1, 1, -1, 1, 1, 1, -1, -1, -1, -1, 1},
                                      {1, -1, 1, 1, -1, 1, -1, -1, 1, -1, 1, 1, 1, -1, 1, 1}};

/* Each line's low-pass: out = gain * in + pole * the last out. */
typedef struct {
    Quad gain[GROUPS], pole[GROUPS];
} Losses;

typedef struct {
    Losses losses;
    Quad damped[GROUPS];
    Line predelays[2], diffusers[2][DIFFUSERS], lines[LINES];
    int diffuser_frames[2][DIFFUSERS], line_frames[LINES];
    Tap tap;
    Fader diffusion;
    float low_memory[2];
    float turn[PAIRS][2], turn_step[PAIRS][2]; /* cosine and sine */
} Reverb;

static bool is_prime(int number)
{
    for (int divisor = 2; divisor * divisor <= number; divisor++)
        if (number % divisor == 0)
            return false;
    return true;
}

/* Prime lengths keep echoes from falling on each other. */
static int place_prime(Line *line, Arena *arena, float ms, int rate)
{
    int frames = (int)(ms * 0.001f * (float)rate);
    while (!is_prime(frames))
        frames++;
    line_place(line, arena, frames);
    return frames;
}

static void reverb_place(void *state, Arena *arena, int rate)
{
    Reverb *reverb = state;
    for (int side = 0; side < 2; side++) {
        line_place(&reverb->predelays[side], arena,
                   (int)(LONGEST_PREDELAY_SECONDS * (float)rate) + 1 + BLOCK_FRAMES);
        for (int stage = 0; stage < DIFFUSERS; stage++)
            reverb->diffuser_frames[side][stage] =
                place_prime(&reverb->diffusers[side][stage], arena, DIFFUSER_MS[side][stage], rate);
    }
    for (int line = 0; line < LINES; line++)
        reverb->line_frames[line] = place_prime(&reverb->lines[line], arena, LINE_MS[line], rate);
    for (int pair = 0; pair < PAIRS; pair++) {
        double angle = 2 * M_PI * TURNS_A_SECOND[pair] * BLOCK_FRAMES / rate;
        reverb->turn_step[pair][0] = (float)cos(angle);
        reverb->turn_step[pair][1] = (float)sin(angle);
    }
}

static void empty(Reverb *reverb)
{
    for (int side = 0; side < 2; side++) {
        line_empty(&reverb->predelays[side]);
        for (int stage = 0; stage < DIFFUSERS; stage++)
            line_empty(&reverb->diffusers[side][stage]);
        reverb->low_memory[side] = 0;
    }
    for (int line = 0; line < LINES; line++)
        line_empty(&reverb->lines[line]);
    for (int pair = 0; pair < PAIRS; pair++)
        reverb->turn[pair][0] = 1, reverb->turn[pair][1] = 0;
    memset(reverb->damped, 0, sizeof reverb->damped);
}

/* A longer decay gathers more energy, so less is sent: the level does not depend on the decay. */
static Routes reverb_routes(const Moment *moment)
{
    float passes = moment_knob(moment, P_REVERB_DECAY) / (2 * LN_1000 * MEAN_LINE_SECONDS);
    return (Routes){1, moment_knob(moment, P_REVERB_LEVEL) / sqrtf(passes * LINES), 1};
}

static void find_losses(const Reverb *reverb, const Moment *moment, Losses *losses)
{
    float rate = (float)moment->rate, damping_hz = moment_knob(moment, P_REVERB_DAMPING);
    float nepers_a_frame = LN_1000 / (moment_knob(moment, P_REVERB_DECAY) * rate);
    /* The extra loss grows with the square of frequency, and is matched where the rate allows. */
    float matched_hz = fminf(damping_hz, 0.45f * rate), ratio = matched_hz / damping_hz;
    float sine = sinf((float)M_PI * matched_hz / rate);
    for (int line = 0; line < LINES; line++) {
        float nepers = nepers_a_frame * (float)reverb->line_frames[line];
        /* 1 / |H|^2 is 1 + steepness * sin^2(w / 2), with steepness = 4 pole / (1 - pole)^2. */
        float steepness = expm1f(2 * nepers * ratio * ratio) / (sine * sine);
        float root = 1 + sqrtf(1 + steepness), pole = steepness / (root * root);
        losses->pole[line / 4][line % 4] = pole;
        losses->gain[line / 4][line % 4] = expf(-nepers) * (1 - pole);
    }
}

static void diffuse(Reverb *reverb, int side, const float *gains, float *sound)
{
    line_write(&reverb->predelays[side], sound, BLOCK_FRAMES);
    tap_read(&reverb->tap, &reverb->predelays[side], 0, BLOCK_FRAMES, sound);
    for (int stage = 0; stage < DIFFUSERS; stage++) {
        Line *line = &reverb->diffusers[side][stage];
        const float *delayed = line_read(line, reverb->diffuser_frames[side][stage]);
        float fed[BLOCK_FRAMES], sign = stage % 2 ? -1 : 1;
        UNROLLED
        for (int frame = 0; frame < BLOCK_FRAMES; frame += 4) {
            Quad gain = sign * quad_load(gains + frame), old = quad_load(delayed + frame);
            Quad inner = quad_load(sound + frame) + gain * old;
            quad_store(fed + frame, inner);
            quad_store(sound + frame, old - gain * inner);
        }
        line_write(line, fed, BLOCK_FRAMES);
    }
}

/* Reads the lines through their low-passes, four at a time, while those move to `next`. */
static void read_lines(Reverb *reverb, const Losses *next, float sound[LINES][BLOCK_FRAMES])
{
    for (int group = 0; group < GROUPS; group++) {
        const float *delayed[4];
        for (int lane = 0, line = 4 * group; lane < 4; lane++, line++)
            delayed[lane] = line_read(&reverb->lines[line], reverb->line_frames[line]);
        Quad gain = reverb->losses.gain[group], pole = reverb->losses.pole[group];
        Quad gain_step = (next->gain[group] - gain) / (float)BLOCK_FRAMES;
        Quad pole_step = (next->pole[group] - pole) / (float)BLOCK_FRAMES;
        Quad damped = reverb->damped[group];
        for (int frame = 0; frame < BLOCK_FRAMES; frame += 4) {
            Quad tile[4];
            UNROLLED
            for (int lane = 0; lane < 4; lane++)
                tile[lane] = quad_load(delayed[lane] + frame);
            quad_transpose(tile);
            UNROLLED
            for (int at = 0; at < 4; at++) {
                gain += gain_step, pole += pole_step;
                tile[at] = damped = gain * tile[at] + pole * damped;
            }
            quad_transpose(tile);
            UNROLLED
            for (int lane = 0; lane < 4; lane++)
                quad_store(sound[4 * group + lane] + frame, tile[lane]);
        }
        reverb->damped[group] = damped;
    }
    reverb->losses = *next;
}

/* Multiplies by the Hadamard matrix, which leaves the lines four times too loud. */
static inline void scatter(Quad lines[LINES])
{
    UNROLLED
    for (int bit = 0; bit < 4; bit++) {
        UNROLLED
        for (int line = 0; line < LINES; line++) {
            int other = line | 1 << bit;
            if (other == line)
                continue;
            Quad sum = lines[line] + lines[other];
            lines[other] = lines[line] - lines[other];
            lines[line] = sum;
        }
    }
}

/* Swaps the block's diffused sound for what the lines play, and mixes it into them. */
static void exchange(float sound[LINES][BLOCK_FRAMES], StereoBlock *block)
{
    for (int frame = 0; frame < BLOCK_FRAMES; frame += 4) {
        Quad in[2] = {quad_load(block->side[0] + frame), quad_load(block->side[1] + frame)};
        /* The diffused sound fills the time until the shortest line speaks. */
        Quad left = in[0], right = in[1], lines[LINES];
        UNROLLED
        for (int line = 0; line < LINES; line++) {
            lines[line] = quad_load(sound[line] + frame);
            left += HEARD[0][line] * lines[line];
            right += HEARD[1][line] * lines[line];
        }
        quad_store(block->side[0] + frame, left);
        quad_store(block->side[1] + frame, right);
        scatter(lines);
        UNROLLED
        for (int line = 0; line < LINES; line++)
            quad_store(sound[line] + frame, 0.25f * lines[line] + in[line % 2]);
    }
}

static void turn_and_write(Reverb *reverb, int pair, float *first, float *second)
{
    float *turn = reverb->turn[pair], cosine = turn[0], sine = turn[1];
    const float *step = reverb->turn_step[pair];
    float to_unit_circle = 1.5f - 0.5f * (cosine * cosine + sine * sine);
    turn[0] = to_unit_circle * (cosine * step[0] - sine * step[1]);
    turn[1] = to_unit_circle * (sine * step[0] + cosine * step[1]);
    float cosine_rise = turn[0] - cosine, sine_rise = turn[1] - sine;
    UNROLLED
    for (int frame = 0; frame < BLOCK_FRAMES; frame += 4) {
        Quad t = quad_progress(frame), c = cosine + cosine_rise * t, s = sine + sine_rise * t;
        Quad a = quad_load(first + frame), b = quad_load(second + frame);
        quad_store(first + frame, c * a - s * b);
        quad_store(second + frame, s * a + c * b);
    }
    line_write(&reverb->lines[2 * pair], first, BLOCK_FRAMES);
    line_write(&reverb->lines[2 * pair + 1], second, BLOCK_FRAMES);
}

static int reverb_process(void *state, const Moment *moment, StereoBlock *block)
{
    Reverb *reverb = state;
    float rate = (float)moment->rate;
    Losses next = reverb->losses;
    float diffusion = reverb->diffusion.latest;
    if (moment->moved) {
        find_losses(reverb, moment, &next);
        /* The diffusers must not outlast a short decay. */
        diffusion = fminf(0.62f, expf(-0.16f / moment_knob(moment, P_REVERB_DECAY)));
    }
    if (moment->fresh) {
        empty(reverb);
        reverb->losses = next;
    }
    fader_push(&reverb->diffusion, diffusion, moment->fresh);
    int predelay = (int)(moment_knob(moment, P_REVERB_PREDELAY) * rate + 0.5f);
    tap_follow(&reverb->tap, predelay + BLOCK_FRAMES, moment->rate, moment->fresh);

    float gains[BLOCK_FRAMES], sound[LINES][BLOCK_FRAMES];
    fader_draw(&reverb->diffusion, gains);
    block_cut_lows(block, reverb->low_memory, (float)M_PI * LOW_CUT_HZ / rate);
    for (int side = 0; side < 2; side++)
        diffuse(reverb, side, gains, block->side[side]);
    read_lines(reverb, &next, sound);
    exchange(sound, block);
    for (int pair = 0; pair < PAIRS; pair++)
        turn_and_write(reverb, pair, sound[2 * pair], sound[2 * pair + 1]);
    return tap_reach(&reverb->tap) + (int)(2 * MEAN_LINE_SECONDS * rate);
}

const Effect REVERB = {
    .amount = P_REVERB_LEVEL,
    .last = P_REVERB_PREDELAY,
    .rings = true,
    .state_size = sizeof(Reverb),
    .place = reverb_place,
    .routes = reverb_routes,
    .process = reverb_process,
};
