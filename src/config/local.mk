libconfig_a_SOURCES += \
	src/config/scala.c src/config/scala.h \
	src/config/assemble.c src/config/assemble.h \
	src/config/atomic_write.c src/config/atomic_write.h \
	src/config/choice.c src/config/choice.h \
	src/config/config.c src/config/config.h \
	src/config/controllers.c \
	src/config/escape.c src/config/escape.h \
	src/config/ini.c src/config/ini.h \
	src/config/key.c \
	src/config/library.c src/config/library.h \
	src/config/loader.c src/config/loader.h \
	src/config/midi_text.c src/config/midi_text.h \
	src/config/nearest.c src/config/nearest.h \
	src/config/number.c src/config/number.h \
	src/config/outline.c src/config/outline.h \
	src/config/path.c src/config/path.h \
	src/config/print.c src/config/print.h \
	src/config/problem.c src/config/problem.h \
	src/config/programs.c \
	src/config/quantity.c src/config/quantity.h \
	src/config/report.c src/config/report.h \
	src/config/revise.c src/config/revise.h \
	src/config/save.c src/config/save.h \
	src/config/scala.h \
	src/config/section.c src/config/section.h \
	src/config/shape.c src/config/shape.h \
	src/config/silence.c \
	src/config/spelling.c src/config/spelling.h \
	src/config/textfile.c src/config/textfile.h \
	src/config/utf8.c src/config/utf8.h \
	src/config/value.c src/config/value.h

# A link to conf/ beside each folder of programs lets them find the factory's files in a build
# tree. It is not installed, so an installed program never reads the sources.
FACTORY_LINK = ogee-factory
FACTORY_LINKS = $(FACTORY_LINK) tests/unit/$(FACTORY_LINK) bench/$(FACTORY_LINK)
AS_C_STRING = od -An -v -to1 | sed 's/ /\\/g; s/.*/"&"/'

src/config/library.$(OBJEXT): built_in.inc
BUILT_SOURCES += built_in.inc
CLEANFILES += built_in.inc $(FACTORY_LINKS)
built_in.inc: $(srcdir)/conf/ogee.ini $(srcdir)/conf/patches/ogee.ini Makefile
	$(AM_V_GEN)for link in $(FACTORY_LINKS); do \
		$(MKDIR_P) "$$(dirname $$link)" && ln -sfn '$(abs_srcdir)/conf' $$link || exit; \
	done; \
	{ echo '#define FACTORY_LINK "$(FACTORY_LINK)"'; \
	  echo '#define INSTALLED_DATA_FOLDER "$(pkgdatadir)"'; \
	  echo '#define SYSTEM_CONFIG_FOLDER "$(sysconfdir)/$(PACKAGE)"'; \
	  echo 'const char BUILT_IN_CONFIG[] ='; cat '$(srcdir)/conf/ogee.ini' | $(AS_C_STRING); \
	  echo '; const char BUILT_IN_PATCH[] ='; cat '$(srcdir)/conf/patches/ogee.ini' | $(AS_C_STRING); \
	  echo ';'; } >$@.tmp && mv $@.tmp $@
EXTRA_DIST += conf/ogee.ini conf/patches/ogee.ini
