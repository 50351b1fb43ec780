/* Whatever the text, JSON parses and no form of it holds a control character. */
#include <assert.h>
#include <jansson.h>

#include "print/quote.h"

static void check_and_clear(struct buf *out)
{
	for (size_t i = 0; i < out->size; i++)
		assert(out->data[i] >= ' ' && out->data[i] != 0x7f);
	buf_free(out);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct buf text = { 0 }, out = { 0 };
	json_t *parsed;

	buf_put(&text, data, size);
	buf_put_zeros(&text, 1);
	quote_terminal(&out, (const char *)text.data);
	check_and_clear(&out);
	quote_csv(&out, (const char *)text.data);
	assert(!out.size || out.data[0] != '=');
	check_and_clear(&out);
	quote_json(&out, (const char *)text.data);
	parsed = json_loadb((const char *)out.data, out.size, JSON_DECODE_ANY, NULL);
	assert(json_is_string(parsed));
	json_decref(parsed);
	check_and_clear(&out);
	buf_free(&text);
	return 0;
}
