
controllersdir = $(pkgdatadir)/controllers
dist_controllers_DATA = \
	conf/controllers/breath.ini \
	conf/controllers/eight-knobs.ini \
	conf/controllers/hi-res.ini \
	conf/controllers/patch-buttons.ini \
	conf/controllers/sound-controllers.ini
