/* Any bytes as a script. Whatever is accepted must encode, and decode again. */
#include <stdlib.h>

#include "script.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_round_trip(const struct gsmp_dialect *dialect, const struct gsmp_message *message)
{
	struct gsmp_message decoded;
	struct buf bytes = { 0 };

	if (!gsmp_encode(dialect, message, &bytes) ||
	    gsmp_decode(dialect, GSMP_CONTROLLER, (struct bytes){ bytes.data, bytes.size },
			&decoded) != REASON_OK ||
	    decoded.type != message->type)
		abort();
	buf_free(&bytes);
}

/* Reads on past mistakes, so that one bad line hides no others. */
static void read_script(struct textfile *file, const struct gsmp_dialect *dialect)
{
	struct request request;
	struct error error;
	bool accepted = script_check(file, dialect, &error), faultless = true;
	enum script_step step;

	while ((step = script_next(file, dialect, &request, &error)) != SCRIPT_END) {
		faultless &= step == SCRIPT_REQUEST;
		if (step == SCRIPT_REQUEST)
			check_round_trip(dialect, &request.message);
	}
	if (accepted != faultless)
		abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct gsmp_dialect *const dialects[] = { &gsmp_v1, &gsmp_v2, &gsmp_cplane };
	struct textfile file;
	struct error error;

	if (textfile_load_bytes(&file, "script", data, size, &error))
		read_script(&file, dialects[size % ARRAY_SIZE(dialects)]);
	textfile_close(&file);
	return 0;
}
