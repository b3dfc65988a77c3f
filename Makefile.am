# One non-recursive build. Each folder lists its own files in its local.mk.

AM_CPPFLAGS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -I$(srcdir)/src $(INIH_CFLAGS) \
	$(SNDFILE_CFLAGS) $(DAEMON_CFLAGS) $(LIBLO_CFLAGS) $(CMOCKA_CFLAGS)
AM_CFLAGS = -std=gnu11 -pthread -fno-math-errno -Wall -Wextra -Wshadow -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 -Wvla $(WERROR)
# Binding every symbol at start-up keeps the dynamic linker off the audio thread.
AM_LDFLAGS = -Wl,-z,now
ARFLAGS = cr

# libcore.a is src/curve to src/engine, which need libc and libm alone.
noinst_LIBRARIES = libcore.a libconfig.a libdaemon.a
libcore_a_SOURCES =
libconfig_a_SOURCES =
libdaemon_a_SOURCES =
CORE_LIBS = libcore.a -lm
CONFIG_LIBS = libconfig.a $(INIH_LIBS) $(CORE_LIBS)
ALL_LIBS = libdaemon.a $(DAEMON_LIBS) $(LIBLO_LIBS) $(CONFIG_LIBS)

bin_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
TESTS =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = LICENSE debian/changelog debian/control debian/copyright debian/docs debian/rules \
	debian/source/format

# What a unit test links with, unless it sets its own _LDADD.
LDADD = $(CMOCKA_LIBS) $(CORE_LIBS)

include src/curve/local.mk
include src/model/local.mk
include src/midi/local.mk
include src/dsp/local.mk
include src/dsp/effects/local.mk
include src/engine/local.mk
include src/config/local.mk
include src/daemon/local.mk
include src/cli/local.mk
include conf/local.mk
include docs/local.mk
include systemd/local.mk
include bench/local.mk
include scripts/local.mk
include tests/local.mk
