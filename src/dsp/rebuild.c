#include "dsp/rebuild.h"

static uint32_t copies_in(int32_t features)
{
    return 1 + ((features & HAS_UNISON) >> UNISON_SHIFT);
}

void rebuild_oscillators(Bank *bank, const Voice *voice, int32_t features)
{
    int32_t old = LANE(bank, voice, features);
    for (uint32_t copy = copies_in(old); copy < MAX_UNISON; copy++) {
        for (int osc = 0; osc < 2; osc++)
            LANE(bank, voice, phase[osc][copy]) =
                LANE(bank, voice, phase[osc][0]) + copy * COPY_SPACING;
        LANE(bank, voice, pm_phase[copy]) = LANE(bank, voice, pm_phase[0]) + copy * COPY_SPACING;
    }
    if (!(old & HAS_PINK))
        bank_clear(bank, voice, offsetof(Group, pink), offsetof(Group, filter));
    LANE(bank, voice, pm_lead) = 0;
    if (!(old & HAS_PM)) {
        for (int copy = 0; copy < MAX_UNISON; copy++)
            LANE(bank, voice, pm_phase[copy]) = LANE(bank, voice, phase[1][copy]);
        LANE(bank, voice, pm_lead) = LANE(bank, voice, lead[1]);
    }
    if (!(old & ANY_SUB) || (old ^ features) & HAS_LOW_SUB) {
        LANE(bank, voice, sub_phase) =
            LANE(bank, voice, phase[0][0]) >> (features & HAS_LOW_SUB ? 2 : 1);
        LANE(bank, voice, lead[2]) = LANE(bank, voice, lead[0]);
    }
}

/* Gives `count` words of a side's filter memory the values of another's, or zero. */
static void carry_words(LaneFloats *to, LaneFloats *from, int count, int lane, bool kept)
{
    for (int i = 0; i < count; i++)
        to[i][lane] = kept ? from[i][lane] : 0;
}

void rebuild_filter(Bank *bank, const Voice *voice, int32_t features)
{
    int32_t old = LANE(bank, voice, features);
    bool ladder = old & features & HAS_LADDER, svf = (old & HAS_SVF) && (features & HAS_SVF);
    bool oversampled = old & (HAS_LADDER | HAS_DRIVE);
    bool blocks_dc = (old & MAKES_DC) && (features & MAKES_DC);
    FilterLanes *sides = bank->groups[voice->lane / GROUP_LANES].filter;
    int lane = voice->lane % GROUP_LANES;
    for (int side = 0; side < 2; side++) {
        FilterLanes *to = &sides[side], *from = &sides[old & HAS_UNISON ? side : 0];
        carry_words(to->state, from->state, 2, lane, ladder || (svf && (old & HAS_STEEP)));
        carry_words(to->state + 2, from->state + 2, 2, lane, ladder || svf);
        carry_words(&to->dc, &from->dc, 1, lane, blocks_dc);
        carry_words(to->up, from->up, HALFBAND_STATES, lane, oversampled);
        carry_words(to->down, from->down, HALFBAND_STATES, lane, oversampled);
    }
}
