#include "probe.h"

#include <poll.h>
#include <unistd.h>

/* SNMPv3 discovery, which any engine answers with a Report (RFC 3414 section 4). */
static const char discovery[] =
	"\x30\x37\x02\x01\x03"				   /* a message of version 3 */
	"\x30\x0d\x02\x01\x01\x02\x02\x05\xc0"		   /* its ID and largest size */
	"\x04\x01\x04\x02\x01\x03"			   /* reportable, user-based security */
	"\x04\x10\x30\x0e\x04\x00\x02\x01\x00\x02\x01\x00" /* no engine ID, boots or time */
	"\x04\x00\x04\x00\x04\x00"			   /* no user, digest or salt */
	"\x30\x11\x04\x00\x04\x00"			   /* no context */
	"\xa0\x0b\x02\x01\x01\x02\x01\x00\x02\x01\x00\x30\x00"; /* a Get of nothing */

bool snmp_agent_answers(const struct address *agent, mono_time patience)
{
	int fd = socket(agent->any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	struct pollfd reply = { .fd = fd, .events = POLLIN };
	bool answered;
	char first;

	if (fd < 0)
		return false;
	answered = connect(fd, &agent->any, address_size(agent)) == 0 &&
		   send(fd, discovery, sizeof(discovery) - 1, 0) > 0 &&
		   poll(&reply, 1, poll_timeout(0, patience)) > 0 && recv(fd, &first, 1, 0) == 1 &&
		   first == discovery[0];
	close(fd);
	return answered;
}
