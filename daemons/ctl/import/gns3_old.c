/*
 * A project saved by GNS3 1.x. A node has a "type" and a numeric "id", and keeps its name among its
 * properties. A link names its ends by the ids of their nodes and ports.
 */
#include "import/gns3_old.h"

#include <stdio.h>
#include <string.h>

struct key {
	char text[48];
};

/* Port 0 stands for the node itself. */
static struct key key_of(const json_t *node_id, const json_t *port_id)
{
	struct key key;

	snprintf(key.text, sizeof(key.text), "%" JSON_INTEGER_FORMAT "/%" JSON_INTEGER_FORMAT,
		 json_integer_value(node_id), json_integer_value(port_id));
	return key;
}

static void upgrade_node(json_t *node, json_t *port_numbers)
{
	const json_t *id = json_object_get(node, "id"), *ports = json_object_get(node, "ports");
	const char *type = json_string_value(json_object_get(node, "type"));

	if (!type)
		type = "router"; /* the earliest Dynamips nodes have none */
	json_object_set_new(node, "node_type",
			    json_string(strcmp(type, "ATMSwitch") == 0 ? "atm_switch" : type));
	json_object_set_new(node, "node_id", json_string(key_of(id, NULL).text));
	json_object_set(node, "name", json_object_get(json_object_get(node, "properties"), "name"));
	for (size_t i = 0; i < json_array_size(ports); i++) {
		const json_t *port = json_array_get(ports, i);

		json_object_set(port_numbers, key_of(id, json_object_get(port, "id")).text,
				json_object_get(port, "port_number"));
	}
}

static json_t *link_end(const json_t *link, const char *node_key, const char *port_key,
			const json_t *port_numbers)
{
	const json_t *node = json_object_get(link, node_key);
	struct key port = key_of(node, json_object_get(link, port_key));

	return json_pack("{ss sO*}", "node_id", key_of(node, NULL).text, "port_number",
			 json_object_get(port_numbers, port.text));
}

static void upgrade_link(json_t *link, const json_t *port_numbers)
{
	json_t *source = link_end(link, "source_node_id", "source_port_id", port_numbers);
	json_t *destination =
		link_end(link, "destination_node_id", "destination_port_id", port_numbers);

	json_object_set_new(link, "nodes", json_pack("[oo]", source, destination));
}

void gns3_upgrade(json_t *topology)
{
	const json_t *nodes = json_object_get(topology, "nodes");
	const json_t *links = json_object_get(topology, "links");
	json_t *port_numbers;

	if (!json_is_integer(json_object_get(json_array_get(nodes, 0), "id")))
		return;
	port_numbers = json_object();
	for (size_t i = 0; i < json_array_size(nodes); i++)
		upgrade_node(json_array_get(nodes, i), port_numbers);
	for (size_t i = 0; i < json_array_size(links); i++)
		upgrade_link(json_array_get(links, i), port_numbers);
	json_decref(port_numbers);
}
