/* The GET and GETNEXT engine, beside a sorted list of every instance. */
#include "../unit.h"
#include "table.h"

enum { BASE = 1000, ROWS = 30 };

struct row {
	struct key key;
	uint16_t number;
};

static struct row rows[ROWS];
static size_t n_rows;

static struct key key_of(const void *row)
{
	return ((const struct row *)row)->key;
}

static const void *seek(struct key *key)
{
	return seek_among(key, rows, n_rows, sizeof(*rows), key_of);
}

static bool when_odd(const void *row, struct value *value)
{
	return ((const struct row *)row)->number % 2 && value_number(value, 1);
}

static const struct syntax pair = { FORM_PACKED, "", 2, 2 };
static const struct index indexes[] = {
	{ 0, "port", &smi_if_index }, { 1, "pair", &pair }, { 2, "last", &smi_gauge }, { 0 }
};
static const struct column columns[] = {
	{ 3, "number", &smi_gauge, FIELD(struct row, number), .constant = 1 },
	{ 5, "sparse", &smi_gauge, .read = when_odd },
	{ 6, "constant", &smi_gauge, .constant = 9 },
	{ 0 },
};
static const struct table table = { "test", OID(1, 3, 7), indexes, columns, .seek = seek };

static void make_rows(uint64_t *seed)
{
	n_rows = random_below(seed, ROWS);
	for (size_t i = 0; i < n_rows; i++) {
		uint32_t last = random_below(seed, 2) ? (uint32_t)i : UINT32_MAX - (uint32_t)i;

		rows[i] = (struct row){ { { 1 + random_below(seed, 2), 255 * random_below(seed, 2),
					    255 * random_below(seed, 2), last } },
					(uint16_t)random_below(seed, 100) };
	}
}

static struct object_id make_probe(uint64_t *seed)
{
	static const uint32_t arcs[] = {
		0, 1, 3, 5, 255, 256, BASE, BASE + 1, BASE + 2, UINT32_MAX
	};
	struct key key =
		n_rows ? rows[random_below(seed, (uint32_t)n_rows)].key : (struct key){ 0 };
	struct object_id id = table_instance(&table, &columns[random_below(seed, 3)], &key);

	id.length = random_below(seed, 2) ? id.length : 1 + random_below(seed, (uint32_t)id.length);
	for (uint32_t more = random_below(seed, 3); more; more--)
		id.arcs[id.length++] = arcs[random_below(seed, ARRAY_SIZE(arcs))];
	return id;
}

/* The least instance past the probe, or one of length 0. */
static struct object_id search(const struct object_id *probe, bool inclusive)
{
	struct object_id best = { 0 };
	struct value value;

	for (const struct column *column = columns; column->name; column++) {
		for (size_t i = 0; i < n_rows; i++) {
			struct object_id id = table_instance(&table, column, &rows[i].key);

			if (column_read(column, &rows[i], &value) &&
			    object_id_compare(&id, probe) >= !inclusive &&
			    (!best.length || object_id_compare(&id, &best) < 0))
				best = id;
		}
	}
	return best;
}

static void answers_agree_with_a_search(void **state)
{
	uint64_t seed = 2515;
	struct value value;

	if_index_set_base(BASE);
	for (int round = 0; round < 5000; round++) {
		struct object_id probe, expected, id;
		bool inclusive = round % 2;

		make_rows(&seed);
		id = probe = make_probe(&seed);
		expected = search(&probe, inclusive);
		assert_int_equal(table_next(&table, &table.entry, &id, inclusive, &value),
				 expected.length != 0);
		assert_true(!expected.length || !object_id_compare(&id, &expected));
		expected = search(&probe, true);
		assert_int_equal(table_get(&table, &probe, &value) == FOUND,
				 !object_id_compare(&probe, &expected));
	}
}

static void a_region_of_one_instance_gives_only_that(void **state)
{
	struct object_id root, id = OID(1, 2);
	struct value value;

	rows[0] = (struct row){ { { 1 } }, 41 };
	rows[1] = (struct row){ { { 2 } }, 7 };
	n_rows = 2;
	root = table_instance(&table, &columns[0], &rows[0].key);
	assert_true(table_next(&table, &root, &id, false, &value));
	assert_int_equal(object_id_compare(&id, &root), 0);
	assert_int_equal(value.number, 42);
	assert_false(table_next(&table, &root, &id, false, &value));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(answers_agree_with_a_search),
		cmocka_unit_test(a_region_of_one_instance_gives_only_that),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
