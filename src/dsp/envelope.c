#include "dsp/envelope.h"

#include <math.h>

enum { FOREVER = 1 << 30 };

static const double LONGEST_SECONDS = 240;
/* A level that an edit moves takes at least this long to get there. */
static const double SLEW_SECONDS = 0.01;
/* `rc` and `segmented` end with a step of less than this, unless an edit has left them further to
 * go. Then they are bent to arrive. */
static const double LAST_STEP = 2e-5;

ParamId envelope_time_param(EnvelopeId which, Stage stage)
{
    static const ParamId TIMES[STAGE_COUNT] = {
        PARAM_NONE,      P_AMP_ENV_DELAY, P_AMP_ENV_ATTACK,  P_AMP_ENV_HOLD,
        P_AMP_ENV_DECAY, PARAM_NONE,      P_AMP_ENV_RELEASE,
    };
    return TIMES[stage] == PARAM_NONE ? PARAM_NONE : envelope_param(which, TIMES[stage]);
}

void envelope_shape(EnvelopeShape *shape, const Patch *patch, EnvelopeId which, int rate)
{
    *shape = (EnvelopeShape){
        .curve[STAGE_ATTACK] = &patch->curve[which][0],
        .curve[STAGE_DECAY] = &patch->curve[which][1],
        .curve[STAGE_RELEASE] = &patch->curve[which][2],
        .sustain = patch->value[envelope_param(which, P_AMP_ENV_SUSTAIN)],
        .after_decay = patch->value[envelope_param(which, P_AMP_ENV_EARLY_RELEASE)] != 0,
        .rate = rate,
    };
    for (Stage stage = 0; stage < STAGE_COUNT; stage++) {
        ParamId time = envelope_time_param(which, stage);
        if (time != PARAM_NONE)
            shape->seconds[stage] = patch->value[time];
    }
}

static int32_t frames_in(const EnvelopeShape *shape, double seconds)
{
    return (int32_t)lrint((seconds < LONGEST_SECONDS ? seconds : LONGEST_SECONDS) * shape->rate);
}

static double stage_target(const EnvelopeShape *shape, Stage stage, double level)
{
    switch (stage) {
    case STAGE_ATTACK:
        return 1;
    case STAGE_DECAY:
    case STAGE_SUSTAIN:
        return shape->sustain;
    case STAGE_OFF:
    case STAGE_RELEASE:
        return 0;
    default:
        return level;
    }
}

static void plan_exponential(Piece *piece, double distance, double steepness)
{
    if (fabs(steepness) < 1e-7) {
        piece->c1 = (float)distance;
        return;
    }
    piece->amplitude = (float)(distance / expm1(-steepness));
    piece->rate = (float)(-steepness * M_LOG2E / piece->frames);
}

static void plan_rc(Piece *piece, double distance, double unit)
{
    double units = piece->frames / unit;
    plan_exponential(piece, distance, units);
    if (fabs(distance) * exp(-units) <= LAST_STEP && piece->rate != 0)
        piece->amplitude = (float)-distance;
}

/* The ends are divided by the higher one, so that their roots stay within a float's range. */
static void plan_power(Piece *piece, double level, double target, double power)
{
    double peak = level > target ? level : target;
    piece->amplitude = (float)peak;
    piece->power = (float)power;
    piece->c0 = (float)pow(level / peak, 1 / power);
    piece->c1 = (float)pow(target / peak, 1 / power);
}

/* Ends the piece at the first frame at or past `knot`. Returns the distance from the target at
 * x = 0 of the curve that passes through `level` now, or 0 if that is beyond `farthest`. */
static double plan_to_knot(Envelope *envelope, const Curve *curve, double level, double knot,
                           double farthest)
{
    double left = curve_level(curve, 1, 0, (double)envelope->elapsed / envelope->unit);
    if (left < 1e-9 || fabs(level - envelope->target) > farthest * left)
        return 0;
    int32_t end = (int32_t)ceil(knot * envelope->unit);
    end = end <= envelope->elapsed ? envelope->elapsed + 1 : end;
    end = end < envelope->length ? end : envelope->length;
    double distance = (level - envelope->target) / left;
    envelope->piece.frames = end - envelope->elapsed;
    envelope->piece.c1 = 0;
    envelope->level_after_piece =
        envelope->target + distance * curve_level(curve, 1, 0, (double)end / envelope->unit);
    return distance;
}

