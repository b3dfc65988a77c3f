/* Finds settings that are legal but cannot be heard, unless a knob or a route will bring them up.
 */
#include <math.h>

#include "config/loader.h"

typedef struct {
    Outline *outline;
    const Settings *settings;
    const char *file;
    int part;
} Check;

static bool is_moved(const Check *check, ParamId id)
{
    const Settings *settings = check->settings;
    for (int i = 0; i < settings->map_count; i++) {
        Target target = settings->maps[i].target;
        if (target.param == id && (target.part == EVERY_PART || target.part == check->part))
            return true;
    }
    const Patch *patch = &settings->patches[check->part];
    for (int i = 0; i < patch->route_count; i++) {
        const Route *route = &patch->routes[i];
        if (route->target.param == id && route->amount > 0 && PARAMS[id].routing == ROUTING_ADD)
            return true;
    }
    return false;
}

static bool stays_zero(const Check *check, ParamId id)
{
    const Settings *settings = check->settings;
    Scope scope = PARAMS[id].scope;
    const void *owner = scope == SCOPE_SOUND  ? (const void *)&settings->patches[check->part]
                        : scope == SCOPE_PART ? (const void *)&settings->parts[check->part]
                                              : settings;
    return param_number(owner, id) == 0 && !is_moved(check, id);
}

static void warn(const Check *check, ParamId id, const char *why)
{
    Scope scope = PARAMS[id].scope;
    int part = scope == SCOPE_GLOBAL ? 0 : check->part;
    const Entry *entry = outline_entry(outline_group(check->outline, scope, part), id);
    Place place = entry ? entry->place : (Place){check->file, 0};
    const char *name = scope == SCOPE_GLOBAL ? "" : check->settings->parts[part].name;
    if (*name)
        OUTLINE_WARNING(check->outline, place, "part %s will be silent: %s", name, why);
    else
        OUTLINE_WARNING(check->outline, place, "this will be silent: %s", why);
}

static void check_sound(const Check *check)
{
    const float *value = check->settings->patches[check->part].value;
    bool sings = value[P_FILTER_TYPE] == FILTER_LADDER && value[P_FILTER_RESONANCE] > 0.9f;
    if (stays_zero(check, P_OSC1_LEVEL) && stays_zero(check, P_OSC2_LEVEL) &&
        stays_zero(check, P_SUB_LEVEL) && stays_zero(check, P_RING_LEVEL) &&
        stays_zero(check, P_NOISE_LEVEL) && !sings)
        warn(check, P_OSC1_LEVEL, "every oscillator is off; raise a level");
    if (stays_zero(check, P_AMP_VOLUME))
        warn(check, P_AMP_VOLUME, "amp.volume is off; raise it (a plain 0 is off, 0 dB is full)");
    if (stays_zero(check, P_AMP_ENV_ATTACK) && stays_zero(check, P_AMP_ENV_HOLD) &&
        stays_zero(check, P_AMP_ENV_DECAY) && stays_zero(check, P_AMP_ENV_SUSTAIN))
        warn(check, P_AMP_ENV_SUSTAIN,
             "amp_env has no attack, hold, decay or sustain; give it one");
    if (value[P_OVERDRIVE_DRIVE] > 0 && stays_zero(check, P_OVERDRIVE_LEVEL))
        warn(check, P_OVERDRIVE_LEVEL, "overdrive.level is off; raise it");
}

static void check_part(const Check *check)
{
    const Part *part = &check->settings->parts[check->part];
    if (stays_zero(check, P_PART_VOLUME))
        warn(check, P_PART_VOLUME, "part.volume is off; raise it, or send CC 7");
    if (stays_zero(check, P_PART_EXPRESSION))
        warn(check, P_PART_EXPRESSION, "part.expression is off; raise it, or send CC 11");
    if (part->keys.high + part->transpose < 0 || part->keys.low + part->transpose >= KEY_COUNT)
        warn(check, P_PART_TRANSPOSE, "part.transpose moves every key out of reach; reduce it");
}

/* The settings' maps are in the order of their groups. */
static void check_maps(const Check *check)
{
    const Settings *settings = check->settings;
    int heard = 0;
    for (int i = 0; i < settings->part_count; i++)
        heard |= settings->parts[i].channels;
    const Map *map = settings->maps;
    for (const Group *group = check->outline->groups; group; group = group->next) {
        if (group->scope != SCOPE_MAP)
            continue;
        if (map->target.action == ACTION_SET && map->target.part == EVERY_PART &&
            PARAMS[map->target.param].scope != SCOPE_GLOBAL && !(map->channels & heard))
            OUTLINE_WARNING(check->outline, group->place,
                            "no part hears this map's channel; name a part in its target");
        map++;
    }
}

void silence_check(Outline *outline, const char *file)
{
    Check check = {outline, outline->settings, file, 0};
    if (stays_zero(&check, P_AUDIO_VOLUME))
        warn(&check, P_AUDIO_VOLUME,
             "audio.volume is off; raise it (a plain 0 is off, 0 dB is full)");
    int tuned = 0;
    for (int key = 0; key < KEY_COUNT; key++)
        tuned += !isnan(check.settings->key_pitch[key]);
    if (tuned == 0)
        warn(&check, P_TUNING_KEYBOARD, "the keyboard mapping leaves out every key; map some");
    check_maps(&check);
    for (; check.part < check.settings->part_count; check.part++) {
        check_sound(&check);
        check_part(&check);
    }
}
