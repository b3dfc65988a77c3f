bin_PROGRAMS += ogee
ogee_LDADD = $(ALL_LIBS) $(SNDFILE_LIBS)
ogee_SOURCES = \
	src/cli/arguments.c src/cli/command.h src/cli/commands.def src/cli/frame.h \
	src/cli/help.c src/cli/load.c src/cli/main.c src/cli/messages.c

# Playing
ogee_SOURCES += src/cli/run.c
ogee_SOURCES += src/cli/render.c src/cli/player.c src/cli/player.h src/cli/progress.c \
	src/cli/progress.h src/cli/song.c src/cli/song.h src/cli/soundfile.c src/cli/soundfile.h
ogee_SOURCES += src/cli/doctor.c src/cli/doctor.h src/cli/doctor_sound.c src/cli/doctor_system.c

# Files and sounds
ogee_SOURCES += src/cli/check.c src/cli/init.c src/cli/params.c src/cli/patches.c
ogee_SOURCES += src/cli/plot.c src/cli/plot/envelopes.c src/cli/plot/figure.c \
	src/cli/plot/figure.h src/cli/plot/subjects.h src/cli/plot/svg.c src/cli/plot/tapers.c \
	src/cli/plot/terminal.c

# Talking to a running ogee
ogee_SOURCES += src/cli/get.c src/cli/learn.c src/cli/monitor.c src/cli/panic.c src/cli/patch.c \
	src/cli/reload.c src/cli/remote.c src/cli/remote.h src/cli/save.c src/cli/set.c \
	src/cli/status.c
