/* The rig of the mixer's and the effects' tests. */
#include "mixer_rig.h"

#include <stdlib.h>
#include <string.h>

Rig rig_open(int rate)
{
    Rig rig = {.mixer = mixer_create(rate), .rate = rate, .tempo = {0, 2}};
    assert_true(rig.mixer && mixer_reserve(rig.mixer, 1));
    return rig;
}

void rig_close(Rig *rig)
{
    mixer_destroy(rig->mixer);
    free(rig->side[0]);
    free(rig->side[1]);
}

void rig_set(Rig *rig, ParamId id, double number)
{
    mixer_set(rig->mixer, 0, id, (float)number, DEFAULT_SMOOTH_SECONDS);
}

static void make_room(Rig *rig, int frames)
{
    if (frames <= rig->capacity)
        return;
    rig->capacity = 2 * frames;
    for (int side = 0; side < 2; side++) {
        float *grown = realloc(rig->side[side], rig->capacity * sizeof *grown);
        if (!grown)
            abort();
        rig->side[side] = grown;
    }
}

static void play_block(Rig *rig, const Input *input)
{
    StereoBlock parts[MAX_PARTS], out = {0};
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
        double sum = input->impulse && frame == 0;
        for (size_t tone = 0; tone < COUNT(input->hz) && input->hz[tone] > 0; tone++)
            sum += sin(2 * M_PI * input->hz[tone] * (rig->frames + frame) / rig->rate);
        /* What a silent part's block holds must not matter. */
        parts[0].side[0][frame] = parts[0].side[1][frame] =
            input->amplitude > 0 ? (float)(input->amplitude * sum) : NAN;
    }
    if (input->amplitude > 0 || mixer_busy(rig->mixer)) {
        MixerReport report = mixer_mix(rig->mixer, parts, input->amplitude > 0, &rig->tempo, &out);
        assert_int_equal(report.non_finite, 0);
        rig->report.peak = fmaxf(rig->report.peak, report.peak);
        rig->report.limited |= report.limited;
    }
    make_room(rig, rig->frames + BLOCK_FRAMES);
    for (int side = 0; side < 2; side++)
        memcpy(rig->side[side] + rig->frames, out.side[side], sizeof out.side[side]);
    rig->frames += BLOCK_FRAMES;
}

void rig_play(Rig *rig, Input input, double seconds)
{
    int end = rig->frames + (int)lround(seconds * rig->rate);
    do {
        play_block(rig, &input);
        if (input.impulse)
            input = SILENCE;
    } while (rig->frames < end);
}

double rig_now(const Rig *rig)
{
    return (double)rig->frames / rig->rate;
}

static int frame_at(const Rig *rig, double seconds)
{
    return (int)fmin(round(seconds * rig->rate), rig->frames);
}

double rig_peak(const Rig *rig, int side, double from_seconds, double to_seconds)
{
    float peak = 0;
    for (int frame = frame_at(rig, from_seconds), end = frame_at(rig, to_seconds); frame < end;
         frame++)
        peak = fmaxf(peak, fabsf(rig->side[side][frame]));
    return peak;
}

double rig_energy(const Rig *rig, int side, double from_seconds, double to_seconds)
{
    double energy = 0;
    for (int frame = frame_at(rig, from_seconds), end = frame_at(rig, to_seconds); frame < end;
         frame++)
        energy += (double)rig->side[side][frame] * rig->side[side][frame];
    return energy;
}

static void butterworth(const Rig *rig, double *sound, double hz, bool highpass)
{
    double k = tan(M_PI * hz / rig->rate);
    for (int section = 0; section < 4; section++) {
        double damping = 2 * cos(M_PI * (2 * section + 1) / 16), a0 = 1 + damping * k + k * k;
        double a1 = 2 * (k * k - 1) / a0, a2 = (1 - damping * k + k * k) / a0;
        double b0 = (highpass ? 1 : k * k) / a0, b1 = (highpass ? -2 : 2) * b0, z1 = 0, z2 = 0;
        for (int frame = 0; frame < rig->frames; frame++) {
            double in = sound[frame] + 1e-30, out = b0 * in + z1; /* never denormal */
            z1 = b1 * in - a1 * out + z2;
            z2 = b0 * in - a2 * out;
            sound[frame] = out;
        }
    }
}

static double *high_passed(const Rig *rig, int side, double hz)
{
    double *sound = calloc(rig->frames + 1, sizeof *sound);
    if (!sound)
        abort();
    for (int frame = 0; frame < rig->frames; frame++)
        sound[frame] = rig->side[side][frame];
    butterworth(rig, sound, hz, true);
    return sound;
}

double *rig_band(const Rig *rig, double low_hz, double high_hz)
{
    double *sound = high_passed(rig, 0, low_hz);
    butterworth(rig, sound, high_hz, false);
    return sound;
}

double rig_click_db(const Rig *rig, double from_seconds, double reference)
{
    double peak = 0;
    for (int side = 0; side < 2; side++) {
        double *sound = high_passed(rig, side, 5000);
        for (int frame = frame_at(rig, from_seconds); frame < rig->frames; frame++)
            peak = fmax(peak, fabs(sound[frame]));
        free(sound);
    }
    return decibels(peak / reference);
}

double rig_amplitude(const Rig *rig, double hz, double from_seconds, double to_seconds)
{
    int first = frame_at(rig, from_seconds), count = frame_at(rig, to_seconds) - first;
    double real = 0, imaginary = 0;
    for (int at = 0; at < count; at++) {
        double windowed = rig->side[0][first + at] * (1 - cos(2 * M_PI * at / count));
        real += windowed * cos(2 * M_PI * hz * at / rig->rate);
        imaginary += windowed * sin(2 * M_PI * hz * at / rig->rate);
    }
    return 2 * hypot(real, imaginary) / count;
}
