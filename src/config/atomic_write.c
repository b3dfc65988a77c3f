#include "config/atomic_write.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "config/path.h"

enum { MOST_LINKS = 40, MOST_TRIES = 100 };

static bool fail(AtomicWrite *write, const char *path, int error, Problem *problem)
{
    atomic_abandon(write);
    if (error == EEXIST)
        return problem_set(problem, "%.400s exists already, and was left as it is", path);
    return problem_set(problem, "cannot write %.400s: %s", path, strerror(error));
}

/* Unlike realpath, this follows a link whose target does not exist yet. Returns 0 or an errno. */
static int follow_links(char path[PATH_MAX])
{
    for (int hops = 0; hops < MOST_LINKS; hops++) {
        char target[PATH_MAX];
        ssize_t length = readlink(path, target, sizeof target);
        if (length < 0)
            return errno == EINVAL || errno == ENOENT ? 0 : errno;
        int kept = target[0] == '/' ? 0 : path_folder_length(path);
        if (kept + length >= PATH_MAX)
            return ENAMETOOLONG;
        memcpy(path + kept, target, length);
        path[kept + length] = '\0';
    }
    return ELOOP;
}

static int open_folder(const AtomicWrite *write, int flags)
{
    char folder[PATH_MAX + 1];
    snprintf(folder, sizeof folder, "%.*s.", path_folder_length(write->path), write->path);
    return open(folder, flags | O_CLOEXEC, 0666);
}

/* Gives the open file a hidden name beside the real one, or creates it there if none is open. */
static bool take_temporary_name(AtomicWrite *write)
{
    char self[32];
    snprintf(self, sizeof self, "/proc/self/fd/%d", write->fd);
    for (int attempt = 0; attempt < MOST_TRIES; attempt++) {
        snprintf(write->temporary, sizeof write->temporary, "%.*s.ogee-%d-%d.tmp",
                 path_folder_length(write->path), write->path, (int)getpid(), attempt);
        if (write->fd >= 0) {
            if (linkat(AT_FDCWD, self, AT_FDCWD, write->temporary, AT_SYMLINK_FOLLOW) == 0)
                return true;
        } else {
            write->fd = open(write->temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
            if (write->fd >= 0)
                return true;
        }
        if (errno != EEXIST)
            break;
    }
    write->temporary[0] = '\0';
    return false;
}

static bool open_directly(AtomicWrite *write, const char *path, Problem *problem)
{
    write->direct = true;
    write->fd = open(path, O_WRONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (write->fd < 0 || fcntl(write->fd, F_SETFL, 0) != 0)
        return fail(write, path, errno, problem);
    return true;
}

/* Only root can give a file away, and some file systems have no permissions to keep. */
static void copy_permissions(int fd, const struct stat *old)
{
    bool same_group =
        fchown(fd, old->st_uid, old->st_gid) == 0 || fchown(fd, (uid_t)-1, old->st_gid) == 0;
    mode_t mode = old->st_mode & 0777;
    if (!same_group) /* our own group gets what it had among the others */
        mode = (mode & 0707) | (mode & 07) << 3;
    fchmod(fd, mode);
}

bool atomic_begin(AtomicWrite *write, const char *path, bool replace, Problem *problem)
{
    *write = (AtomicWrite){.fd = -1, .replace = replace};
    if (snprintf(write->path, PATH_MAX, "%s", path) >= PATH_MAX - 32)
        return fail(write, path, ENAMETOOLONG, problem);
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (!exists && (errno != ENOENT || !*path))
        return fail(write, path, errno, problem);
    if (exists && (S_ISDIR(old.st_mode) || !replace))
        return fail(write, path, S_ISDIR(old.st_mode) ? EISDIR : EEXIST, problem);
    if (exists && S_ISBLK(old.st_mode))
        return problem_set(problem, "cannot write %.400s: it is a disk; name a file", path);
    if (exists && !S_ISREG(old.st_mode))
        return open_directly(write, path, problem);
    /* Renaming would get round a file's own write protection. */
    if (exists && access(path, W_OK) != 0)
        return fail(write, path, errno, problem);
    int error = follow_links(write->path);
    if (error)
        return fail(write, path, error, problem);

    if (access("/proc/self/fd", X_OK) == 0)
        write->fd = open_folder(write, O_TMPFILE | O_RDWR);
    if (write->fd < 0 && !take_temporary_name(write))
        return fail(write, path, errno, problem);
    if (exists)
        copy_permissions(write->fd, &old);
    return true;
}

static bool take_real_name(const AtomicWrite *write)
{
    if (write->replace)
        return rename(write->temporary, write->path) == 0;
    if (renameat2(AT_FDCWD, write->temporary, AT_FDCWD, write->path, RENAME_NOREPLACE) == 0)
        return true;
    /* Network file systems lack that flag. */
    if (errno == EEXIST || link(write->temporary, write->path) != 0)
        return false;
    unlink(write->temporary);
    return true;
}

bool atomic_commit(AtomicWrite *write, Problem *problem)
{
    if (!write->direct &&
        (fsync(write->fd) != 0 || (!write->temporary[0] && !take_temporary_name(write))))
        return fail(write, write->path, errno, problem);
    int closed = close(write->fd);
    write->fd = -1;
    if (closed != 0 || (!write->direct && !take_real_name(write)))
        return fail(write, write->path, errno, problem);
    write->temporary[0] = '\0';

    /* A box on stage is switched off at the wall, so the new name goes to the disk too. */
    int folder = write->direct ? -1 : open_folder(write, O_RDONLY | O_DIRECTORY);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    return true;
}

void atomic_abandon(AtomicWrite *write)
{
    if (write->fd >= 0)
        close(write->fd);
    if (write->temporary[0])
        unlink(write->temporary);
    write->fd = -1;
    write->temporary[0] = '\0';
}

bool atomic_write(const char *path, const void *bytes, size_t size, bool replace, Problem *problem)
{
    AtomicWrite file;
    if (!atomic_begin(&file, path, replace, problem))
        return false;
    for (size_t done = 0; done < size;) {
        ssize_t count = write(file.fd, (const char *)bytes + done, size - done);
        if (count < 0 && errno != EINTR)
            return fail(&file, path, errno, problem);
        done += count > 0 ? count : 0;
    }
    return atomic_commit(&file, problem);
}
