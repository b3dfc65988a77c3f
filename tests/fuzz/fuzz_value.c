/* Any bytes as a key, and as the value of a parameter of each type and unit. What is accepted must
 * be in range, and be written so that a line of a file gives it back. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "config/ini.h"
#include "config/value.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static const ParamId TRIED[] = {
    P_ABOUT,      P_OSC1_WAVE,      P_OSC1_LEVEL,   P_OSC1_PITCH,      P_OSC1_DETUNE,
    P_OSC1_WIDTH, P_OSC1_PHASE,     P_OSC2_SYNC,    P_FILTER_SLOPE,    P_FILTER_CUTOFF,
    P_AMP_VOLUME, P_AMP_ENV_ATTACK, P_LFO1_BEATS,   P_PART_CHANNEL,    P_AMP_ENV_DECAY_CURVE,
    P_PART_KEYS,  P_PART_TRANSPOSE, P_MIDI_CONNECT, P_CLOCK_TEMPO,     P_OSC_PORT,
    P_MAP_SOURCE, P_MAP_TAPER,      P_MAP_TRAVEL,   P_FILTER_ENVELOPE,
};

static void require(bool truth, ParamId id, const char *text)
{
    if (truth)
        return;
    fprintf(stderr, "%s = %s\n", PARAMS[id].name, text);
    abort();
}

static void check_value(ParamId id, const char *text)
{
    const Param *param = &PARAMS[id];
    Value value, back;
    Problem problem;
    if (!value_parse(id, text, &value, &problem))
        return;
    if (param_is_numeric(id) && !(param->word && value.number == param->word_value))
        require(value.number >= param->min && value.number <= param->max, id, text);
    char written[VALUE_TEXT_SIZE], line[2 * VALUE_TEXT_SIZE];
    IniLine pieces;
    value_format(id, &value, written);
    snprintf(line, sizeof line, "%s=%s ; \"comment\"", key_of(id), written);
    require(ini_split(line, &pieces, &problem) && pieces.value_length == (int)strlen(written), id,
            written);
    require(value_parse(id, written, &back, &problem), id, written);
    require(memcmp(value.text, back.text, TEXT_SIZE) == 0, id, written);
}

static void check_amount(ParamId target, const char *text)
{
    float amount, back;
    Problem problem;
    char written[VALUE_TEXT_SIZE];
    if (PARAMS[target].routing == ROUTING_NONE || !amount_parse(target, text, &amount, &problem))
        return;
    amount_format(target, amount, written);
    require(amount_parse(target, written, &back, &problem) && back == amount, target, written);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char *text = strndup((const char *)bytes, size);
    for (size_t i = 0; i < sizeof TRIED / sizeof *TRIED; i++) {
        check_value(TRIED[i], text);
        check_amount(TRIED[i], text);
    }
    Settings *settings = settings_create();
    settings_add_part(settings, "bass");
    Target target;
    Problem problem;
    key_parse(settings, text, &target.part, &target.param, &problem);
    target_parse(settings, P_MAP_TARGET, text, &target, &problem);
    settings_destroy(settings);
    free(text);
    return 0;
}
