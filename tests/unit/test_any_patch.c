/* Random patches, edits and playing, through the whole engine at any rate.
 * OGEE_PATCH_TRIALS sets how many. */
#include <stdlib.h>

#include "engine/engine.h"
#include "synth_rig.h"

enum { PERIOD = 100, PERIODS = 250 };

static void edit_something(Engine *engine, uint64_t *random)
{
    double what = random_unit(random);
    if (what < 0.03) {
        Patch patch;
        random_patch(&patch, random);
        engine_load_patch(engine, 0, &patch);
    } else if (what < 0.5) {
        ParamId id = (ParamId)(random_unit(random) * SOUND_PARAM_COUNT);
        if (param_is_numeric(id))
            engine_set(engine, 0, id, &(Value){.number = random_number(id, random)});
    }
}

static void random_message(uint8_t bytes[3], uint64_t *random)
{
    static const uint8_t STATUS[] = {0x90, 0x90, 0x90, 0x80, 0xa0, 0xb0, 0xb0, 0xe0};
    static const uint8_t CONTROLLERS[] = {1, 5, 11, 64, 65, 71, 72, 73, 74, 75};
    bytes[0] = STATUS[(int)(random_unit(random) * 8)];
    int which = (int)(random_unit(random) * 10);
    bytes[1] = bytes[0] == 0xb0 ? CONTROLLERS[which] : (uint8_t)(which * 127 / 9);
    bytes[2] = (uint8_t)(random_unit(random) * 128);
}

static void any_patch_stays_finite_and_within_full_scale(void **state)
{
    (void)state;
    static const int RATES[] = {8000, 11025, 22050, 44100, 48000, 96000, 192000};
    const char *asked = getenv("OGEE_PATCH_TRIALS");
    uint64_t trials = asked ? strtoull(asked, NULL, 10) : 140, heard = 0, kernels = 0;
    while (synth_kernel_names((int)kernels))
        kernels++;
    for (uint64_t seed = 0; seed < trials; seed++) {
        uint64_t random = seed;
        Settings *settings = settings_create();
        assert_non_null(settings);
        settings->voices = 6;
        random_patch(&settings->patches[0], &random);
        Engine *engine = engine_create(settings, RATES[seed % COUNT(RATES)],
                                       synth_kernel_names((int)(seed % (kernels ? kernels : 1))));
        assert_non_null(engine);
        for (int period = 0; period < PERIODS; period++) {
            uint8_t bytes[3];
            float out[2][PERIOD];
            edit_something(engine, &random);
            random_message(bytes, &random);
            Event event = {(uint32_t)(random_unit(&random) * PERIOD), .size = 3, .bytes = bytes};
            engine_process(engine, &event, random_unit(&random) < 0.3, out[0], out[1], PERIOD);
            for (int i = 0; i < 2 * PERIOD; i++)
                assert_between(out[i % 2][i / 2], -1, 1);
        }
        EngineStats stats;
        engine_stats(engine, &stats);
        if (stats.non_finite)
            fail_msg("the guard acted with seed %d", (int)seed);
        heard += stats.peak > 1e-3;
        engine_destroy(engine);
        settings_destroy(settings);
    }
    assert_at_least(heard, 0.9 * (double)trials);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_patch_stays_finite_and_within_full_scale),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
