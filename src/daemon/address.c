#include "daemon/address.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "config/escape.h"

typedef enum {
    PLACE_RUNTIME, /* the session's */
    PLACE_SERVICE, /* made by systemd for the system unit */
    PLACE_TEMPORARY,
    PLACE_COUNT,
} Place;

bool address_check_name(const char *name, Problem *problem)
{
    char escaped[4 * MAX_INSTANCE_NAME];
    if (*name && strlen(name) <= MAX_INSTANCE_NAME && *name != '.' && !strpbrk(name, "/:") &&
        strcmp(escape_into(escaped, sizeof escaped, name), name) == 0)
        return true;
    return problem_set(problem,
                       "'%.100s' cannot name an instance; use 1 to %d bytes of text "
                       "with no '/' or ':', and no '.' in front",
                       name, MAX_INSTANCE_NAME);
}

static const char *absolute_variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value == '/' ? value : NULL;
}

/* A client outside any session, as under sudo or cron, also tries where a session's would be. */
static bool place_path(Place place, bool is_client, char path[PATH_MAX])
{
    const char *runtime = absolute_variable("XDG_RUNTIME_DIR");
    const char *temporary = absolute_variable("TMPDIR");
    const struct passwd *user = place == PLACE_SERVICE ? getpwuid(geteuid()) : NULL;
    if (place == PLACE_RUNTIME && runtime)
        snprintf(path, PATH_MAX, "%s/ogee", runtime);
    else if (place == PLACE_RUNTIME && is_client)
        snprintf(path, PATH_MAX, "/run/user/%u/ogee", geteuid());
    else if (user)
        snprintf(path, PATH_MAX, "/run/ogee-%s", user->pw_name);
    else if (place == PLACE_TEMPORARY)
        snprintf(path, PATH_MAX, "%s/ogee-%u", temporary ? temporary : "/tmp", geteuid());
    else
        return false;
    return true;
}

/* -1 unless it is a real folder of ours. With `close_up`, others lose any access that they had. */
static int open_folder(const char *path, bool close_up)
{
    struct stat status;
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (folder < 0)
        return -1;
    if (fstat(folder, &status) == 0 && status.st_uid == geteuid() &&
        (!(status.st_mode & 077) || (close_up && fchmod(folder, 0700) == 0)))
        return folder;
    close(folder);
    errno = EACCES;
    return -1;
}

/* A path too long for a socket's address is reached through the open folder. */
static struct sockaddr_un socket_address(const char *path, int folder, const char *name)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    int size = sizeof address.sun_path;
    if (snprintf(address.sun_path, size, "%s/%s.sock", path, name) >= size)
        snprintf(address.sun_path, size, "/proc/self/fd/%d/%.48s.sock", folder, name);
    return address;
}

static bool listen_in(Address *address, const char *path, const char *name, Problem *problem)
{
    char lock_file[sizeof address->file];
    snprintf(lock_file, sizeof lock_file, "%s.lock", name);
    address->lock =
        openat(address->folder, lock_file, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
    if (address->lock < 0 || flock(address->lock, LOCK_EX | LOCK_NB) != 0)
        return errno == EWOULDBLOCK ? problem_set(problem,
                                                  "an instance named '%s' is already running; "
                                                  "give this one another with --name",
                                                  name)
                                    : problem_set(problem, "cannot lock %s/%s: %s", path, lock_file,
                                                  strerror(errno));
    snprintf(address->file, sizeof address->file, "%s.sock", name);
    unlinkat(address->folder, address->file, 0);
    struct sockaddr_un place = socket_address(path, address->folder, name);
    address->socket = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (address->socket < 0 || bind(address->socket, (void *)&place, sizeof place) != 0 ||
        fchmodat(address->folder, address->file, 0600, 0) != 0 || listen(address->socket, 64) != 0)
        return problem_set(problem, "cannot listen on %s/%s: %s", path, address->file,
                           strerror(errno));
    return true;
}

bool address_claim(Address *address, const char *name, Problem *problem)
{
    *address = (Address){.folder = -1, .lock = -1, .socket = -1};
    char path[PATH_MAX] = "";
    for (Place place = 0; place < PLACE_COUNT && address->folder < 0; place++) {
        if (!place_path(place, false, path))
            continue;
        if (place != PLACE_SERVICE)
            mkdir(path, 0700);
        address->folder = open_folder(path, true);
    }
    if (address->folder < 0)
        return problem_set(problem,
                           "cannot use %s as a private folder for the control socket "
                           "(%s); set XDG_RUNTIME_DIR",
                           path, strerror(errno));
    if (listen_in(address, path, name, problem))
        return true;
    address_release(address);
    return false;
}

/* The lock file stays: removing it would let two daemons each lock one of their own. */
void address_release(Address *address)
{
    if (*address->file)
        unlinkat(address->folder, address->file, 0);
    const int descriptors[] = {address->socket, address->lock, address->folder};
    for (size_t i = 0; i < sizeof descriptors / sizeof *descriptors; i++)
        if (descriptors[i] >= 0)
            close(descriptors[i]);
    *address = (Address){.folder = -1, .lock = -1, .socket = -1};
}

static int connect_in(const char *path, const char *name)
{
    int folder = open_folder(path, false);
    if (folder < 0)
        return -1;
    struct sockaddr_un place = socket_address(path, folder, name);
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    /* A stopped daemon's backlog can be full. */
    if (fd >= 0 &&
        (setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &(struct timeval){5, 0}, sizeof(struct timeval)) ||
         connect(fd, (void *)&place, sizeof place) != 0)) {
        close(fd);
        fd = -1;
    }
    close(folder);
    return fd;
}

int address_connect(const char *name, Problem *problem)
{
    if (!address_check_name(name, problem))
        return -1;
    for (Place place = 0; place < PLACE_COUNT; place++) {
        char path[PATH_MAX];
        int fd = place_path(place, true, path) ? connect_in(path, name) : -1;
        if (fd >= 0)
            return fd;
    }
    if (strcmp(name, DEFAULT_INSTANCE) == 0)
        problem_set(problem, "ogee is not running for this user; start it with 'ogee run'");
    else
        problem_set(problem, "no instance named '%s' is running for this user", name);
    return -1;
}
