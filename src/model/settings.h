/* Everything that a configuration says, as plain data. The main thread builds a Settings, and it
 * never changes once the engine has it. The enums follow the order of the choices in params.def. */
#pragma once

#include <stdint.h>

#include "model/patch.h"

#define DEFAULT_PATCH "ogee"

enum { ALL_CHANNELS = 0xffff, KEY_COUNT = 128 };

typedef enum {
    STEAL_AUTO,
    STEAL_OLDEST,
    STEAL_QUIETEST,
    STEAL_LOWEST,
    STEAL_HIGHEST,
    STEAL_NONE,
} StealOrder;
typedef enum { POLARITY_NORMAL, POLARITY_INVERTED } Polarity;
typedef enum { MPE_OFF, MPE_LOWER, MPE_UPPER } MpeZone;
typedef enum { CLOCK_AUTO, CLOCK_INTERNAL, CLOCK_MIDI, CLOCK_TRANSPORT } ClockSource;
typedef enum { TAKEOVER_JUMP, TAKEOVER_PICKUP, TAKEOVER_SCALE } Takeover;
typedef enum { ENCODER_OFF, ENCODER_TWOS, ENCODER_OFFSET, ENCODER_SIGNED } Encoder;
typedef enum { BUTTON_OFF, BUTTON_MOMENTARY, BUTTON_TOGGLE } Button;
typedef enum { HIGH_BYTE_FIRST, LOW_BYTE_FIRST } ByteOrder;

/* A [map NAME] section, with every default filled in. */
typedef struct {
    char name[NAME_SIZE];
    char device[TEXT_SIZE];
    Control source;
    Target target;
    float from, to, smooth;
    Taper taper;
    Range travel;
    int channels, takeover, encoder, steps, button, byte_order, jitter, feedback;
} Map;

/* A [part NAME] section. */
typedef struct {
    char name[NAME_SIZE]; /* empty for a bare [part] */
    char patch_name[TEXT_SIZE];
    int channels, transpose, programs;
    Range keys, velocities;
    float bend_range, volume, pan, expression, wheel;
    float brightness, resonance, attack, decay, release;
    uint32_t adjustments; /* a digest of the configuration's own sound sections for this part */
} Part;

typedef struct {
    int number; /* bank * 128 + program, both from 0; the bank is CC 0 * 128 + CC 32 */
    Patch patch;
} Program;

typedef struct {
    int voices, steal, limiter;
    float volume;
    char audio_connect[TEXT_SIZE], midi_connect[TEXT_SIZE], controllers[TEXT_SIZE];
    Taper velocity_taper;
    Range velocity_travel;
    int sustain_polarity, half_pedal, mpe, program_change, clock_source;
    float soft_pedal, mpe_bend_range, tempo, reference_hz;
    char scale[TEXT_SIZE], keyboard[TEXT_SIZE];
    int osc_port;
    char osc_address[TEXT_SIZE];

    /* Each key's pitch with the reference at 440 Hz, in semitones: 69 is 440 Hz. NAN is silent. */
    double key_pitch[KEY_COUNT];

    int part_count;
    Part parts[MAX_PARTS];
    Patch patches[MAX_PARTS]; /* each part's start-up patch, adjustments included */
    int map_count;
    Map *maps; /* the user's alone; the engine adds the defaults that these leave standing */
    int program_count;
    Program *programs; /* by rising number */
} Settings;

/* Every default, equal temperament, and one part that plays "init". NULL without memory. */
Settings *settings_create(void);
void settings_destroy(Settings *settings);

/* Each appends one with its defaults; NULL at the limit or without memory. Adding a map or a
 * program moves the earlier ones. */
Part *settings_add_part(Settings *settings, const char *name);
Map *settings_add_map(Settings *settings, const char *name);
Program *settings_add_program(Settings *settings, int number);

/* The index of the part with this name, or -1. */
REALTIME int settings_find_part(const Settings *settings, const char *name);

/* The highest value that a control sends: 127 or 16383. */
REALTIME int control_max(Control control);

/* Points a map from `source` at `target`, with the range, taper and travel that suit them. */
void map_aim(Map *map, Control source, Target target);
