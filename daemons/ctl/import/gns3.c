/*
 * A GNS3 project. An "atm_switch" node has two-way mappings such as "1:0:100": "10:0:200", or
 * "1:5": "2:7" for paths. A project holds no addresses, but its links say what each port led to.
 */
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/alloc.h"
#include "import/gns3_old.h"
#include "import/import.h"
#include "textfile/words.h"

enum {
	MAX_SWITCHES = 32,
	FIRST_TRUNK = 30001, /* the UDP ports of links between switches, two for each */
	MAX_TRUNKS = 1024,
};

static const char *text_at(const json_t *object, const char *key)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text ? text : "";
}

static bool is_switch(const json_t *node)
{
	return strcasecmp(text_at(node, "node_type"), "atm_switch") == 0;
}

static const json_t *choose_switch(struct import *import, const json_t *nodes, const char *name)
{
	struct suggestion suggestion = { .word = name ? name : "" };

	for (size_t i = 0; i < json_array_size(nodes); i++) {
		const json_t *node = json_array_get(nodes, i);

		if (!is_switch(node))
			continue;
		if (!name || strcasecmp(text_at(node, "name"), name) == 0)
			return node;
		suggestion_offer(&suggestion, text_at(node, "name"));
		if (++import->place == MAX_SWITCHES) {
			error_set(import->error, "more than the limit of %d switches",
				  MAX_SWITCHES);
			return NULL;
		}
	}
	error_set(import->error, "no ATM switch%s%s is under topology.nodes%s",
		  name ? " named " : "", suggestion.word, suggestion_format(&suggestion).text);
	return NULL;
}

static void note_other_nodes(struct import *import, const json_t *nodes, const json_t *chosen)
{
	for (size_t i = 0; i < json_array_size(nodes); i++) {
		const json_t *node = json_array_get(nodes, i);

		if (node != chosen && is_switch(node))
			import_note(import, "left out the ATM switch \"%s\": import it with --node",
				    text_at(node, "name"));
		else if (node != chosen)
			import_note(import, "left out the %s node \"%s\"",
				    text_at(node, "node_type"), text_at(node, "name"));
	}
}

/* Returns how many numbers there are, or 0 if it is not PORT:VPI or PORT:VPI:VCI. */
static int scan_end(const char *text, uint64_t parts[3])
{
	for (int count = 1; count <= 3; count++) {
		text += strspn(text, " ");
		if (!text_scan_number(&text, UINT64_MAX, &parts[count - 1]))
			break;
		text += strspn(text, " ");
		if (!*text)
			return count > 1 ? count : 0;
		if (*text++ != ':')
			break;
	}
	return 0;
}

static bool read_mapping(struct import *import, const char *from, const char *to)
{
	uint64_t first[3] = { 0 }, second[3] = { 0 };
	int count = scan_end(from, first);
	struct label a, b;

	if (!count || count != scan_end(to, second)) {
		import_note(import,
			    "left out \"%s\": \"%s\", which is not two channels or two paths", from,
			    to);
		return true;
	}
	if (!import_label(import, first, count == 2, &a) ||
	    !import_label(import, second, count == 2, &b))
		return true;
	import_branch(import, a, b);
	import_branch(import, b, a);
	return import_port(import, a.port) && import_port(import, b.port);
}

static bool read_mappings(struct import *import, const json_t *node)
{
	json_t *mappings = json_object_get(json_object_get(node, "properties"), "mappings");

	if (!json_object_size(mappings))
		import_note(import, "\"%s\" has no mappings", text_at(node, "name"));
	for (void *at = json_object_iter(mappings); at; at = json_object_iter_next(mappings, at)) {
		const char *from = json_object_iter_key(at);

		if (!read_mapping(import, from, text_at(mappings, from)))
			return false;
	}
	return true;
}

/* A trunk's two ends get addresses that face each other, whichever switch is being imported. */
static bool read_link_end(struct import *import, const json_t *end, const json_t *neighbour,
			  unsigned int trunk_end)
{
	double number = json_number_value(json_object_get(end, "port_number"));
	struct import_port *port;

	if (number < 1 || number > MAX_PORT_NUMBER) {
		import_note(import,
			    "left out the link to \"%s\": its port_number is not from 1 to %d",
			    text_at(neighbour, "name"), MAX_PORT_NUMBER);
		return true;
	}
	port = import_port(import, (uint32_t)number);
	if (!port)
		return false;
	free(port->name);
	port->name = xasprintf("to %s", text_at(neighbour, "name"));
	if (is_switch(neighbour)) {
		port->local = (uint16_t)(FIRST_TRUNK + trunk_end);
		port->remote = (uint16_t)(FIRST_TRUNK + (trunk_end ^ 1));
	}
	return true;
}

static bool read_links(struct import *import, const json_t *links, const json_t *by_id,
		       const json_t *chosen)
{
	unsigned int trunks = 0;

	for (size_t i = 0; i < json_array_size(links); i++) {
		const json_t *pair = json_object_get(json_array_get(links, i), "nodes");
		const json_t *ends[] = { json_array_get(pair, 0), json_array_get(pair, 1) };
		const json_t *nodes[] = { json_object_get(by_id, text_at(ends[0], "node_id")),
					  json_object_get(by_id, text_at(ends[1], "node_id")) };

		for (unsigned int side = 0; side < 2; side++)
			if (nodes[side] == chosen &&
			    !read_link_end(import, ends[side], nodes[!side], 2 * trunks + side))
				return false;
		trunks += is_switch(nodes[0]) && is_switch(nodes[1]);
		if (trunks > MAX_TRUNKS)
			return error_set(import->error,
					 "more than the limit of %d links between switches",
					 MAX_TRUNKS);
	}
	return true;
}

static bool read_topology(struct import *import, const json_t *topology, const char *name)
{
	const json_t *nodes = json_object_get(topology, "nodes");
	const json_t *chosen = choose_switch(import, nodes, name);
	json_t *by_id;
	bool good;

	if (!chosen)
		return false;
	note_other_nodes(import, nodes, chosen);
	by_id = json_object();
	for (size_t i = 0; i < json_array_size(nodes); i++)
		json_object_set(by_id, text_at(json_array_get(nodes, i), "node_id"),
				json_array_get(nodes, i));
	good = read_mappings(import, chosen) &&
	       read_links(import, json_object_get(topology, "links"), by_id, chosen);
	json_decref(by_id);
	return good;
}

bool gns3_read(struct import *import, const char *node)
{
	const struct buf *text = &import->file->text;
	json_error_t problem;
	json_t *project =
		json_loadb((const char *)text->data, text->size, JSON_REJECT_DUPLICATES, &problem);
	bool good;

	import->source = "a GNS3 project";
	if (!project)
		return error_set(import->error, "%s:%d: bad JSON: %s", import->file->name,
				 problem.line, problem.text);
	gns3_upgrade(json_object_get(project, "topology"));
	good = read_topology(import, json_object_get(project, "topology"), node);
	json_decref(project);
	return good || error_set(import->error, "%s: %s", import->file->name, import->error->text);
}