static void plan_chord(Envelope *envelope, const Curve *curve, double level)
{
    int count = curve_segments(curve);
    int chord = (int)((int64_t)envelope->elapsed * count / envelope->unit);
    double distance = plan_to_knot(envelope, curve, level, (chord + 1.0) / count, INFINITY);
    double fall_per_frame =
        pow(curve->number, chord) * (1 - curve->number) * count / envelope->unit;
    double change = -distance * fall_per_frame * envelope->piece.frames;
    bool last = envelope->elapsed + envelope->piece.frames == envelope->length;
    if (last && fabs(level + change - envelope->target) > LAST_STEP)
        change = envelope->target - level;
    if (distance != 0)
        envelope->piece.c1 = (float)change;
}

static void plan_cubic(Envelope *envelope, const Curve *curve, double level)
{
    const Spline *spline = &curve->points;
    double x = (double)envelope->elapsed / envelope->unit;
    int k = 0;
    while (k + 2 < spline->count && x >= spline->x[k + 1])
        k++;
    double distance = plan_to_knot(envelope, curve, level, spline->x[k + 1], 2);
    if (distance == 0)
        return;

    /* The Hermite cubic in t between the knots, expanded about the present t. */
    double width = (double)spline->x[k + 1] - spline->x[k];
    double rise = (double)spline->y[k + 1] - spline->y[k];
    double a1 = spline->slope[k] * width, last = spline->slope[k + 1] * width;
    double a2 = 3 * rise - 2 * a1 - last, a3 = a1 + last - 2 * rise;
    double t = (x - spline->x[k]) / width;
    double span = envelope->piece.frames / (envelope->unit * width);
    envelope->piece.c1 = (float)(-distance * span * (a1 + t * (2 * a2 + 3 * a3 * t)));
    envelope->piece.c2 = (float)(-distance * span * span * (a2 + 3 * a3 * t));
    envelope->piece.c3 = (float)(-distance * span * span * span * a3);
}

static void plan_curve(Envelope *envelope, const Curve *curve, double level)
{
    Piece *piece = &envelope->piece;
    double distance = envelope->target - level;
    switch (curve->kind) {
    case CURVE_LINEAR:
        piece->c1 = (float)distance;
        break;
    case CURVE_EXP:
    case CURVE_OVERSHOOT:
        plan_exponential(piece, distance, curve_steepness(curve) * piece->frames / envelope->unit);
        break;
    case CURVE_RC:
        plan_rc(piece, distance, envelope->unit);
        break;
    case CURVE_POWER:
        plan_power(piece, level, envelope->target, curve->number);
        break;
    case CURVE_SEGMENTED:
    case CURVE_POINTS:
        piece->c1 = (float)distance; /* stands if the curve has nothing left to give */
        (curve->kind == CURVE_POINTS ? plan_cubic : plan_chord)(envelope, curve, level);
        break;
    }
}

/* Makes the piece that leaves `level` at `now`, `elapsed` frames into the stage. */
static void plan(Envelope *envelope, const EnvelopeShape *shape, double level, uint32_t now)
{
    Piece *piece = &envelope->piece;
    *piece = (Piece){.start = now, .frames = envelope->length - envelope->elapsed, .c0 = level};
    envelope->edition = shape->edition;
    envelope->level_after_piece = envelope->target;
    if (level == envelope->target)
        return;
    if (shape->curve[envelope->stage]) {
        plan_curve(envelope, shape->curve[envelope->stage], level);
    } else { /* the sustain level has moved: an S-curve leads there */
        piece->frames = frames_in(shape, SLEW_SECONDS);
        piece->c2 = (float)(3 * (envelope->target - level));
        piece->c3 = (float)(-2 * (envelope->target - level));
    }
    piece->scale = 1.0f / (float)piece->frames;
}

static Stage stage_after(const Envelope *envelope)
{
    switch (envelope->stage) {
    case STAGE_OFF:
    case STAGE_RELEASE:
        return STAGE_OFF;
    case STAGE_DECAY:
    case STAGE_SUSTAIN:
        return envelope->released ? STAGE_RELEASE : STAGE_SUSTAIN;
    default:
        return envelope->stage + 1;
    }
}

static bool is_timed(Stage stage)
{
    return stage != STAGE_OFF && stage != STAGE_SUSTAIN;
}

static double length_in_units(const Envelope *envelope, const EnvelopeShape *shape)
{
    const Curve *curve = shape->curve[envelope->stage];
    return curve ? curve_length(curve) : 1;
}

