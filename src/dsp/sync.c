#include "dsp/sync.h"

#include <math.h>
#include <string.h>

static const double LAST_TIME = BLOCK_FRAMES - 4e-6;

static double restart_time(const Restarts *restarts, int index)
{
    double time = restarts->first + index * restarts->period;
    return index == restarts->count ? BLOCK_FRAMES : time < LAST_TIME ? time : LAST_TIME;
}

static double wrap(double phase)
{
    return phase - floor(phase);
}

static double value_at(bool triangle, double phase)
{
    return triangle ? 1 - fabs(4 * phase - 2) : 2 * phase - 1;
}

static double slope_at(bool triangle, double phase, double step)
{
    return step * (triangle ? phase < 0.5 ? 4 : -4 : 2);
}

static void add_corner(Corners *corners, double time, double step, double kink)
{
    corners->corners[corners->count++] =
        (Corner){(float)(time < LAST_TIME ? time : LAST_TIME), (float)step, (float)kink};
}

void sync_corners(bool triangle, Follower follower, const Restarts *restarts, Corners *corners)
{
    int per_cycle = triangle ? 2 : 1;
    double time = 0, phase = follower.phase, step = follower.step;
    corners->count = 0;
    for (int i = 0; i <= restarts->count; i++) {
        double until = restart_time(restarts, i), end = phase + step * (until - time);
        for (int k = (int)(phase * per_cycle) + 1; k <= end * per_cycle; k++)
            add_corner(corners, time + ((double)k / per_cycle - phase) / step, triangle ? 0 : -2,
                       triangle ? (k & 1 ? -8 : 8) * step : 0);
        corners->value = value_at(triangle, wrap(end));
        corners->slope = slope_at(triangle, wrap(end), step);
        if (i == restarts->count)
            break;
        time = until;
        phase = wrap(follower.restart_phase + follower.restart_drift * time);
        add_corner(corners, time, value_at(triangle, phase) - corners->value,
                   slope_at(triangle, phase, step) - corners->slope);
    }
}

typedef struct {
    double re, im;
} Phasor;

static Phasor phasor(double cycles)
{
    return (Phasor){cos(2 * M_PI * cycles), sin(2 * M_PI * cycles)};
}

static Phasor times(Phasor a, Phasor b)
{
    return (Phasor){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* Adds `weight` times the windowed sinc, `before` frames before each tap of a corner that lies
 * `fraction` of a frame after frame 0. */
static void add_pulse(const EdgeTable *table, double fraction, double before, Phasor weight,
                      Phasor sums[EDGE_TAPS])
{
    int late = fraction + before >= 1;
    double place = (fraction + before - late) * EDGE_PHASES;
    const float(*term)[EDGE_TAPS] = table->pulse.term[(int)place];
    double u = place - (int)place - 0.5;
    for (int k = 0; k + late < EDGE_TAPS; k++) {
        double pulse = term[0][k] + u * (term[1][k] + u * term[2][k]);
        sums[k + late].re += weight.re * pulse;
        sums[k + late].im += weight.im * pulse;
    }
}

/* The sinc's gain at a frequency, which falls from 1 only near the top. */
static double response(const EdgeTable *table, double step)
{
    if (step < 0.25)
        return 1;
    double sum = 0;
    for (int half = 0; half < 2; half++) {
        int phase = half * EDGE_PHASES / 2;
        double fraction = (phase + 0.5) / EDGE_PHASES;
        Phasor at = phasor(step * (1 - EDGE_LEAD - fraction)), turn = phasor(step);
        for (int k = 0; k < EDGE_TAPS; k++, at = times(at, turn))
            sum += table->pulse.term[phase][0][k] * at.re / 2;
    }
    return sum;
}

/* A restart switches on a second sine, `jump`, beside the first. Every derivative jumps, so steps
 * and kinks will not do: the sine is convolved with the sinc outright, a frame at a time by
 * Gauss's four-point rule, and what differs from the plain switch is added. */
static void smooth_restart(const EdgeTable *table, double time, Phasor jump, double step,
                           double gain, float *out)
{
    static const double NODES[] = {0.0694318442029737, 0.3300094782075719, 0.6699905217924281,
                                   0.9305681557970263};
    static const double WEIGHTS[] = {0.1739274225687269, 0.3260725774312731, 0.3260725774312731,
                                     0.1739274225687269};
    int frame = (int)time;
    double fraction = time - frame;
    Phasor gained[EDGE_TAPS] = {{0}};
    for (int i = 0; i < 4; i++) {
        Phasor turn = phasor(step * NODES[i]);
        add_pulse(table, fraction, NODES[i], (Phasor){WEIGHTS[i] * turn.re, WEIGHTS[i] * turn.im},
                  gained);
    }
    Phasor turn = phasor(step), smooth = {0, 0}, plain = phasor(step * (1 - fraction));
    for (int k = 0; k < EDGE_TAPS; k++) {
        smooth = times(smooth, turn);
        smooth = (Phasor){smooth.re + gained[k].re, smooth.im + gained[k].im};
        out[frame + 1 + k] += (float)times(jump, smooth).im;
        if (k >= EDGE_LEAD) {
            out[frame + 1 + k] -= (float)(gain * times(jump, plain).im);
            plain = times(plain, turn);
        }
    }
}

void sync_sine(const EdgeTable *table, Follower follower, const Restarts *restarts,
               float out[BLOCK_FRAMES + EDGE_TAPS])
{
    memset(out, 0, (BLOCK_FRAMES + EDGE_TAPS) * sizeof *out);
    Phasor turn = phasor(follower.step);
    double time = 0, phase = follower.phase, gain = response(table, follower.step);
    int frame = 1;
    for (int i = 0; i <= restarts->count; i++) {
        double until = restart_time(restarts, i);
        Phasor sine = phasor(phase + follower.step * (frame - time));
        for (; frame <= until; frame++) {
            out[frame + EDGE_LEAD] += (float)(gain * sine.im);
            sine = times(sine, turn);
        }
        if (i == restarts->count)
            break;
        Phasor before = phasor(phase + follower.step * (until - time));
        smooth_restart(table, until, (Phasor){1 - before.re, -before.im}, follower.step, gain, out);
        time = until;
        phase = 0;
    }
}
