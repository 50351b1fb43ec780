#include "gsmp/dialect.h"

#include <string.h>

#include "gsmp/codec.h"

enum {
	TYPE_BITS = 0xff,
	CODE_UNSPECIFIED = 1,
	LONGEST_HEADER = 12,
	BODY_OFFSET = offsetof(struct gsmp_message, connection),
};

static const struct gsmp_form *find_form(const struct gsmp_dialect *dialect, unsigned int number)
{
	for (const struct gsmp_codec *codec = dialect->codec; codec; codec = codec->base)
		for (size_t i = 0; i < codec->n_forms; i++)
			if ((codec->forms[i].type & TYPE_BITS) == (number & TYPE_BITS))
				return &codec->forms[i];
	return NULL;
}

bool gsmp_supports(const struct gsmp_dialect *dialect, enum gsmp_type type)
{
	const struct gsmp_form *form = find_form(dialect, type);

	return form && form->type == type;
}

/* Most of a message is room for lists. The types that come by the thousand have none to clear. */
static void clear_body(struct gsmp_message *message)
{
	switch (message->type) {
	case GSMP_ADD_BRANCH:
	case GSMP_DELETE_BRANCH:
	case GSMP_DELETE_TREE:
	case GSMP_MOVE_BRANCH:
	case GSMP_QOS_BRANCH:
		memset(&message->connection, 0, sizeof(message->connection));
		break;
	default:
		memset((char *)message + BODY_OFFSET, 0, sizeof(*message) - BODY_OFFSET);
	}
}

enum reason gsmp_decode(const struct gsmp_dialect *dialect, enum gsmp_role sender,
			struct bytes bytes, struct gsmp_message *message)
{
	struct fields fields = { .in = bytes.data, .size = bytes.size };
	const struct gsmp_form *form;

	memset(message, 0, BODY_OFFSET);
	field_u8(&fields, &message->version, 8);
	message->type = (enum gsmp_type)field_number(&fields, 0, 8);
	dialect->codec->header(&fields, message);
	form = find_form(dialect, message->type);
	if (form)
		message->type = form->type;
	clear_body(message);
	if (!form)
		return REASON_NOT_IMPLEMENTED;
	if (sender == GSMP_SWITCH && gsmp_is_success(message) && form->success)
		form->success(&fields, message);
	else
		form->request(&fields, message);
	if (fields.failed || message->version != dialect->version || bytes.size > dialect->mtu)
		return REASON_INVALID_REQUEST;
	return REASON_OK;
}

static void write_header(const struct gsmp_dialect *dialect, struct fields *fields,
			 const struct gsmp_message *message)
{
	field_number(fields, dialect->version, 8);
	field_number(fields, message->type & TYPE_BITS, 8);
	dialect->codec->header(fields, (struct gsmp_message *)message);
}

static void finish(const struct gsmp_dialect *dialect, uint8_t *bytes, size_t size, struct buf *out)
{
	if (dialect->codec->seal)
		dialect->codec->seal(bytes, size);
	buf_put(out, bytes, size);
}

bool gsmp_encode(const struct gsmp_dialect *dialect, const struct gsmp_message *message,
		 struct buf *out)
{
	const struct gsmp_form *form = find_form(dialect, message->type);
	uint8_t bytes[GSMP_MAX_MESSAGE] = { 0 };
	struct fields fields = { .out = bytes, .size = dialect->mtu };
	gsmp_layout *layout;

	if (!form || form->type != message->type)
		return false;
	layout = gsmp_is_success(message) && form->success ? form->success : form->request;
	write_header(dialect, &fields, message);
	layout(&fields, (struct gsmp_message *)message);
	if (!fields.failed)
		finish(dialect, bytes, fields_used(&fields), out);
	return !fields.failed;
}

void gsmp_encode_copy(const struct gsmp_dialect *dialect, const struct gsmp_message *message,
		      struct bytes request, bool body, struct buf *out)
{
	const struct gsmp_form *form = body ? find_form(dialect, message->type) : NULL;
	size_t size = MIN(request.size, dialect->mtu);
	uint8_t bytes[GSMP_MAX_MESSAGE];
	struct fields fields = { .out = bytes, .size = MAX(size, LONGEST_HEADER) };

	memset(bytes, 0, LONGEST_HEADER);
	memcpy(bytes, request.data, size);
	write_header(dialect, &fields, message);
	if (form)
		form->request(&fields, (struct gsmp_message *)message);
	finish(dialect, bytes, MAX(size, fields_used(&fields)), out);
}

uint8_t gsmp_failure_code(const struct gsmp_dialect *dialect, enum gsmp_type type,
			  enum reason reason)
{
	/* Code 23 speaks of a profile, which the messages of section 9 do not use. */
	if (reason == REASON_NO_BANDWIDTH && type >= GSMP_QOS_CONFIGURATION &&
	    type <= GSMP_QOS_PATH_BRANCH)
		reason = REASON_QOS_RESOURCES;
	for (const struct gsmp_codec *codec = dialect->codec; codec; codec = codec->base)
		if (codec->codes[reason])
			return codec->codes[reason];
	return CODE_UNSPECIFIED;
}
