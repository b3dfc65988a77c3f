#include "config/path.h"

#include <errno.h>
#include <pwd.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

int path_folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

void path_format(char out[PATH_MAX], const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(out, PATH_MAX, format, arguments);
    va_end(arguments);
    if (length >= PATH_MAX) /* or what is left of it could name another file */
        memset(out + PATH_MAX - 2 - NAME_MAX, '.', NAME_MAX + 1);
}

const char *path_home(void)
{
    const char *home = getenv("HOME");
    if (home && *home)
        return home;
    const struct passwd *user = getpwuid(getuid());
    return user ? user->pw_dir : NULL;
}

void path_resolve(char out[PATH_MAX], const char *folder, const char *path)
{
    const char *home = strncmp(path, "~/", 2) == 0 ? path_home() : NULL;
    if (home)
        path_format(out, "%s%s", home, path + 1);
    else
        path_format(out, "%s%s", *path == '/' ? "" : folder, path);
}

void path_absolute(char out[PATH_MAX], const char *path)
{
    char here[PATH_MAX];
    if (*path == '/' || !getcwd(here, sizeof here)) {
        path_format(out, "%s", path);
        return;
    }
    while (strncmp(path, "./", 2) == 0)
        path += 1 + strspn(path + 1, "/");
    path_format(out, "%s/%s", here[1] ? here : "", path);
}

bool path_exists(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 || (errno != ENOENT && errno != ENOTDIR);
}
