#include "vectors.h"

#include "hex.h"

static void assert_encodes(const struct gsmp_dialect *dialect, const struct gsmp_message *message,
			   const char *expected)
{
	struct buf out = { 0 };

	if (!gsmp_encode(dialect, message, &out))
		fail_msg("cannot encode %s", expected);
	assert_hex(bytes_of(&out), expected);
	buf_free(&out);
}

const struct gsmp_message *decoded(const struct gsmp_dialect *dialect, const char *text)
{
	static struct gsmp_message message;

	if (gsmp_decode(dialect, GSMP_SWITCH, hex(text), &message) != REASON_OK)
		fail_msg("cannot decode %s", text);
	return &message;
}

void check_vectors(const struct gsmp_dialect *dialect, const struct vector *vectors, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		assert_encodes(dialect, &vectors[i].message, vectors[i].hex);
		assert_encodes(dialect, decoded(dialect, vectors[i].hex), vectors[i].hex);
	}
}

void check_truncations(const struct gsmp_dialect *dialect, const struct vector *vectors,
		       size_t count)
{
	struct gsmp_message message;

	for (size_t i = 0; i < count; i++) {
		struct bytes bytes = hex(vectors[i].hex);

		while (!gsmp_is_success(&vectors[i].message) && --bytes.size >= GSMP_MIN_MESSAGE)
			assert_int_equal(gsmp_decode(dialect, GSMP_CONTROLLER, bytes, &message),
					 REASON_INVALID_REQUEST);
	}
}

void check_coverage(const struct gsmp_dialect *dialect, const struct vector *vectors, size_t count)
{
	for (enum gsmp_type type = 0; type <= GSMP_DELETE_BRANCH; type++) {
		bool has_vector = false;

		for (size_t i = 0; i < count; i++)
			has_vector |= vectors[i].message.type == type;
		if (has_vector != gsmp_supports(dialect, type))
			fail_msg("type %d", type);
		assert_true(!has_vector || names_has(&gsmp_type_names, type));
	}
}
