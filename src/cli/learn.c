/* ogee learn: waits for a knob to move, and makes a map from it. */
#include <stdlib.h>
#include <string.h>

#include "cli/remote.h"
#include "config/print.h"
#include "config/save.h"
#include "config/value.h"
#include "daemon/clock.h"
#include "midi/parser.h"

/* How long the rest of a 14-bit value or an NRPN may take to follow its first message. */
enum { GESTURE_MS = 150, NO_NUMBER = -1 };

typedef struct {
    bool wants_button;
    int selected[2];    /* an NRPN's high and low byte */
    bool is_registered; /* an RPN was selected last, and its data is not a knob */
    Control control;
} Gesture;

static void hear_controller(Gesture *gesture, int number)
{
    Control *control = &gesture->control;
    bool has_nrpn = gesture->selected[0] != NO_NUMBER && gesture->selected[1] != NO_NUMBER;
    bool is_data = number == CC_DATA || number == CC_DATA_LOW || number == CC_INCREMENT ||
                   number == CC_DECREMENT;
    bool is_pedal = number == CC_SUSTAIN || number == CC_SOSTENUTO || number == CC_SOFT;
    if (number >= CC_ALL_SOUND_OFF || (is_pedal && !gesture->wants_button) ||
        (is_data && gesture->is_registered) || number == CC_VELOCITY_LOW || number == CC_BANK ||
        number == CC_BANK_LOW)
        return;
    if (control->kind == CONTROL_NONE && is_data && has_nrpn)
        *control = (Control){CONTROL_NRPN, gesture->selected[0] << 7 | gesture->selected[1]};
    else if (control->kind == CONTROL_NONE)
        *control = (Control){CONTROL_CC, number};
    else if (control->kind == CONTROL_CC && number < 64 &&
             (number ^ CC_LOW_BYTE) == control->number)
        *control = (Control){CONTROL_CC14, number % CC_LOW_BYTE};
}

/* Keys and pedals are played to hear the sound, so one is taken only as a button. */
static void hear(Gesture *gesture, const MidiMessage *message)
{
    int kind = message->status & 0xf0, number = message->data[0];
    if (kind == MIDI_CONTROL && number >= CC_NRPN_LOW && number <= CC_RPN) {
        gesture->is_registered = number >= CC_RPN_LOW;
        if (!gesture->is_registered)
            gesture->selected[number == CC_NRPN_LOW] = message->data[1];
    } else if (kind == MIDI_CONTROL) {
        hear_controller(gesture, number);
    } else if (gesture->control.kind != CONTROL_NONE) {
        return;
    } else if (kind == MIDI_NOTE_ON && message->data[1] && gesture->wants_button) {
        gesture->control = (Control){CONTROL_NOTE, number};
    } else if (kind == MIDI_BEND || kind == MIDI_PRESSURE) {
        gesture->control = (Control){kind == MIDI_BEND ? CONTROL_BEND : CONTROL_PRESSURE, 0};
    }
}

/* Also tells whether a 14-bit control sent its low byte first. */
static bool await_control(Remote *remote, Gesture *gesture, bool *low_first)
{
    MidiParser parser = {0};
    RemoteMidi midi;
    uint64_t until_ms = 0, malformed = 0;
    bool ended = false;
    while ((!until_ms || clock_ms() < until_ms) &&
           remote_midi(remote, &midi, until_ms ? GESTURE_MS : -1, &ended)) {
        MidiMessage message;
        for (size_t i = 0; i < midi.size; i++)
            if (midi_parse(&parser, midi.bytes[i], &message, &malformed))
                hear(gesture, &message);
        if (!until_ms && gesture->control.kind != CONTROL_NONE) {
            until_ms = clock_ms() + GESTURE_MS;
            *low_first = gesture->control.number >= CC_LOW_BYTE;
        }
    }
    return !ended;
}

static bool is_switch(ParamId id)
{
    return PARAMS[id].type == TYPE_CHOICE && PARAMS[id].max == 1;
}

