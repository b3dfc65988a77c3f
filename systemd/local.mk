userunit_DATA = systemd/ogee.service systemd/ogee-jackd.service
systemunit_DATA = systemd/ogee@.service systemd/ogee-jackd@.service
EXTRA_DIST += $(userunit_DATA:=.in) $(systemunit_DATA:=.in)
CLEANFILES += $(userunit_DATA) $(systemunit_DATA)

systemd/%.service: systemd/%.service.in Makefile
	@$(MKDIR_P) systemd
	$(AM_V_GEN)sed -e 's|[@]bindir@|$(bindir)|g' -e 's|[@]sysconfdir@|$(sysconfdir)|g' $< >$@
