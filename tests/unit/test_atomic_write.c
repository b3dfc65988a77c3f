/* Writing a file whole or not at all, on real file systems that fail. */
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include "config/atomic_write.h"
#include "config/save.h"
#include "config_folder.h"

static void permissions_and_links_are_kept(void **state)
{
    (void)state;
    Problem problem;
    struct stat status;
    assert_int_equal(mkdir("deep", 0700), 0);
    put_text("real", "old");
    assert_int_equal(
        chmod("real", 0640) | symlink("../real", "deep/one") | symlink("deep/one", "two"), 0);
    assert_true(atomic_write("two", "new", 3, true, &problem));
    assert_file("real", "new");
    assert_true(lstat("two", &status) == 0 && S_ISLNK(status.st_mode));
    assert_true(stat("real", &status) == 0 && (status.st_mode & 0777) == 0640);

    assert_int_equal(symlink("later", "dangling"), 0);
    assert_true(atomic_write("dangling", "new", 3, false, &problem));
    assert_file("later", "new");
}

static void nothing_is_replaced_unasked_even_if_it_appears_meanwhile(void **state)
{
    (void)state;
    Problem problem;
    AtomicWrite file;
    assert_true(atomic_begin(&file, "name", false, &problem));
    put_text("name", "theirs");
    assert_false(atomic_commit(&file, &problem));
    assert_contains(problem.text, "name exists already");
    assert_false(atomic_write("name", "ours", 4, false, &problem));
    assert_file("name", "theirs");
    assert_int_equal(count_files(), 1);
}

static void an_abandoned_write_leaves_no_trace(void **state)
{
    (void)state;
    Problem problem;
    AtomicWrite file;
    put_text("name", "old");
    assert_true(atomic_begin(&file, "name", true, &problem));
    assert_int_equal(write(file.fd, "half", 4), 4);
    assert_file("name", "old");
    atomic_abandon(&file);
    assert_file("name", "old");
    assert_int_equal(count_files(), 1);
}

static void folders_loops_and_pipes_are_never_replaced(void **state)
{
    (void)state;
    Problem problem;
    assert_int_equal(symlink("loop", "loop") | mkfifo("pipe", 0600), 0);
    static const char *const REFUSED[][2] = {{".", "Is a directory"},
                                             {"loop", "symbolic links"},
                                             {"no/where", "No such file"},
                                             {"pipe", "cannot write pipe"}};
    for (size_t i = 0; i < COUNT_OF(REFUSED); i++) {
        assert_false(atomic_write(REFUSED[i][0], "x", 1, true, &problem));
        assert_contains(problem.text, REFUSED[i][1]);
    }
    char got[4] = "";
    int reader = open("pipe", O_RDONLY | O_NONBLOCK);
    assert_true(atomic_write("pipe", "abc", 3, true, &problem));
    assert_int_equal(read(reader, got, 3), 3);
    assert_string_equal(got, "abc");
    close(reader);
}

/* A disk of one page, which only this process sees. */
static bool mount_tiny_disk(void)
{
    char users[32], groups[32];
    snprintf(users, sizeof users, "0 %d 1", (int)getuid());
    snprintf(groups, sizeof groups, "0 %d 1", (int)getgid());
    if (unshare(CLONE_NEWUSER | CLONE_NEWNS) != 0)
        return false;
    const char *const steps[][2] = {{"/proc/self/setgroups", "deny"},
                                    {"/proc/self/uid_map", users},
                                    {"/proc/self/gid_map", groups}};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        int fd = open(steps[i][0], O_WRONLY);
        bool done = write(fd, steps[i][1], strlen(steps[i][1])) > 0;
        close(fd);
        if (!done)
            return false;
    }
    return mkdir("disk", 0700) == 0 && mount("none", "disk", "tmpfs", 0, "nr_blocks=1") == 0;
}

static const char OLD[] = "; mine\n[amp]\nvolume = -9 dB\n";

static void assert_saving_fails(const char *why)
{
    unsigned seed = 1;
    Settings *settings = random_settings(&seed);
    Map map = {.name = "knob"};
    random_map(&seed, settings, &map);
    Problem problem;
    assert_null(
        save_patch(&(ConfigRequest){0}, "~/disk/old.ini", settings->patches, true, &problem));
    assert_contains(problem.text, why);
    assert_null(save_map(&(ConfigRequest){.path = "old.ini"}, settings, &map, &problem));
    assert_contains(problem.text, why);
    assert_null(save_default_config(&(ConfigRequest){.path = "new.ini"}, &problem));
    assert_contains(problem.text, why);
    assert_file("old.ini", OLD);
    assert_int_equal(count_files(), 1);
    settings_destroy(settings);
}

static void a_full_or_read_only_disk_leaves_the_old_file_whole(void **state)
{
    (void)state;
    if (!mount_tiny_disk()) {
        print_message("needs user namespaces, to mount a small disk\n");
        assert_null(getenv("CI"));
        skip();
    }
    assert_int_equal(chdir("disk"), 0);
    put_text("old.ini", OLD);
    assert_saving_fails("No space left on device");
    assert_int_equal(mount(NULL, ".", NULL, MS_REMOUNT | MS_BIND | MS_RDONLY, NULL), 0);
    assert_saving_fails("Read-only file system");
    assert_int_equal(chdir("..") | umount("disk"), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        test_in_folder(permissions_and_links_are_kept),
        test_in_folder(nothing_is_replaced_unasked_even_if_it_appears_meanwhile),
        test_in_folder(an_abandoned_write_leaves_no_trace),
        test_in_folder(folders_loops_and_pipes_are_never_replaced),
        test_in_folder(a_full_or_read_only_disk_leaves_the_old_file_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
