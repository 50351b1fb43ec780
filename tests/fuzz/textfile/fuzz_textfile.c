/* Any bytes come out as UTF-8 that decodes to itself, in lines that can be taken apart. */
#include <assert.h>
#include <string.h>

#include "textfile/textfile.h"
#include "textfile/words.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct textfile file, again;
	struct error error;

	if (textfile_load_bytes(&file, "fuzz", data, size, &error) && file.text.size) {
		assert(textfile_load_bytes(&again, "again", file.text.data, file.text.size,
					   &error));
		assert(again.text.size == file.text.size &&
		       memcmp(again.text.data, file.text.data, file.text.size) == 0);
		textfile_close(&again);
		for (char *line; (line = textfile_line(&file));) {
			struct suggestion suggestion = { 0 };

			line = words_uncomment(line);
			while ((suggestion.word = words_next(&line)))
				suggestion_offer(&suggestion, "keepalive");
		}
	}
	textfile_close(&file);
	return 0;
}
