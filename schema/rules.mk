# Each migration becomes an array of its bytes, in order: the Nth takes a database to format N.

$(BUILD)/generated/migrations.inc: $(sort $(wildcard schema/[0-9]*.sql))
	@mkdir -p $(@D)
	@for file in $^; do \
		echo '(const char *)(const unsigned char[]){'; \
		od -An -v -tu1 $$file | sed 's/[0-9][0-9]*/&,/g'; \
		echo '0 },'; \
	done >$@

$(BUILD)/obj/daemons/fabric/store/migrate.o: $(BUILD)/generated/migrations.inc
