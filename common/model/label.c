#include "model/label.h"

#include <stdio.h>

#include "atm/cell.h"
#include "base/text.h"
#include "model/bounds.h"

static bool scan_part(const char **text, uint64_t *value)
{
	if (**text != '/')
		return false;
	++*text;
	return text_scan_number(text, UINT64_MAX, value);
}

bool label_parse(const char *text, struct label *label, struct error *error)
{
	const char *at = text;
	uint64_t port = 0, vpi = 0, vci = 0;
	bool valid = text_scan_number(&at, UINT64_MAX, &port) && scan_part(&at, &vpi);
	bool path = !*at;

	if (!valid || (!path && (!scan_part(&at, &vci) || *at)))
		return error_set(
			error, "\"%s\" is not a label: write PORT/VPI/VCI, or PORT/VPI for a path",
			text);
	if (port < 1 || port > MAX_PORT_NUMBER)
		return error_set(error, "%s: a port number runs from 1 to %d", text,
				 MAX_PORT_NUMBER);
	if (vpi > VPI_MAX_NNI)
		return error_set(error, "%s: a VPI runs from 0 to %d", text, VPI_MAX_NNI);
	if (vci > VCI_MAX)
		return error_set(error, "%s: a VCI runs from 0 to %d", text, VCI_MAX);
	*label = (struct label){ (uint32_t)port, (uint16_t)vpi, (uint16_t)vci, path };
	return true;
}

struct label_text label_format(struct label label)
{
	struct label_text out;

	if (label.path)
		snprintf(out.text, sizeof(out.text), "%u/%u", label.port, label.vpi);
	else
		snprintf(out.text, sizeof(out.text), "%u/%u/%u", label.port, label.vpi, label.vci);
	return out;
}

static uint64_t rank_on_port(struct label label)
{
	return (uint64_t)label.vpi << 17 | (label.path ? 0 : 1U << 16 | label.vci);
}

int label_compare(struct label a, struct label b)
{
	if (a.port != b.port)
		return a.port < b.port ? -1 : 1;
	return (rank_on_port(a) > rank_on_port(b)) - (rank_on_port(a) < rank_on_port(b));
}

bool label_equal(struct label a, struct label b)
{
	return label_compare(a, b) == 0;
}

bool label_range_contains(const struct label_range *range, struct label label)
{
	if (label.vpi < range->min_vpi || label.vpi > range->max_vpi)
		return false;
	return label.path || (label.vci >= range->min_vci && label.vci <= range->max_vci);
}

static bool scan_span(const char **text, uint64_t limit, uint16_t *min, uint16_t *max)
{
	uint64_t first, last;

	if (!text_scan_number(text, limit, &first))
		return false;
	last = first;
	if (**text == '-') {
		++*text;
		if (!text_scan_number(text, limit, &last))
			return false;
	}
	*min = (uint16_t)first;
	*max = (uint16_t)last;
	return first <= last;
}

bool label_range_parse(const char *text, struct label_range *range, bool path, struct error *error)
{
	const char *at = text;

	*range = (struct label_range){ .max_vci = VCI_MAX };
	if (scan_span(&at, VPI_MAX_NNI, &range->min_vpi, &range->max_vpi) &&
	    (path || (*at++ == '/' && scan_span(&at, VCI_MAX, &range->min_vci, &range->max_vci))) &&
	    !*at)
		return true;
	return error_set(error, "\"%.64s\" is not a rising range like %s, with VPIs up to %d%s",
			 text, path ? "10-19" : "0-3/100-199", VPI_MAX_NNI,
			 path ? "" : " and VCIs up to 65535");
}

static void append_span(struct label_text *out, const char *before, unsigned int min,
			unsigned int max)
{
	text_append(out->text, sizeof(out->text), "%s%u", before, min);
	if (max != min)
		text_append(out->text, sizeof(out->text), "-%u", max);
}

struct label_text label_range_format(const struct label_range *range, bool path)
{
	struct label_text out = { "" };

	append_span(&out, "", range->min_vpi, range->max_vpi);
	if (!path)
		append_span(&out, "/", range->min_vci, range->max_vci);
	return out;
}
