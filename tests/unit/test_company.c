/* A voice sounds the same whatever shares its vector, and whatever had its slot before. */
#include "synth_rig.h"

enum { RATE = 48000, EVENTS = 24, GAP = 333, FRAMES = EVENTS * GAP, NEIGHBOURS = 11 };

/* Silent, and drawing no random numbers, so that only its features can make a difference. */
static void load_neighbour(Synth *synth, int part, uint64_t *random, bool plain)
{
    Patch patch;
    random_patch(&patch, random);
    if (plain) {
        bare_sine(&patch);
        patch.value[P_OSC1_LEVEL] = 0;
    }
    patch.value[P_AMP_VOLUME] = 0;
    for (int i = 0; i < 2; i++)
        patch.value[osc_param(i, P_OSC1_PHASE)] = patch.value[lfo_param(i, P_LFO1_PHASE)] = 0;
    synth_load_patch(synth, part, &patch);
}

static void do_something(Synth *synth, VoiceId voice, int frame, uint64_t *random)
{
    static const ParamId BUILDING[] = {
        P_OSC1_WAVE,   P_OSC1_PM,       P_OSC2_WAVE,       P_OSC2_LEVEL,   P_OSC2_SYNC,
        P_SUB_WAVE,    P_SUB_LEVEL,     P_SUB_OCTAVES,     P_RING_LEVEL,   P_NOISE_LEVEL,
        P_NOISE_COLOR, P_UNISON_COUNT,  P_FILTER_TYPE,     P_FILTER_SLOPE, P_FILTER_DRIVE,
        P_VOICE_DRIFT, P_VIBRATO_DEPTH, P_FILTER_ENVELOPE,
    };
    double what = random_unit(random), unit = random_unit(random);
    if (what < 0.15) {
        Note note = {.pitch = 40 + 30 * (float)unit, .velocity = 1};
        synth_restrike(synth, voice, &note, STRIKE_DETACHED, frame);
        return;
    }
    size_t count = COUNT(BUILDING);
    ParamId id = BUILDING[(size_t)(unit * (double)count)];
    float number = random_number(id, random);
    synth_set(synth, 0, id, what < 0.4 ? PARAMS[id].initial : number, 0.002f);
}

/* Neighbours come and go, so the voice moves between lanes. */
static void play(SynthRig *rig, const char *kernel, uint64_t random, bool plain)
{
    Patch patch;
    VoiceId others[NEIGHBOURS];
    random_patch(&patch, &random);
    patch.value[P_AMP_VOLUME] = patch.value[P_AMP_ENV_SUSTAIN] = 0.5f;
    patch.value[P_FILTER_RESONANCE] *= 0.7f;
    patch.route_count /= 4;
    rig_open(rig, kernel, RATE, &patch, FRAMES);
    for (int part = 1; part <= 3; part++)
        load_neighbour(rig->synth, part, &random, plain);
    for (int i = 0; i < NEIGHBOURS; i++)
        others[i] = rig_start(rig, 0, 1 + i % 3, 60, 1);
    synth_fade(rig->synth, rig_start(rig, 0, 1, 60, 1));
    VoiceId voice = rig_start(rig, 500, 0, 50, 1);
    for (int i = 2; i < EVENTS; i++) {
        do_something(rig->synth, voice, rig_wait(rig, i * GAP), &random);
        VoiceId *other = &others[(int)(random_unit(&random) * NEIGHBOURS)];
        synth_fade(rig->synth, *other);
        *other = rig_start(rig, i * GAP, 1 + i % 3, 60, 1);
    }
    rig_wait(rig, FRAMES + BLOCK_FRAMES);
}

static void a_voice_that_is_edited_and_struck_ignores_its_neighbours(void **state)
{
    (void)state;
    int heard = 0, trials = 0;
    for (int k = 0; synth_kernel_names(k); k++) {
        for (uint64_t seed = 0; seed < 20; seed++, trials++) {
            SynthRig alone, rig;
            play(&alone, synth_kernel_names(k), seed + 1000 * k, true);
            play(&rig, synth_kernel_names(k), seed + 1000 * k, false);
            double power = 1e-9, error = 0;
            for (int side = 0; side < 2; side++) {
                for (int i = 0; i < FRAMES; i++) {
                    power += pow(alone.side[side][i], 2);
                    error += pow(rig.side[side][i] - alone.side[side][i], 2);
                }
            }
            heard += power > 1e-3;
            if (!(error <= 1e-8 * power))
                fail_msg("%s, seed %d: %.1f dB", synth_kernel_names(k), (int)seed,
                         10 * log10(error / power));
            rig_close(&alone);
            rig_close(&rig);
        }
    }
    assert_at_least(heard, 0.8 * trials);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_voice_that_is_edited_and_struck_ignores_its_neighbours),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
