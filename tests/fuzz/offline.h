/* Include this in one file of a fuzzer that reads addresses: no made-up name then reaches DNS. */
#pragma once

#include <dlfcn.h>
#include <netdb.h>

__typeof__(getaddrinfo) resolve_offline __asm__("getaddrinfo");

int resolve_offline(const char *host, const char *service, const struct addrinfo *hints,
		    struct addrinfo **found)
{
	__typeof__(getaddrinfo) *real = dlsym(RTLD_NEXT, "getaddrinfo");
	struct addrinfo numeric = *hints;
	int status;

	numeric.ai_flags |= AI_NUMERICHOST;
	status = real(host, service, &numeric, found);
	if (status && !(hints->ai_flags & AI_NUMERICHOST))
		status = real("127.0.0.1", service, &numeric, found);
	return status;
}
