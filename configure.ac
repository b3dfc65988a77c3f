AC_INIT([ogee], [1.0.0])
AC_CONFIG_SRCDIR([src/model/params.def])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])
AC_CANONICAL_HOST
AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
PKG_PROG_PKG_CONFIG

AC_ARG_ENABLE([werror], AS_HELP_STRING([--enable-werror], [treat warnings as errors]))
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

PKG_CHECK_MODULES([INIH], [inih])
PKG_CHECK_MODULES([SNDFILE], [sndfile])
PKG_CHECK_MODULES([DAEMON], [jack alsa libsystemd libcjson])

AC_ARG_WITH([osc], AS_HELP_STRING([--without-osc], [leave out OSC, which needs liblo]))
AS_IF([test "$with_osc" != no],
      [PKG_CHECK_MODULES([LIBLO], [liblo],
                         [AC_DEFINE([HAVE_LIBLO], [1], [OSC is built in.])],
                         [AS_IF([test "$with_osc" = yes], [AC_MSG_ERROR([OSC needs liblo])])])])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka=no])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])
AC_ARG_WITH([systemduserunitdir],
    AS_HELP_STRING([--with-systemduserunitdir=DIR], [user units @<:@PREFIX/lib/systemd/user@:>@]),
    [], [with_systemduserunitdir='${prefix}/lib/systemd/user'])
AC_ARG_WITH([systemdsystemunitdir],
    AS_HELP_STRING([--with-systemdsystemunitdir=DIR],
                   [system units @<:@PREFIX/lib/systemd/system@:>@]),
    [], [with_systemdsystemunitdir='${prefix}/lib/systemd/system'])
AC_SUBST([userunitdir], [$with_systemduserunitdir])
AC_SUBST([systemunitdir], [$with_systemdsystemunitdir])

AC_ARG_VAR([PYTHON], [a Python 3 with NumPy, SciPy and pytest, for the tests])
AC_CACHE_CHECK([for a python3 with NumPy, SciPy and pytest], [ac_cv_path_PYTHON],
    [AC_PATH_PROGS_FEATURE_CHECK([PYTHON], [python3],
        [AS_IF(["$ac_path_PYTHON" -c 'import numpy, scipy, pytest' 2>/dev/null],
               [ac_cv_path_PYTHON=$ac_path_PYTHON ac_path_PYTHON_found=:])],
        [ac_cv_path_PYTHON=:], [/usr/bin$PATH_SEPARATOR$PATH])])
PYTHON=$ac_cv_path_PYTHON

AM_CONDITIONAL([X86_64], [test "$host_cpu" = x86_64])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
