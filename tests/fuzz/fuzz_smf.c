/* Any bytes as a MIDI file: time never runs back, messages are whole, and both passes agree. */
#include <assert.h>
#include <math.h>

#include "midi/smf.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static uint64_t read_through(Smf *smf, const uint8_t *bytes, size_t size)
{
    uint64_t sum = 0;
    double now = 0;
    for (SmfEvent event; smf_next(smf, &event); now = event.seconds) {
        assert(event.seconds >= now && isfinite(event.seconds) && isfinite(event.beats));
        assert(event.beats_per_second > 0 && isfinite(event.beats_per_second));
        if (event.kind == SMF_MESSAGE)
            assert(event.size <= 3 && event.bytes[0] >= 128 && event.bytes[1] < 128 &&
                   event.bytes[2] < 128);
        if (event.kind == SMF_DATA)
            assert(event.data >= bytes && event.data + event.size <= bytes + size);
        if (event.kind == SMF_FLAW)
            assert(event.flaw && event.offset <= size);
        sum = 31 * sum + event.kind + event.size + event.bytes[1] + event.port;
    }
    return sum + (uint64_t)fmod(now, 1e9);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const char *why;
    Smf *smf = smf_open(bytes, size, &why);
    assert(!smf != !why);
    if (!smf)
        return 0;
    uint64_t first = read_through(smf, bytes, size);
    smf_rewind(smf);
    uint64_t second = read_through(smf, bytes, size);
    assert(first == second);
    smf_close(smf);
    return 0;
}