static bool learn_map(Remote *remote, const Settings *settings, const char *key, Map *map)
{
    Target target;
    Problem problem;
    if (!target_parse(settings, P_MAP_TARGET, key, &target, &problem)) {
        cli_fail("%s", problem.text);
        return false;
    }
    char name[VALUE_TEXT_SIZE];
    target_format(settings, target, name);
    Gesture gesture = {.wants_button = target.action != ACTION_SET || is_switch(target.param),
                       .selected = {NO_NUMBER, NO_NUMBER}};
    bool low_first = false;
    if (!remote_ask(remote, "monitor"))
        return false;
    fprintf(stderr, "%s for %s; Ctrl-C gives up.\n",
            gesture.wants_button ? "Press the button" : "Move the knob", name);
    if (!await_control(remote, &gesture, &low_first))
        return false;

    *map = (Map){0};
    param_reset(map, SCOPE_MAP);
    map_aim(map, gesture.control, target);
    if (gesture.control.kind == CONTROL_CC14 && low_first)
        map->byte_order = LOW_BYTE_FIRST;
    if (gesture.control.kind == CONTROL_NOTE && target.action == ACTION_SET)
        map->button = BUTTON_TOGGLE;
    for (char *at = name; (at = strpbrk(at, "./ "));)
        *at = '-';
    snprintf(map->name, sizeof map->name, "%.48s", name);
    for (int number = 2; save_has_map(settings, map->name); number++)
        snprintf(map->name, sizeof map->name, "%.48s-%d", name, number);
    return true;
}

/* Tells of each map that the control has already. True if one does all that this one would. */
static bool tell_of_twins(const Settings *settings, const Map *map)
{
    bool is_known = false;
    for (const Map *old = settings->maps; old != settings->maps + settings->map_count; old++) {
        if (old->source.kind != map->source.kind || old->source.number != map->source.number)
            continue;
        char target[VALUE_TEXT_SIZE], wanted[VALUE_TEXT_SIZE];
        target_format(settings, old->target, target);
        target_format(settings, map->target, wanted);
        cli_note("[map %s] has this source already, with target %s", old->name, target);
        is_known |= strcmp(target, wanted) == 0 && old->channels == ALL_CHANNELS && !*old->device;
    }
    return is_known;
}

static int write_map(const ConfigRequest *request, const Settings *settings, const Map *map)
{
    Problem problem;
    char *path = save_map(request, settings, map, &problem);
    if (!path)
        return cli_fail("%s", problem.text);
    cli_note("added to %s", path);
    free(path);
    return EXIT_DONE;
}

static int learn(Remote *remote, const Arguments *arguments)
{
    char path[PATH_MAX];
    ConfigRequest request;
    Report report = {0};
    Map map;
    if (!remote_config(remote, &request, path))
        return EXIT_FAILED;
    Settings *settings = config_load(&request, &report);
    if (!settings)
        report_print(&report, stderr);
    report_clear(&report);
    int status = EXIT_FAILED;
    if (settings && learn_map(remote, settings, arguments_operand(arguments, 0), &map)) {
        print_map(stdout, settings, &map);
        bool is_known = tell_of_twins(settings, &map), writes = arguments_has(arguments, "write");
        if (writes && is_known)
            cli_note("nothing was added");
        status = writes && !is_known ? write_map(&request, settings, &map) : EXIT_DONE;
    }
    settings_destroy(settings);
    return status;
}

static int run(const Arguments *arguments)
{
    Remote remote;
    int status = remote_open(&remote, arguments) ? learn(&remote, arguments) : EXIT_FAILED;
    remote_close(&remote);
    return status;
}

const Command learn_command = {
    .name = "learn",
    .operands = "KEY",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "Wait for a knob to move, and print a map from it to a parameter",
    .examples = "ogee learn filter.cutoff\n"
                "ogee learn reverb.level --write\n"
                "ogee learn next_patch --write\n",
    .options =
        (const Option[]){
            {"write", 0, NULL, "also append the map to the configuration file"},
            OPTION_NAME,
            {0},
        },
    .run = run,
};
