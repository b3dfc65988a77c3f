/* Picks the subcommand and runs it. commands.def lists them. */
#include <config.h>

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "cli/frame.h"
#include "config/nearest.h"

#define HEADING(text)
#define COMMAND(name) extern const Command name##_command;
#include "cli/commands.def"
#undef HEADING
#undef COMMAND

const CommandEntry COMMANDS[] = {
#define HEADING(text) {text, NULL},
#define COMMAND(name) {NULL, &name##_command},
#include "cli/commands.def"
    {NULL, NULL},
};

/* Says what is wrong if there is none. */
static const Command *find_command(const char *name)
{
    Nearest nearest = {.wanted = name};
    for (const CommandEntry *entry = COMMANDS; entry->heading || entry->command; entry++) {
        if (!entry->command)
            continue;
        if (strcmp(entry->command->name, name) == 0)
            return entry->command;
        nearest_offer(&nearest, entry->command->name);
    }
    nearest_offer(&nearest, "--version");
    if (name[0] == '-')
        cli_fail("a command must come before '%s'; 'ogee --help' lists them", name);
    else if (nearest.name)
        cli_fail("unknown command '%s'; did you mean '%s'?", name, nearest.name);
    else
        cli_fail("unknown command '%s'; 'ogee --help' lists them", name);
    return NULL;
}

static int dispatch(int count, char **words)
{
    if (count <= 0) {
        help_overview(stderr);
        return EXIT_USAGE;
    }
    if (strcmp(words[0], "--version") == 0) {
        puts(PACKAGE_STRING);
        return EXIT_DONE;
    }
    bool help = !strcmp(words[0], "--help") || !strcmp(words[0], "-h") || !strcmp(words[0], "help");
    if (help && count == 1) {
        help_overview(stdout);
        return EXIT_DONE;
    }
    const Command *command = find_command(words[help]);
    if (!command)
        return EXIT_USAGE;

    Arguments arguments = {.wants_help = true};
    int status = help ? EXIT_DONE : arguments_parse(&arguments, command, count - 1, words + 1);
    if (status == EXIT_DONE && arguments.wants_help)
        help_command(stdout, command);
    else if (status == EXIT_DONE)
        status = command->run(&arguments);
    arguments_free(&arguments);
    return status;
}

/* Or the next file to be opened would receive what was meant for a closed stream. Each is opened
 * for reading, so that writing to it still fails. */
static void occupy_closed_streams(void)
{
    int fd;
    do
        fd = open("/dev/null", O_RDONLY);
    while (fd >= 0 && fd <= STDERR_FILENO);
    if (fd >= 0)
        close(fd);
}

int main(int argc, char **argv)
{
    occupy_closed_streams();
    signal(SIGXFSZ, SIG_IGN); /* a file size limit is then a failed write, which can be reported */
    int status = dispatch(argc - 1, argv + 1);
    errno = 0;
    if (fflush(stdout) != 0 || ferror(stdout))
        return cli_fail("cannot write to standard output: %s", strerror(errno ? errno : EIO));
    return status;
}
