/* Random playing, checked against a small model of which keys should sound.
 * OGEE_TEST_EVENTS sets how many events each test plays. */
#include "stage.h"

#include <stdlib.h>
#include <string.h>

#include "dice.h"

enum { SOURCES = 2, CHANNELS = 2, NOTES = 4, KEYS = SOURCES * CHANNELS * NOTES, PROGRAMS = 4 };

static const int PITCHES[NOTES] = {72, 79, 84, 88};
static const struct {
    VoiceMode mode;
    Priority priority;
} STYLES[PROGRAMS] = {{MODE_POLY, PRIORITY_LAST},
                      {MODE_MONO, PRIORITY_LAST},
                      {MODE_LEGATO, PRIORITY_LOW},
                      {MODE_MONO, PRIORITY_HIGH}};

typedef struct {
    int source, channel, note;
    bool finger, caught, down;
    bool in_line; /* pressed since the patch or mode last changed */
    bool sounds;
    long order;
} ModelKey;

typedef struct {
    ModelKey keys[KEYS], *lead;
    bool sustain[CHANNELS][SOURCES], sostenuto[CHANNELS][SOURCES];
    bool mono;
    Priority priority;
    long presses;
} Model;

static Model new_model(void)
{
    Model model = {0};
    for (int i = 0; i < KEYS; i++)
        model.keys[i] = (ModelKey){.source = i % SOURCES,
                                   .channel = i / SOURCES % CHANNELS,
                                   .note = i / (SOURCES * CHANNELS)};
    return model;
}

static bool either(const bool pedals[SOURCES])
{
    return pedals[0] || pedals[1];
}

static long claim(const Model *model, const ModelKey *key)
{
    long pitch = model->priority == PRIORITY_HIGH  ? key->note
                 : model->priority == PRIORITY_LOW ? NOTES - key->note
                                                   : 0;
    return ((key->finger ? 2 : key == model->lead) * 8 + pitch) * 100000 + key->order;
}

static void settle(Model *model)
{
    ModelKey *lead = NULL;
    for (ModelKey *key = model->keys; key < model->keys + KEYS; key++) {
        key->caught &= either(model->sostenuto[key->channel]);
        key->down =
            key->finger || key->caught || (key->down && either(model->sustain[key->channel]));
        key->sounds &= key->down;
        if (model->mono && key->down && key->in_line &&
            (!lead || claim(model, key) > claim(model, lead)))
            lead = key;
    }
    if (model->lead)
        model->lead->sounds = false;
    if (lead)
        lead->sounds = true;
    model->lead = lead;
}

static void change_style(Model *model, bool mono)
{
    for (int i = 0; i < KEYS; i++)
        model->keys[i].in_line = false;
    model->lead = NULL;
    model->mono = mono;
}

/* -1 stands for every source or channel. */
static void let_go(Model *model, int source, int channel, bool pedals_too)
{
    for (ModelKey *key = model->keys; key < model->keys + KEYS; key++) {
        if ((source >= 0 && key->source != source) || (channel >= 0 && key->channel != channel))
            continue;
        key->finger = false;
        if (pedals_too)
            key->caught = key->down = false;
    }
    settle(model);
}

static void move_sostenuto(Model *model, int source, int channel, bool down)
{
    for (ModelKey *key = model->keys; key < model->keys + KEYS; key++)
        if (down && !either(model->sostenuto[channel]) && key->channel == channel)
            key->caught = key->finger;
    model->sostenuto[channel][source] = down;
}

