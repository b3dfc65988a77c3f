#include "cli/remote.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/address.h"

enum { REPLY_MS = 20000 };

bool remote_open(Remote *remote, const Arguments *arguments)
{
    Problem problem;
    int fd = address_connect(arguments_value(arguments, "name", DEFAULT_INSTANCE), &problem);
    *remote = (Remote){.in = fd < 0 ? NULL : fdopen(fd, "r")};
    if (remote->in)
        return true;
    cli_fail("%s", fd < 0 ? problem.text : "out of memory");
    if (fd >= 0)
        close(fd);
    return false;
}

void remote_close(Remote *remote)
{
    if (remote->in)
        fclose(remote->in);
    free(remote->line);
    *remote = (Remote){0};
}

/* On failure errno is EAGAIN if the time ran out. */
static bool read_line(Remote *remote, int timeout_ms)
{
    struct timeval limit = {0};
    if (timeout_ms > 0)
        limit = (struct timeval){timeout_ms / 1000, timeout_ms % 1000 * 1000L};
    setsockopt(fileno(remote->in), SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
    ssize_t size;
    do {
        clearerr(remote->in);
        errno = 0;
        size = getline(&remote->line, &remote->capacity, remote->in);
    } while (size < 0 && errno == EINTR);
    if (size <= 0 || remote->line[size - 1] != '\n')
        return false;
    remote->line[size - 1] = 0;
    return true;
}

/* What follows the line's first word, if that is `word`; else NULL. */
static const char *after(const char *line, const char *word)
{
    size_t length = strlen(word);
    if (strncmp(line, word, length) != 0 || (line[length] && line[length] != ' '))
        return NULL;
    return line + length + (line[length] == ' ');
}

static const char *read_reply(Remote *remote)
{
    while (read_line(remote, REPLY_MS)) {
        const char *text;
        if ((text = after(remote->line, "ok")))
            return text;
        if ((text = after(remote->line, "error"))) {
            cli_fail("%s", text);
            return NULL;
        }
        if ((text = after(remote->line, "note")))
            fprintf(stderr, "%s\n", text);
        else if (remote->data && (text = after(remote->line, "data")))
            fprintf(remote->data, "%s\n", text);
    }
    cli_fail(errno == EAGAIN ? "the daemon does not answer" : "the daemon has gone");
    return NULL;
}

__attribute__((format(printf, 2, 0))) static const char *ask(Remote *remote, const char *format,
                                                             va_list values)
{
    char *request;
    int size = vasprintf(&request, format, values);
    if (size < 0) {
        cli_fail("out of memory");
        return NULL;
    }
    /* It would end this request and begin another. */
    bool has_newline = strchr(request, '\n');
    request[size] = '\n';
    /* A daemon that refuses us may have hung up already; its reason is still there to read. */
    if (!has_newline)
        send(fileno(remote->in), request, size + 1, MSG_NOSIGNAL);
    free(request);
    if (has_newline)
        cli_fail("a name or value cannot hold a line break");
    return has_newline ? NULL : read_reply(remote);
}

const char *remote_ask(Remote *remote, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    const char *result = ask(remote, format, values);
    va_end(values);
    return result;
}

int remote_command(const Arguments *arguments, const char *format, ...)
{
    Remote remote;
    if (!remote_open(&remote, arguments))
        return EXIT_FAILED;
    va_list values;
    va_start(values, format);
    const char *result = ask(&remote, format, values);
    va_end(values);
    int status = result ? EXIT_DONE : EXIT_FAILED;
    if (result && *result)
        puts(result);
    remote_close(&remote);
    return status;
}

static uint8_t hex_byte(const char *digits)
{
    return (uint8_t)strtoul((char[]){digits[0], digits[1], 0}, NULL, 16);
}

bool remote_config(Remote *remote, ConfigRequest *request, char path[PATH_MAX])
{
    const char *encoded = remote_ask(remote, "path");
    if (!encoded)
        return false;
    size_t length = 0;
    for (; *encoded && length < PATH_MAX - 1; length++) {
        bool is_escape = encoded[0] == '%' && encoded[1] && encoded[2];
        path[length] = (char)(is_escape ? hex_byte(encoded + 1) : *encoded);
        encoded += is_escape ? 3 : 1;
    }
    path[length] = 0;
    /* A file that was found by default has the user's folder beside it, even if it is in /etc. */
    *request = (ConfigRequest){0};
    char *by_default = config_path(request);
    if (length && (!by_default || strcmp(by_default, path) != 0))
        request->path = path;
    free(by_default);
    return true;
}

const char *remote_part_prefix(const Arguments *arguments, char prefix[TEXT_SIZE])
{
    const char *part = arguments_value(arguments, "part", "");
    snprintf(prefix, TEXT_SIZE, "%.*s%s", TEXT_SIZE - 2, part, *part ? "/" : "");
    return prefix;
}

bool remote_midi(Remote *remote, RemoteMidi *midi, int timeout_ms, bool *ended)
{
    while (read_line(remote, timeout_ms)) {
        const char *text = after(remote->line, "note");
        if (text)
            cli_fail("%s", text);
        if (!(text = after(remote->line, "midi")))
            continue;
        size_t digits = strcspn(text, " ");
        for (midi->size = 0; midi->size < digits / 2 && midi->size < sizeof midi->bytes;
             midi->size++)
            midi->bytes[midi->size] = hex_byte(text + 2 * midi->size);
        midi->device = text + digits + (text[digits] == ' ');
        if (midi->size)
            return true;
    }
    *ended = errno != EAGAIN;
    if (*ended)
        cli_fail("the daemon has gone");
    return false;
}
