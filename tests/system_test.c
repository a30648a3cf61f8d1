/* What a program that embeds the library expects of cgroups and of fork. */
#include "tests/support/harness.h"

#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define ROOT "cgroup-root"

static void write_below_root(const char *name, const char *text) {
    char path[256];
    snprintf(path, sizeof path, ROOT "/%s", name);
    for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0777);
        *slash = '/';
    }
    FILE *file = fopen(path, "we");
    ck_assert_ptr_nonnull(file);
    fputs(text, file);
    fclose(file);
}

START_TEST(the_lowest_limit_on_the_way_up_counts) {
    write_below_root("sys/fs/cgroup/memory.max", "9000\n");
    write_below_root("sys/fs/cgroup/a/memory.max", "5000\n");
    write_below_root("sys/fs/cgroup/a/b/memory.max", "max\n");
    write_below_root("sys/fs/cgroup/c/memory.max", "10\n");
    write_below_root("sys/fs/cgroup/memory/d/memory.limit_in_bytes", "3000\n");
    write_below_root("proc/self/cgroup", "0::/a/b\n");
    ck_assert_uint_eq(lower_to_cgroup_limit(ROOT, 99999), 5000);
    ck_assert_uint_eq(lower_to_cgroup_limit(ROOT, 100), 100);
    write_below_root("proc/self/cgroup", "5:cpu:/c\n4:memory:/d/e\n0::/\n");
    ck_assert_uint_eq(lower_to_cgroup_limit(ROOT, 99999), 3000);
}

START_TEST(a_child_of_fork_runs_on_units_of_its_own) {
    set("units", "2");
    set("threads", "on");
    ck_assert_str_eq(run("2 f a"), "f (f a)");
    pid_t child = fork();
    if (!child)
        _exit(strcmp(run("2 g b"), "g (g b)") != 0 || lamstar_units_leave(context) != LAMSTAR_OK);
    int status = -1;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
    ck_assert_str_eq(run("2 h c"), "h (h c)");
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_lowest_limit_on_the_way_up_counts);
    tcase_add_test(tests, a_child_of_fork_runs_on_units_of_its_own);
}
