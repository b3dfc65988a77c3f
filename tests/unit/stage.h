/* An engine with a player in front of it and a listener behind, for tests that read as gestures.
 *
 * It starts with one part that plays a pure sine, as loud as the key is struck, with a straight
 * release of 20 ms. Change `settings` first: the engine is made by the first gesture. */
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "engine/engine.h"

typedef struct {
    Settings *settings;
    Engine *engine;
    int rate;
    int source, channel; /* of the gestures; channels count from 1 */
    float *left, *right; /* the latest recording */
    int frames;
} Stage;

int stage_set_up(void **state);
int stage_tear_down(void **state);
#define STAGE_TEST(test) cmocka_unit_test_setup_teardown(test, stage_set_up, stage_tear_down)

#define assert_near(value, expected, within) \
    check_near(value, expected, within, #value, __FILE__, __LINE__)
void check_near(double value, double expected, double within, const char *what, const char *file,
                int line);

/* Settings. */
void sine_patch(Patch *patch);
float *sound_of(Stage *stage); /* the first part's start-up values */
Part *add_part(Settings *settings, const char *name);
Patch *add_program(Settings *settings, int number, const char *name, int semitones);
Map *add_map(Settings *settings, ControlKind kind, int number, ParamId target);
Map *add_action(Settings *settings, ControlKind kind, int number, Action action);
void add_route(Patch *patch, ModSource source, ParamId target, float amount);
Settings *edit(Stage *stage); /* a copy, for reload */
void reload(Stage *stage, Settings *settings);
Engine *engine_of(Stage *stage);
void start_over(Stage *stage); /* the next gesture makes a new engine */

/* Gestures. They take no time. */
void send_event(Stage *stage, Event event);
void send_hex(Stage *stage, const char *bytes);
void strike(Stage *stage, int note, int velocity);
void on(Stage *stage, int note);
void off(Stage *stage, int note);
void cc(Stage *stage, int control, int value);
void bend(Stage *stage, int value);
void press(Stage *stage, int value);
void program(Stage *stage, int number);
void rpn(Stage *stage, int number, int high); /* a `high` of -1 only selects */
void nrpn(Stage *stage, int number, int high);
void unplug(Stage *stage);
void set(Stage *stage, ParamId id, float number);
float get(Stage *stage, ParamId id);
float get_of(Stage *stage, int part, ParamId id);
EngineStats stats(Stage *stage);

/* Lets time pass, and records it. */
void run(Stage *stage, double seconds);
void run_on(Stage *stage, double seconds); /* adds to the recording */

/* These measure the left side of the recording. */
double peak(const Stage *stage);
double partial(const Stage *stage, double pitch); /* the amplitude at a pitch in semitones */
double pitch_between(const Stage *stage, double from_seconds, double to_seconds);
double click(const Stage *stage); /* the largest third difference, in dB of the peak */

/* These let short releases end, then record and measure. */
double pitch(Stage *stage);
double level(Stage *stage);
bool hears(Stage *stage, const char *pitches); /* these and nothing else; "" is true silence */
#define assert_hears(stage, pitches) assert_true(hears(stage, pitches))