/* Enters `stage`, or the first after it that takes any time. */
static void enter(Envelope *envelope, const EnvelopeShape *shape, Stage stage, double level,
                  uint32_t now)
{
    for (;; stage = stage_after(envelope)) {
        envelope->stage = stage;
        envelope->target = stage_target(shape, stage, level);
        envelope->set_frames = is_timed(stage) ? frames_in(shape, shape->seconds[stage]) : FOREVER;
        if (envelope->set_frames > 0)
            break;
        level = envelope->target;
    }
    envelope->unit = envelope->set_frames;
    envelope->length = (int32_t)ceil(envelope->unit * length_in_units(envelope, shape));
    envelope->elapsed = 0;
    plan(envelope, shape, level, now);
}

void envelope_reach(Envelope *envelope, const EnvelopeShape *shape, uint32_t now)
{
    while (now - envelope->piece.start >= (uint32_t)envelope->piece.frames) {
        uint32_t end = envelope->piece.start + (uint32_t)envelope->piece.frames;
        envelope->elapsed += envelope->piece.frames;
        if (envelope->elapsed < envelope->length)
            plan(envelope, shape, envelope->level_after_piece, end);
        else
            enter(envelope, shape, stage_after(envelope), envelope->target, end);
    }
}

double envelope_level(Envelope *envelope, const EnvelopeShape *shape, uint32_t now)
{
    envelope_reach(envelope, shape, now);
    const Piece *piece = &envelope->piece;
    double n = now - piece->start, x = n / piece->frames;
    if (piece->power != 0)
        return piece->amplitude * pow(piece->c0 * (1 - x) + piece->c1 * x, piece->power);
    double level = piece->c0 + x * (piece->c1 + x * (piece->c2 + x * piece->c3));
    if (piece->rate != 0)
        level += piece->amplitude * expm1(piece->rate * M_LN2 * n);
    return level > 0 ? level : 0;
}

void envelope_strike(Envelope *envelope, const EnvelopeShape *shape, uint32_t now)
{
    double level = envelope_level(envelope, shape, now);
    envelope->released = false;
    enter(envelope, shape, STAGE_DELAY, level, now);
}

void envelope_restart(Envelope *envelope, const EnvelopeShape *shape, uint32_t now)
{
    envelope->released = false;
    enter(envelope, shape, STAGE_DELAY, 0, now);
}

void envelope_release(Envelope *envelope, const EnvelopeShape *shape, uint32_t now)
{
    double level = envelope_level(envelope, shape, now);
    bool was_released = envelope->released;
    envelope->released = true;
    if (was_released || envelope->stage == STAGE_OFF)
        return;
    if (!shape->after_decay || envelope->stage == STAGE_SUSTAIN)
        enter(envelope, shape, STAGE_RELEASE, level, now);
}

/* Gives the stage a new time, keeping the share of it that has passed. */
static void retime(Envelope *envelope, const EnvelopeShape *shape, int32_t set_frames)
{
    double units = length_in_units(envelope, shape);
    double passed = (double)envelope->elapsed / envelope->length;
    double least = fmin(frames_in(shape, SLEW_SECONDS), envelope->length - envelope->elapsed);
    double length = fmin(fmax(set_frames * units, least / (1 - passed)), FOREVER / 2.0);
    envelope->set_frames = set_frames;
    envelope->unit = (int32_t)fmax(1, round(length / units));
    envelope->length = (int32_t)ceil(envelope->unit * units);
    envelope->elapsed = (int32_t)fmin(round(passed * envelope->length), envelope->length - least);
    if (envelope->elapsed < 0)
        envelope->elapsed = 0;
}

void envelope_revise(Envelope *envelope, const EnvelopeShape *shape, uint32_t now)
{
    envelope_reach(envelope, shape, now);
    double target = stage_target(shape, envelope->stage, envelope->target);
    bool moved = target != envelope->target;
    if (!is_timed(envelope->stage)) {
        if (moved)
            enter(envelope, shape, envelope->stage, envelope_level(envelope, shape, now), now);
        return;
    }
    int32_t set_frames = frames_in(shape, shape->seconds[envelope->stage]);
    int32_t elapsed = envelope->elapsed + (int32_t)(now - envelope->piece.start);
    /* A move never prolongs the decay, or a level that keeps moving would never let it end. One
     * that comes too late is left to the sustain stage. */
    moved &= envelope->length - elapsed >= frames_in(shape, SLEW_SECONDS);
    bool retimed = set_frames != envelope->set_frames;
    if (!moved && !retimed && envelope->edition == shape->edition)
        return;
    double level = envelope_level(envelope, shape, now);
    envelope->elapsed = elapsed;
    if (moved)
        envelope->target = target;
    if (retimed ||
        envelope->length != (int32_t)ceil(envelope->unit * length_in_units(envelope, shape)))
        retime(envelope, shape, set_frames);
    plan(envelope, shape, shape->curve[envelope->stage] ? level : target, now);
}
