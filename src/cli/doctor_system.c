/* `ogee doctor` looks at the user's groups and limits, and at what starts ogee. */
#include <grp.h>
#include <pthread.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "cli/doctor.h"
#include "config/path.h"

enum {
    AUDIO_PRIORITY = 10, /* jackd's default; its clients take less */
    ENOUGH_LOCKED_MIB = 128,
};

#define RAISE_LIMITS \
    "printf '@audio - rtprio 95\\n@audio - memlock unlimited\\n' | " \
    "sudo tee /etc/security/limits.d/ogee.conf"

static const char *user_name(void)
{
    const struct passwd *user = getpwuid(geteuid());
    return user ? user->pw_name : "?";
}

void doctor_check_group(Checkup *checkup)
{
    const char *user = user_name();
    const struct group *audio = getgrnam("audio");
    bool listed = false;
    for (char *const *member = audio ? audio->gr_mem : NULL; member && *member; member++)
        listed |= strcmp(*member, user) == 0;
    if (geteuid() == 0)
        checkup_note(checkup, FINDING_OK, "group", NULL, "root needs none");
    else if (audio && (getegid() == audio->gr_gid || group_member(audio->gr_gid)))
        checkup_note(checkup, FINDING_OK, "group", NULL, "%s is in audio", user);
    else if (listed)
        checkup_note(checkup, FINDING_WARNING, "group", "sudo reboot",
                     "%s joined audio after this session began", user);
    else
        checkup_note(checkup, FINDING_WARNING, "group",
                     audio ? "sudo usermod -aG audio \"$USER\""
                           : "sudo groupadd -r audio && sudo usermod -aG audio \"$USER\"",
                     "%s is not in audio, which gives sound devices and real-time rights; join it "
                     "and reboot",
                     user);
}

/* Limits alone do not tell: a container or a control group may refuse it too. */
static bool may_run_in_real_time(void)
{
    int policy;
    struct sched_param before, wanted = {.sched_priority = AUDIO_PRIORITY};
    return pthread_getschedparam(pthread_self(), &policy, &before) == 0 &&
           pthread_setschedparam(pthread_self(), SCHED_FIFO, &wanted) == 0 &&
           pthread_setschedparam(pthread_self(), policy, &before) == 0;
}

void doctor_check_limits(Checkup *checkup)
{
    if (may_run_in_real_time())
        checkup_note(checkup, FINDING_OK, "real time", NULL, "allowed");
    else
        checkup_note(checkup, FINDING_WARNING, "real time", RAISE_LIMITS,
                     "not allowed, so a busy machine may crackle; raise the limit and reboot");
    struct rlimit locked = {0};
    getrlimit(RLIMIT_MEMLOCK, &locked);
    if (geteuid() == 0 || locked.rlim_cur >= (rlim_t)ENOUGH_LOCKED_MIB << 20)
        checkup_note(checkup, FINDING_OK, "memory", NULL, "can be locked");
    else
        checkup_note(checkup, FINDING_WARNING, "memory", RAISE_LIMITS,
                     "only %llu KiB can be locked, so swapping may cause gaps; raise the limit "
                     "and reboot",
                     (unsigned long long)locked.rlim_cur >> 10);
}

static bool user_unit_is_enabled(void)
{
    const char *config = getenv("XDG_CONFIG_HOME"), *home = path_home();
    char link[PATH_MAX];
    bool set = config && *config == '/';
    path_format(link, "%s%s/systemd/user/default.target.wants/ogee.service",
                set    ? config
                : home ? home
                       : "",
                set ? "" : "/.config");
    return path_exists(link) || path_exists("/etc/systemd/user/default.target.wants/ogee.service");
}

void doctor_check_start_at_boot(Checkup *checkup)
{
    if (sd_booted() <= 0) {
        checkup_note(checkup, FINDING_WARNING, "service", NULL,
                     "systemd is not running; have your init system start 'ogee run --fallback'");
        return;
    }
    char system_unit[PATH_MAX], linger[PATH_MAX];
    const char *user = user_name();
    path_format(system_unit, "/etc/systemd/system/multi-user.target.wants/ogee@%s.service", user);
    path_format(linger, "/var/lib/systemd/linger/%s", user);
    if (user_unit_is_enabled() && path_exists(system_unit))
        checkup_note(checkup, FINDING_WARNING, "service",
                     "sudo systemctl disable --now \"ogee@$USER\"",
                     "both the user unit and the system unit are enabled; only one can run");
    else if (user_unit_is_enabled() || path_exists(system_unit))
        checkup_note(checkup, FINDING_OK, "service", NULL, "the %s unit is enabled",
                     path_exists(system_unit) ? "system" : "user");
    else
        checkup_note(checkup, FINDING_WARNING, "service", "systemctl --user enable --now ogee",
                     "ogee does not start by itself");
    if (path_exists(linger))
        checkup_note(checkup, FINDING_OK, "lingering", NULL, "on");
    else
        checkup_note(checkup, FINDING_WARNING, "lingering", "sudo loginctl enable-linger \"$USER\"",
                     "off, so a user unit waits for a login, and a logout can break JACK");
}
