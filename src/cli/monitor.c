/* ogee monitor: prints each MIDI message that reaches the daemon. */
#include "cli/remote.h"
#include "daemon/describe.h"

enum { SHOWN_BYTES = 16 };

static bool print_message(const RemoteMidi *midi)
{
    char words[DESCRIPTION_SIZE], hex[2 * SHOWN_BYTES + 1];
    bool is_long = midi->size > SHOWN_BYTES;
    printf("%-42s %s%s  %s\n", describe_midi(words, midi->bytes, midi->size),
           describe_hex(hex, midi->bytes, is_long ? SHOWN_BYTES : midi->size), is_long ? "..." : "",
           midi->device);
    return fflush(stdout) == 0;
}

static int run(const Arguments *arguments)
{
    Remote remote;
    RemoteMidi midi;
    bool ended;
    if (remote_open(&remote, arguments) &&
        remote_ask(&remote, arguments_has(arguments, "all") ? "monitor all" : "monitor")) {
        fputs("Listening; Ctrl-C ends it.\n", stderr);
        while (remote_midi(&remote, &midi, -1, &ended) && print_message(&midi))
            continue;
    }
    remote_close(&remote);
    return EXIT_FAILED;
}

const Command monitor_command = {
    .name = "monitor",
    .operands = "",
    .summary = "Print each MIDI message as it arrives, and where it came from",
    .examples = "ogee monitor\n"
                "ogee monitor --all | grep clock\n",
    .options =
        (const Option[]){
            {"all", 0, NULL, "also show MIDI clock and active sensing"},
            OPTION_NAME,
            {0},
        },
    .run = run,
};