static void rare_gesture(Stage *s, Model *model, int source, int channel, uint64_t *dice)
{
    int kind = roll(dice, 7), number = roll(dice, PROGRAMS);
    if (kind == 0) {
        program(s, number);
        change_style(model, STYLES[number].mode != MODE_POLY);
        model->priority = STYLES[number].priority;
    } else if (kind == 1 || kind == 2) {
        int control = 123 + roll(dice, 5);
        cc(s, control, 1);
        let_go(model, source, channel, false);
        if (control >= 126 && model->mono != (control == 126))
            change_style(model, control == 126);
    } else if (kind == 3) {
        cc(s, 120, 0);
        let_go(model, -1, channel, true);
    } else if (kind == 4) {
        cc(s, 121, 0);
        memset(model->sustain[channel], 0, SOURCES);
        memset(model->sostenuto[channel], 0, SOURCES);
    } else if (kind == 5) {
        unplug(s);
        for (int i = 0; i < CHANNELS; i++)
            model->sustain[i][source] = model->sostenuto[i][source] = false;
        let_go(model, source, -1, true);
    } else if (number == 0) {
        reload(s, edit(s));
    }
}

static void gesture(Stage *s, Model *model, uint64_t *dice)
{
    ModelKey *key = &model->keys[roll(dice, KEYS)];
    int kind = roll(dice, 20), value = roll(dice, 128);
    s->source = key->source;
    s->channel = key->channel + 1;
    if (kind < 6) {
        on(s, PITCHES[key->note]);
        key->finger = key->in_line = true;
        key->sounds = !model->mono;
        key->order = ++model->presses;
    } else if (kind < 14) {
        off(s, PITCHES[key->note]);
        key->finger = false;
    } else if (kind < 16) {
        cc(s, 64, value);
        model->sustain[key->channel][key->source] = value >= 64;
    } else if (kind < 18) {
        cc(s, 66, value);
        move_sostenuto(model, key->source, key->channel, value >= 64);
    } else {
        rare_gesture(s, model, key->source, key->channel, dice);
    }
    settle(model);
}

/* Once a voice has been stolen, the model only says what may sound. */
static void compare_sound(Stage *s, const Model *model, bool exactly)
{
    int voices[NOTES] = {0}, total = 0;
    for (int i = 0; i < KEYS; i++) {
        voices[model->keys[i].note] += model->keys[i].sounds;
        total += model->keys[i].sounds;
    }
    run(s, 0.036);
    run(s, 0.032);
    assert_in_range(stats(s).voices, exactly ? total : 0, total);
    for (int note = 0; note < NOTES; note++) {
        if (voices[note] == 0)
            assert_true(partial(s, PITCHES[note]) < 0.002);
        else if (voices[note] == 1 && exactly)
            assert_true(partial(s, PITCHES[note]) > 0.02);
    }
}

/* With nothing but the messages that a player would send. */
static void expect_silence_once_all_is_let_go(Stage *s)
{
    for (int i = 0; i < KEYS; i++) {
        s->source = i % SOURCES;
        s->channel = i / SOURCES % CHANNELS + 1;
        off(s, PITCHES[i / (SOURCES * CHANNELS)]);
        cc(s, 64, 0);
        cc(s, 66, 0);
    }
    run(s, 0.05);
    run(s, 0.004);
    assert_true(peak(s) == 0 && engine_is_silent(s->engine));
    assert_int_equal(stats(s).keys + stats(s).voices, 0);
}

static long event_count(void)
{
    const char *text = getenv("OGEE_TEST_EVENTS");
    return text ? strtol(text, NULL, 10) : 25000;
}

static void prepare(Stage *s)
{
    s->rate = 8000;
    for (int i = 0; i < PROGRAMS; i++) {
        Patch *patch = add_program(s->settings, i, (char[]){'a' + i, 0}, 0);
        patch->value[P_VOICE_MODE] = STYLES[i].mode;
        patch->value[P_VOICE_PRIORITY] = STYLES[i].priority;
    }
}

