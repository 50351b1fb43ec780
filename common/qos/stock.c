#include "qos/stock.h"

#include <sys/mman.h>

#include "base/log.h"

void stock_init(struct stock *stock, size_t count, size_t size)
{
	char *start = mmap(NULL, count * size, PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

	if (start == MAP_FAILED)
		log_fatal("out of memory");
	/* With huge pages, a port's first queued cell would cost megabytes. */
	madvise(start, count * size, MADV_NOHUGEPAGE);
	*stock = (struct stock){
		.start = start, .fresh = start, .end = start + count * size, .size = size
	};
}

void stock_destroy(struct stock *stock)
{
	munmap(stock->start, (size_t)(stock->end - stock->start));
}
