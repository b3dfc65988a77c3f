/* The listener's side of stage.h. */
#include "stage.h"

#include <complex.h>
#include <stdlib.h>

static const double SETTLE_SECONDS = 0.05, LISTEN_SECONDS = 0.15;
static const double AUDIBLE = 0.002;

void check_near(double value, double expected, double within, const char *what, const char *file,
                int line)
{
    if (fabs(value - expected) <= within)
        return;
    print_error("%s is %.9g, not %.9g within %g\n", what, value, expected, within);
    _fail(file, line);
}

double peak(const Stage *stage)
{
    float highest = 0;
    for (int i = 0; i < stage->frames; i++)
        if (!(fabsf(stage->left[i]) <= highest))
            highest = fabsf(stage->left[i]);
    return highest;
}

/* Measures the amplitude at a pitch, and that of a sine with the power of the whole recording,
 * through a window of sin^4. */
static double weigh(const Stage *stage, double pitch, double *whole)
{
    double complex turn = cexp(2 * M_PI * I * 440 * exp2((pitch - 69) / 12) / stage->rate);
    double complex window_turn = cexp(M_PI * I / stage->frames);
    double complex phase = 1, window_phase = 1, sum = 0;
    double weights = 0, power = 0;
    for (int i = 0; i < stage->frames; i++) {
        double square = cimag(window_phase) * cimag(window_phase), weight = square * square;
        sum += weight * stage->left[i] * phase;
        power += weight * stage->left[i] * stage->left[i];
        weights += weight;
        phase *= turn;
        window_phase *= window_turn;
    }
    *whole = sqrt(2 * power / weights);
    return 2 * cabs(sum) / weights;
}

double partial(const Stage *stage, double pitch)
{
    double whole;
    return weigh(stage, pitch, &whole);
}

double pitch_between(const Stage *stage, double from_seconds, double to_seconds)
{
    double first = 0, last = 0;
    int cycles = -1;
    for (int i = (int)(from_seconds * stage->rate) + 1;
         i < to_seconds * stage->rate && i < stage->frames; i++) {
        double before = stage->left[i - 1], after = stage->left[i];
        if (before < 0 && after >= 0) {
            last = i - after / (after - before);
            if (++cycles == 0)
                first = last;
        }
    }
    return cycles > 0 ? 69 + 12 * log2(cycles * stage->rate / (last - first) / 440) : NAN;
}

double click(const Stage *stage)
{
    double worst = 0;
    for (const float *x = stage->left + 3; x < stage->left + stage->frames; x++)
        worst = fmax(worst, fabs(x[0] - 3.0 * x[-1] + 3.0 * x[-2] - x[-3]));
    return 20 * log10(worst / peak(stage));
}

static void listen(Stage *stage)
{
    run(stage, SETTLE_SECONDS);
    run(stage, LISTEN_SECONDS);
}

double pitch(Stage *stage)
{
    listen(stage);
    return pitch_between(stage, 0, LISTEN_SECONDS);
}

double level(Stage *stage)
{
    double whole;
    listen(stage);
    weigh(stage, 69, &whole);
    return whole;
}

bool hears(Stage *stage, const char *pitches)
{
    listen(stage);
    double whole = peak(stage), power = 0;
    for (char *end; *pitches; pitches = end) {
        double wanted = strtod(pitches, &end), amplitude = weigh(stage, wanted, &whole);
        if (amplitude < AUDIBLE) {
            print_error("%g is not heard\n", wanted);
            return false;
        }
        power += amplitude * amplitude;
    }
    if (whole * whole <= power * 1.01)
        return true;
    print_error("something else is heard: amplitude %g, not %g\n", whole, sqrt(power));
    return false;
}