static void the_keys_that_sound_are_those_the_model_says(void **state)
{
    Stage *s = *state;
    uint64_t dice = 4;
    long checks = 0, exact_checks = 0;
    prepare(s);
    for (long events = 0; events < event_count();) {
        Model model = new_model();
        int limit = 1 + roll(&dice, 8);
        set(s, P_ENGINE_VOICES, limit);
        set(s, P_ENGINE_STEAL, roll(&dice, STEAL_NONE));
        program(s, 0);
        uint64_t steals = stats(s).steals;
        for (int left = roll(&dice, 120); left >= 0; left--, events++) {
            gesture(s, &model, &dice);
            run(s, roll(&dice, 3) ? 0 : roll(&dice, 40) / 8000.0);
            int down = 0;
            for (int i = 0; i < KEYS; i++)
                down += model.keys[i].down;
            EngineStats counts = stats(s);
            assert_int_equal(counts.keys, down);
            assert_in_range(counts.voices, 0, limit);
            if (roll(&dice, 10) == 0) {
                compare_sound(s, &model, counts.steals == steals);
                checks++;
                exact_checks += counts.steals == steals;
            }
        }
        expect_silence_once_all_is_let_go(s);
    }
    print_message("%ld events, %ld checks of the sound, %ld of them exact\n", event_count(), checks,
                  exact_checks);
    assert_true(exact_checks > checks / 5);
}

static void wild_reload(Stage *s, uint64_t *dice)
{
    Settings *next = edit(s);
    next->part_count = 0;
    for (int i = roll(dice, 4), count = 1 + roll(dice, 3); count > 0; count--, i++) {
        Part *part = add_part(next, (char[]){'a' + i % 4, 0});
        part->channels = 1 + roll(dice, 3);
        part->transpose = roll(dice, 2);
        float *sound = next->patches[next->part_count - 1].value;
        sound[P_VOICE_MODE] = roll(dice, 3);
        sound[P_ARP_MODE] = roll(dice, 2) * roll(dice, 6);
        sound[P_ARP_BEATS] = 1.0f / 32;
    }
    reload(s, next);
}

static void wild_gesture(Stage *s, Model *model, uint64_t *dice)
{
    const ParamId knobs[] = {P_VOICE_MODE, P_VOICE_PRIORITY,  P_ARP_MODE,
                             P_ARP_LATCH,  P_ARP_OCTAVES,     P_ARP_GATE,
                             P_MIDI_MPE,   P_MIDI_HALF_PEDAL, P_ENGINE_STEAL};
    const char *const messages[] = {"f8",
                                    "f8",
                                    "fa",
                                    "fb",
                                    "fc",
                                    "fe",
                                    "b0 54 48",
                                    "b1 41 7f",
                                    "b0 65 00 64 06 06 01",
                                    "e1 00 50",
                                    "f0 7e 7f 09 01 f7"};
    int kind = roll(dice, 40);
    if (kind < 6) {
        ParamId id = knobs[roll(dice, sizeof knobs / sizeof *knobs)];
        float value = fmaxf(PARAMS[id].min, roll(dice, (int)PARAMS[id].max + 1));
        engine_set(s->engine, roll(dice, s->settings->part_count), id, &(Value){.number = value});
    } else if (kind < 10) {
        send_hex(s, messages[roll(dice, sizeof messages / sizeof *messages)]);
    } else if (kind == 10) {
        wild_reload(s, dice);
    } else {
        gesture(s, model, dice);
    }
}

static void nothing_hangs_with_layers_arpeggios_zones_and_reloads(void **state)
{
    Stage *s = *state;
    uint64_t dice = 5;
    prepare(s);
    for (long events = 0; events < event_count();) {
        Model unchecked = new_model();
        int limit = 1 + roll(&dice, 8);
        set(s, P_ENGINE_VOICES, limit);
        for (int left = roll(&dice, 200); left >= 0; left--, events++) {
            wild_gesture(s, &unchecked, &dice);
            run(s, roll(&dice, 2) ? 0 : roll(&dice, 80) / 8000.0);
            assert_in_range(stats(s).voices, 0, limit);
        }
        for (int part = 0; part < s->settings->part_count; part++)
            engine_set(s->engine, part, P_ARP_LATCH, &(Value){.number = 0});
        expect_silence_once_all_is_let_go(s);
    }
    assert_int_equal(stats(s).non_finite + stats(s).malformed, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STAGE_TEST(the_keys_that_sound_are_those_the_model_says),
        STAGE_TEST(nothing_hangs_with_layers_arpeggios_zones_and_reloads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
