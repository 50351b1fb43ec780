/* Which labels a branch may have, given the configuration and what is connected already. */
#pragma once

#include "table.h"
#include "transaction.h"

/* Whether a connection of this origin may have the label on one side of the share. */
enum reason check_label(const struct share *share, enum origin origin, enum side side,
			struct label label);

/* RFC 2297 section 4.1: a VPI arrives either as a path or as channels. */
enum reason check_input_kind(struct transaction *transaction, struct label in);

/* Whether a new branch may join whatever leaves by that label, or in its VPI. */
enum reason check_output_free(struct transaction *transaction, struct label out,
			      const struct branch *replaced);

/* Whether a numbered partition's range lets several branches have the label on that side. */
bool multipoint_is_allowed(const struct share *share, enum side side, struct label label);
