/* Traffic descriptors, and the numbers that front ends keep in the store. */
#include "provision/records.h"
#include "qos/service.h"

static enum reason refuse_in_use(struct transaction *transaction, const struct descriptor *old)
{
	return transaction_refuse(transaction, REASON_ROW_IN_USE,
				  "a link refers to traffic descriptor %u", old->state.index);
}

enum reason set_descriptor(struct transaction *transaction, const struct command *command)
{
	const struct descriptor *old =
		descriptor_find(transaction->fabric, command->descriptor.index);
	struct row after = { ROW_DESCRIPTOR, .descriptor = command->descriptor }, before = after;

	if (after.descriptor.index < 1 || after.descriptor.index > INT32_MAX)
		return REASON_INVALID_REQUEST;
	if (after.descriptor.active && !descriptor_is_sound(&after.descriptor))
		return transaction_refuse(transaction, REASON_INCONSISTENT,
					  "the type, parameters and service category do not agree");
	if (!old && transaction->fabric->provision->n_descriptors >= MAX_DESCRIPTORS)
		return transaction_refuse(transaction, REASON_NO_RESOURCES,
					  "the switch holds %d traffic descriptors",
					  MAX_DESCRIPTORS);
	if (old)
		before.descriptor = old->state;
	if (old && old->users && !row_equal(&before, &after))
		return refuse_in_use(transaction, old);
	transaction_apply(transaction, "set-descriptor", old ? &before : NULL, &after);
	return REASON_OK;
}

enum reason delete_descriptor(struct transaction *transaction, const struct command *command)
{
	const struct descriptor *old =
		descriptor_find(transaction->fabric, command->descriptor.index);

	if (old && old->users)
		return refuse_in_use(transaction, old);
	if (old)
		transaction_apply(transaction, "delete-descriptor",
				  &(struct row){ ROW_DESCRIPTOR, .descriptor = old->state }, NULL);
	return REASON_OK;
}

enum reason set_setting(struct transaction *transaction, const struct command *command)
{
	const struct setting_state *old = setting_find(transaction->fabric, &command->setting);
	struct row after = { ROW_SETTING, .setting = command->setting }, before = after;

	if (!old && transaction->fabric->provision->n_settings >= MAX_SETTINGS)
		return REASON_NO_RESOURCES;
	if (old)
		before.setting = *old;
	transaction_apply(transaction, "set-setting", old ? &before : NULL, &after);
	return REASON_OK;
}
