#include "daemon/bridge.h"

#include <string.h>

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* jackd's own bridge numbers its ports, and names only the client in their aliases. */
static bool is_jackds(const Peer *jack)
{
    return strstr(jack->label, "alsa_pcm:") || strstr(jack->label, "alsa_midi:");
}

bool bridge_owns(const Peer *jack)
{
    return starts_with(jack->name, "a2j:") || starts_with(jack->name, "Midi-Bridge:") ||
           is_jackds(jack);
}

/* Each bridge replaces punctuation in its own way, so only letters and digits count. */
static const char *reduce(char out[PEER_LABEL_SIZE], const char *text)
{
    size_t length = 0;
    for (; *text && length < PEER_LABEL_SIZE - 1; text++)
        if ((*text >= '0' && *text <= '9') || ((*text | 32) >= 'a' && (*text | 32) <= 'z'))
            out[length++] = (char)(*text | 32);
    out[length] = 0;
    return out;
}

static bool mentions(const Peer *jack, const char *name)
{
    char label[PEER_LABEL_SIZE], wanted[PEER_LABEL_SIZE];
    return *reduce(wanted, name) && strstr(reduce(label, jack->label), wanted);
}

bool bridge_mirrors_client(const Peer *jack, const char *client)
{
    return bridge_owns(jack) && mentions(jack, client);
}

bool bridge_mirrors(const Peer *jack, const Peer *alsa)
{
    const char *port = alsa->name + strlen(alsa->label) + 1; /* the name is CLIENT:PORT */
    return bridge_mirrors_client(jack, alsa->label) && (is_jackds(jack) || mentions(jack, port));
}

/* Its label without the words that tell the direction. jackd numbers inputs and outputs apart, so
 * only the aliases count where there are any. */
static const char *undirected(char out[PEER_LABEL_SIZE], const Peer *peer)
{
    static const char *const WORDS[] = {"capture", "playback", " in-", " out-"};
    const char *text = peer->label + strlen(peer->name);
    if (!*text || !starts_with(peer->name, "system"))
        text = peer->name;
    size_t length = 0;
    while (*text) {
        const char *before = text;
        for (size_t i = 0; i < sizeof WORDS / sizeof *WORDS; i++)
            if (starts_with(text, WORDS[i]))
                text += strlen(WORDS[i]);
        if (text == before)
            out[length++] = *text++;
    }
    out[length] = 0;
    return out;
}

bool bridge_is_counterpart(const Peer *capture, const Peer *playback)
{
    char one[PEER_LABEL_SIZE], other[PEER_LABEL_SIZE];
    return strcmp(undirected(one, capture), undirected(other, playback)) == 0;
}
