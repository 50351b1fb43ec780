#include "model/traffic.h"

void traffic_add(struct traffic *sum, const struct traffic *more)
{
	sum->in_cells += more->in_cells;
	sum->in_frames += more->in_frames;
	sum->in_discards += more->in_discards;
	sum->tagged += more->tagged;
	sum->out_cells += more->out_cells;
	sum->out_frames += more->out_frames;
	sum->out_discards += more->out_discards;
	sum->out_frame_discards += more->out_frame_discards;
	sum->hec_errors += more->hec_errors;
	sum->bad_datagrams += more->bad_datagrams;
	sum->unknown_labels += more->unknown_labels;
}
