/* What a dialect's own file provides, and the pieces of layout that the dialects share. */
#pragma once

#include "gsmp/dialect.h"
#include "gsmp/fields.h"

typedef void gsmp_layout(struct fields *fields, struct gsmp_message *message);

struct gsmp_form {
	enum gsmp_type type;
	gsmp_layout *request; /* also a failure response, or an event */
	gsmp_layout *success; /* NULL if it is laid out as the request is */
};

/* A form or a code that is missing here is taken from `base`. */
struct gsmp_codec {
	const struct gsmp_codec *base;
	gsmp_layout *header;			     /* what follows the version and the type */
	void (*seal)(uint8_t *message, size_t size); /* once its size is known; may be NULL */
	const struct gsmp_form *forms;
	size_t n_forms;
	const uint8_t *codes; /* for each reason */
};

/* layouts.c: pieces of several dialects' messages. */

/* The VPI and the VCI, after whatever the top four bits of their word hold. */
void gsmp_vpi_vci(struct fields *fields, uint16_t *vpi, uint16_t *vci);

/* A port, and a word with no flags in it. */
void gsmp_port_and_label(struct fields *fields, struct label *label);

void gsmp_port_and_session(struct fields *fields, struct gsmp_message *message);
void gsmp_port_status(struct fields *fields, struct gsmp_port_record *record);
void gsmp_port_rates_onward(struct fields *fields, struct gsmp_port_record *record);
void gsmp_counters(struct fields *fields, struct gsmp_statistics *statistics);

/* Session number, input and flags, as Add Branch begins. `profile`, if given, is the Q flag. */
void gsmp_flagged_input(struct fields *fields, struct gsmp_message *message, bool *profile);

/* Marks the labels of a connection that has been read, if its type is about paths. */
void gsmp_mark_paths(const struct fields *fields, struct gsmp_message *message);

typedef void gsmp_activity_layout(struct fields *fields, struct gsmp_activity_record *record);
void gsmp_activity_of(struct fields *fields, struct gsmp_activity *activity,
		      gsmp_activity_layout *layout);

typedef void gsmp_port_layout(struct fields *fields, struct gsmp_ports *ports, size_t index);
void gsmp_one_port(struct fields *fields, struct gsmp_message *message, gsmp_port_layout *layout);

/* Port Record Length and the records, at most `total` of them. A length of 0 is variable. */
void gsmp_port_records(struct fields *fields, struct gsmp_ports *ports, size_t length,
		       gsmp_port_layout *layout);

/* Whole layouts that both of Ipsilon's versions have. */
gsmp_layout gsmp_plain_header, gsmp_port_alone, gsmp_port_unused, gsmp_basic_management,
	gsmp_plain_activity, gsmp_event_body;

/* report.c: Connection Records, up to the end of the message. */

size_t gsmp_count_connections(const struct gsmp_report *report);
void gsmp_connection_records(struct fields *fields, struct gsmp_message *message, size_t limit);

/* qos.c: the messages of section 9. */

gsmp_layout gsmp_qos_configuration, gsmp_scheduler, gsmp_qos_class, gsmp_qos_release,
	gsmp_qos_branch;

/* v2.c: what the CPlane dialect builds on. */

extern const struct gsmp_codec gsmp_v2_codec;
gsmp_layout gsmp_report_request;
