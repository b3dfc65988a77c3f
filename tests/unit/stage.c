/* The player's side of stage.h. */
#include "stage.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void sine_patch(Patch *patch)
{
    patch_init(patch);
    patch->value[P_OSC1_WAVE] = WAVE_SINE;
    patch->value[P_OSC1_PHASE] = 0;
    patch->value[P_FILTER_TYPE] = FILTER_OFF;
    patch->value[P_AMP_VELOCITY] = 1;
    patch->value[P_AMP_ENV_RELEASE] = 0.02f;
    memset(&patch->velocity_taper, 0, sizeof patch->velocity_taper);
    memset(patch->curve, 0, sizeof patch->curve);
}

int stage_set_up(void **state)
{
    Stage *stage = malloc(sizeof *stage);
    *stage = (Stage){.settings = settings_create(), .rate = 48000, .channel = 1};
    sine_patch(&stage->settings->patches[0]);
    *state = stage;
    return 0;
}

int stage_tear_down(void **state)
{
    Stage *stage = *state;
    engine_destroy(stage->engine);
    settings_destroy(stage->settings);
    free(stage->left);
    free(stage->right);
    free(stage);
    return 0;
}

float *sound_of(Stage *stage)
{
    return stage->settings->patches[0].value;
}

Part *add_part(Settings *settings, const char *name)
{
    Part *part = settings_add_part(settings, name);
    sine_patch(&settings->patches[settings->part_count - 1]);
    return part;
}

Patch *add_program(Settings *settings, int number, const char *name, int semitones)
{
    Patch *patch = &settings_add_program(settings, number)->patch;
    sine_patch(patch);
    snprintf(patch->name, sizeof patch->name, "%s", name);
    patch->value[P_VOICE_PITCH] = 100.0f * semitones;
    return patch;
}

Map *add_map(Settings *settings, ControlKind kind, int number, ParamId target)
{
    Map *map = settings_add_map(settings, "knob");
    map_aim(map, (Control){kind, number}, (Target){ACTION_SET, target, EVERY_PART});
    return map;
}

Map *add_action(Settings *settings, ControlKind kind, int number, Action action)
{
    Map *map = settings_add_map(settings, "button");
    map_aim(map, (Control){kind, number}, (Target){action, PARAM_NONE, EVERY_PART});
    return map;
}

void add_route(Patch *patch, ModSource source, ParamId target, float amount)
{
    patch->routes[patch->route_count++] =
        (Route){.source = source, .target = {ACTION_SET, target, EVERY_PART}, .amount = amount};
}

Settings *edit(Stage *stage)
{
    engine_of(stage);
    const Settings *old = stage->settings;
    Settings *copy = malloc(sizeof *copy);
    *copy = *old;
    copy->maps = NULL;
    copy->programs = NULL;
    copy->map_count = copy->program_count = 0;
    for (int i = 0; i < old->map_count; i++)
        *settings_add_map(copy, "") = old->maps[i];
    for (int i = 0; i < old->program_count; i++)
        *settings_add_program(copy, 0) = old->programs[i];
    return copy;
}

void reload(Stage *stage, Settings *settings)
{
    assert_true(engine_reserve(stage->engine, settings));
    assert_ptr_equal(engine_adopt(stage->engine, settings), stage->settings);
    settings_destroy(stage->settings);
    stage->settings = settings;
}

Engine *engine_of(Stage *stage)
{
    if (!stage->engine)
        stage->engine = engine_create(stage->settings, stage->rate, NULL);
    assert_non_null(stage->engine);
    return stage->engine;
}

void start_over(Stage *stage)
{
    engine_destroy(stage->engine);
    stage->engine = NULL;
}

void send_event(Stage *stage, Event event)
{
    engine_process(engine_of(stage), &event, 1, NULL, NULL, 0);
}

static void send_bytes(Stage *stage, const uint8_t *bytes, uint32_t size)
{
    send_event(stage, (Event){.source = stage->source, .size = size, .bytes = bytes});
}

void send_hex(Stage *stage, const char *bytes)
{
    for (char *end; *bytes; bytes = end)
        send_bytes(stage, &(uint8_t){strtol(bytes, &end, 16)}, 1);
}

static void send_message(Stage *stage, int status, int first, int second)
{
    const uint8_t bytes[] = {status | (stage->channel - 1), first, second};
    send_bytes(stage, bytes, second < 0 ? 2 : 3);
}

void strike(Stage *stage, int note, int velocity)
{
    send_message(stage, 0x90, note, velocity);
}

void on(Stage *stage, int note)
{
    strike(stage, note, 127);
}

void off(Stage *stage, int note)
{
    send_message(stage, 0x80, note, 64);
}

void cc(Stage *stage, int control, int value)
{
    send_message(stage, 0xb0, control, value);
}

void bend(Stage *stage, int value)
{
    send_message(stage, 0xe0, value & 127, value >> 7);
}

void press(Stage *stage, int value)
{
    send_message(stage, 0xd0, value, -1);
}

void program(Stage *stage, int number)
{
    send_message(stage, 0xc0, number, -1);
}

static void enter(Stage *stage, int selector, int number, int high)
{
    cc(stage, selector, number >> 7);
    cc(stage, selector - 1, number & 127);
    if (high >= 0)
        cc(stage, 6, high);
}

void rpn(Stage *stage, int number, int high)
{
    enter(stage, 101, number, high);
}

void nrpn(Stage *stage, int number, int high)
{
    enter(stage, 99, number, high);
}

void unplug(Stage *stage)
{
    send_event(stage, (Event){.kind = EVENT_RESET, .source = stage->source});
}

void set(Stage *stage, ParamId id, float number)
{
    engine_set(engine_of(stage), 0, id, &(Value){.number = number});
}

float get_of(Stage *stage, int part, ParamId id)
{
    Value value;
    engine_get(engine_of(stage), part, id, &value);
    return value.number;
}

float get(Stage *stage, ParamId id)
{
    return get_of(stage, 0, id);
}

EngineStats stats(Stage *stage)
{
    EngineStats counts;
    engine_stats(engine_of(stage), &counts);
    return counts;
}

static float *grown(float *samples, int count)
{
    float *larger = realloc(samples, (count + 1) * sizeof *samples);
    assert_non_null(larger);
    return larger;
}

void run_on(Stage *stage, double seconds)
{
    int start = stage->frames, frames = (int)lround(seconds * stage->rate);
    stage->frames += frames;
    stage->left = grown(stage->left, stage->frames);
    stage->right = grown(stage->right, stage->frames);
    engine_process(engine_of(stage), NULL, 0, stage->left + start, stage->right + start, frames);
}

void run(Stage *stage, double seconds)
{
    stage->frames = 0;
    run_on(stage, seconds);
}
