EXTRA_DIST += bench/load.ini bench/saw.ini bench/sine.ini

# Built with the tests, so that it cannot rot.
check_PROGRAMS += bench/timer
bench_timer_SOURCES = bench/timer.c
bench_timer_LDADD = $(CONFIG_LIBS)

EXTRA_DIST += bench/engine.py bench/peers.py bench/program.py bench/run.py bench/tables.py
bench: all
	@$(MAKE) $(AM_MAKEFLAGS) -s bench/timer
	@OGEE='$(abs_builddir)/ogee' PYTHONPATH='$(abs_srcdir)/tests/system' \
		$(PYTHON) -B $(srcdir)/bench/run.py $(BENCH)
.PHONY: bench

# The daemon under a real server: `make bench-soak BENCH='--hours 24'`, and so on.
EXTRA_DIST += bench/response.py bench/soak.py bench/stage.py
bench-response bench-soak bench-stage: all
	@OGEE='$(abs_builddir)/ogee' PYTHONPATH='$(abs_srcdir)/tests/system' \
		$(PYTHON) -B $(srcdir)/bench/$(@:bench-%=%).py $(BENCH)
.PHONY: bench-response bench-soak bench-stage
