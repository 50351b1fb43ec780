#include "../unit.h"
#include "atm/aal5.h"

static void the_hec_is_that_of_i432(void **state)
{
	uint8_t cell[CELL_SIZE];

	cell_set_header(cell, header_make(0, 100));
	assert_memory_equal(cell, "\x00\x00\x06\x40\xec", CELL_HEADER_SIZE);
	cell_make_idle(cell);
	assert_memory_equal(cell, "\x00\x00\x00\x01\x52\x6a", CELL_HEADER_SIZE + 1);
}

static void the_hec_catches_every_flipped_bit(void **state)
{
	uint8_t cell[CELL_SIZE];

	for (int bit = 0; bit < 8 * CELL_HEADER_SIZE; bit++) {
		cell_set_header(cell, header_make(4095, 1234) | HEADER_CLP);
		assert_true(cell_hec_is_right(cell));
		cell[bit / 8] ^= 1 << bit % 8;
		assert_false(cell_hec_is_right(cell));
	}
}

static void forty_zeros_make_the_cell_of_i363(void **state)
{
	const uint8_t zeros[40] = { 0 };
	struct buf cells = { 0 };

	aal5_segment(&cells, header_make(0, 100), zeros, sizeof(zeros));
	assert_int_equal(cells.size, CELL_SIZE);
	assert_int_equal(cell_header(cells.data), 0x00000642);
	assert_memory_equal(cells.data + 45, "\x00\x00\x00\x28\x86\x4d\x7f\x99", 8);
	buf_free(&cells);
}

static enum aal5_outcome feed(struct aal5_receiver *receiver, const struct buf *cells, size_t first)
{
	enum aal5_outcome outcome = AAL5_MORE;

	for (size_t at = first * CELL_SIZE; at < cells->size; at += CELL_SIZE) {
		assert_int_equal(outcome, AAL5_MORE);
		outcome = aal5_receive(receiver, cell_header(cells->data + at),
				       cells->data + at + CELL_HEADER_SIZE);
	}
	return outcome;
}

static void frames_of_every_size_come_back(void **state)
{
	struct aal5_receiver receiver = { .limit = 200 };
	struct buf cells = { 0 };
	uint8_t frame[200];

	for (size_t size = 1; size <= sizeof(frame); size++) {
		frame[size - 1] = (uint8_t)size;
		cells.size = 0;
		aal5_segment(&cells, header_make(1, 2), frame, size);
		assert_int_equal(cells.size / CELL_SIZE, (size + 8 + 47) / 48);
		assert_int_equal(feed(&receiver, &cells, 0), AAL5_FRAME);
		assert_int_equal(receiver.frame.size, size);
		assert_memory_equal(receiver.frame.data, frame, size);
	}
	buf_free(&cells);
	buf_free(&receiver.frame);
}

static void a_damaged_frame_is_refused_and_the_next_is_not(void **state)
{
	struct aal5_receiver receiver = { .limit = 200 };
	struct buf cells = { 0 }, too_long = { 0 };
	const uint8_t frame[1000] = { 1 };

	aal5_segment(&cells, header_make(1, 2), frame, 200);
	aal5_segment(&too_long, header_make(1, 2), frame, sizeof(frame));
	assert_int_equal(feed(&receiver, &cells, 1), AAL5_BAD_LENGTH);
	assert_int_equal(feed(&receiver, &too_long, 0), AAL5_BAD_LENGTH);
	cells.data[10] ^= 1;
	assert_int_equal(feed(&receiver, &cells, 0), AAL5_BAD_CRC);
	cells.data[10] ^= 1;
	assert_int_equal(feed(&receiver, &cells, 0), AAL5_FRAME);
	buf_free(&cells);
	buf_free(&too_long);
	buf_free(&receiver.frame);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_hec_is_that_of_i432),
		cmocka_unit_test(the_hec_catches_every_flipped_bit),
		cmocka_unit_test(forty_zeros_make_the_cell_of_i363),
		cmocka_unit_test(frames_of_every_size_come_back),
		cmocka_unit_test(a_damaged_frame_is_refused_and_the_next_is_not),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
