#include "run/child.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/log.h"

#define FIRST_PAUSE (100 * MILLISECOND)
#define LONGEST_PAUSE (10 * SECOND)
#define HEALTHY_LIFE (10 * SECOND)
#define TIME_TO_STOP (10 * SECOND)

static bool same_name(const char *setting, const char *other)
{
	return strncmp(setting, other, strcspn(other, "=") + 1) == 0;
}

/* Only the supervisor speaks to systemd. */
static bool is_inherited(const char *setting, const char *const *overrides)
{
	for (; overrides && *overrides; overrides++)
		if (same_name(setting, *overrides))
			return false;
	return !same_name(setting, "NOTIFY_SOCKET=");
}

static const char **make_environment(const char *const *settings)
{
	const char **all = NULL;
	size_t count = 0;

	for (size_t i = 0; settings && settings[i]; i++) {
		all = xgrow(all, count, sizeof(*all));
		all[count++] = settings[i];
	}
	for (char **ours = environ; *ours; ours++) {
		if (!is_inherited(*ours, settings))
			continue;
		all = xgrow(all, count, sizeof(*all));
		all[count++] = *ours;
	}
	return xgrow(all, count, sizeof(*all));
}

/* It is held in memory, so the secrets in it never reach a disk. */
static int make_input(const char *text)
{
	int fd = memfd_create("input", MFD_CLOEXEC);

	if (fd >= 0 && pwrite(fd, text, strlen(text), 0) < 0) {
		close(fd);
		return -1;
	}
	return fd;
}

static bool drop_net_admin(void)
{
	struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };
	struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3];

	if (syscall(SYS_capget, &header, sets) != 0)
		return false;
	sets[0].effective &= ~(1U << CAP_NET_ADMIN);
	sets[0].permitted &= ~(1U << CAP_NET_ADMIN);
	sets[0].inheritable &= ~(1U << CAP_NET_ADMIN);
	return syscall(SYS_capset, &header, sets) == 0 &&
	       prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0;
}

/*
 * Runs after fork() in a process that had threads, so it makes only system calls. In a session of
 * its own the child does not see Ctrl-C, which lets the supervisor stop things in order.
 */
static void become(const struct launch *launch, const char **environment, int input, pid_t parent)
{
	sigset_t none;

	sigemptyset(&none);
	if (setsid() < 0 || dup2(input, STDIN_FILENO) < 0 || fcntl(STDIN_FILENO, F_SETFD, 0) != 0 ||
	    (launch->folder && chdir(launch->folder) != 0) ||
	    (launch->without_net_admin && !drop_net_admin()) ||
	    prctl(PR_SET_PDEATHSIG, SIGTERM) != 0 || getppid() != parent ||
	    sigprocmask(SIG_SETMASK, &none, NULL) != 0)
		return;
	execve(launch->argv[0], (char *const *)launch->argv, (char *const *)environment);
}

/* Returns the process, or -1 with errno. The pipe closes unwritten once the program is running. */
static pid_t spawn(const struct launch *launch, const char **environment, int input)
{
	pid_t parent = getpid(), pid;
	int report[2], cause;

	if (pipe2(report, O_CLOEXEC) != 0)
		return -1;
	pid = fork();
	if (pid == 0) {
		become(launch, environment, input, parent);
		cause = errno;
		_exit(write(report[1], &cause, sizeof(cause)) < 0 ? EXIT_FAILURE : EXIT_SUCCESS);
	}
	cause = errno;
	close(report[1]);
	if (pid > 0 && read(report[0], &cause, sizeof(cause)) == sizeof(cause)) {
		waitpid(pid, NULL, 0);
		pid = -1;
	}
	close(report[0]);
	errno = cause;
	return pid;
}

bool child_start(struct child *child, const struct launch *launch, mono_time now,
		 struct error *error)
{
	const char **environment = make_environment(launch->settings);
	int input = make_input(launch->input ? launch->input : "");
	pid_t pid = input < 0 ? -1 : spawn(launch, environment, input);

	if (pid < 0)
		error_errno(error, "cannot start %s", launch->argv[0]);
	if (input >= 0)
		close(input);
	free(environment);
	child->pid = MAX(pid, 0);
	child->started_at = now;
	child->kill_at = 0;
	return pid > 0;
}

void child_dismiss(struct child *child, mono_time now)
{
	if (!child->pid)
		return;
	if (!child->kill_at) {
		kill(child->pid, SIGCONT); /* any later, it can hang LeakSanitizer's check */
		kill(child->pid, SIGTERM);
		child->kill_at = now + TIME_TO_STOP;
	} else if (now >= child->kill_at) {
		log_warn("%s has not stopped; killing it", child->name);
		kill(child->pid, SIGKILL);
		child->kill_at = NEVER;
	}
}

bool child_has_died(struct child *child, struct error *how)
{
	int status;

	if (!child->pid || waitpid(child->pid, &status, WNOHANG) != child->pid)
		return false;
	child->pid = 0;
	if (WIFSIGNALED(status))
		error_set(how, "%s was ended by signal %d (%s)", child->name, WTERMSIG(status),
			  strsignal(WTERMSIG(status)));
	else
		error_set(how, "%s exited with status %d", child->name, WEXITSTATUS(status));
	if (child->kill_at && status != 0 && !(WIFSIGNALED(status) && WTERMSIG(status) == SIGTERM))
		log_warn("%s", how->text);
	return !child->kill_at;
}

void child_back_off(struct child *child, mono_time now)
{
	if (!child->pause || now - child->started_at >= HEALTHY_LIFE)
		child->pause = FIRST_PAUSE;
	else
		child->pause = MIN(2 * child->pause, LONGEST_PAUSE);
	child->not_before = now + child->pause;
}
