EXTRA_DIST += bench/load.ini bench/saw.ini bench/sine.ini

# Built with the tests, so that it cannot rot.
check_PROGRAMS += bench/timer
bench_timer_SOURCES = bench/timer.c
bench_timer_LDADD = $(CONFIG_LIBS)
