
controllersdir = $(pkgdatadir)/controllers
dist_controllers_DATA = \
	conf/controllers/breath.ini \
	conf/controllers/eight-knobs.ini \
	conf/controllers/hi-res.ini \
	conf/controllers/patch-buttons.ini \
	conf/controllers/sound-controllers.ini

patchesdir = $(pkgdatadir)/patches
dist_patches_DATA = \
	conf/patches/acid-bass.ini \
	conf/patches/arp-raindrops.ini \
	conf/patches/arp-steps.ini \
	conf/patches/brass-section.ini \
	conf/patches/breath-flute.ini \
	conf/patches/chip-keys.ini \
	conf/patches/combo-organ.ini \
	conf/patches/drawbar-organ.ini \
	conf/patches/echo-pluck.ini \
	conf/patches/funk-keys.ini \
	conf/patches/fuzz-lead.ini \
	conf/patches/glass-pad.ini \
	conf/patches/growl-bass.ini \
	conf/patches/harpsichord.ini \
	conf/patches/hi-hat.ini \
	conf/patches/kalimba.ini \
	conf/patches/kick-and-toms.ini \
	conf/patches/ladder-bass.ini \
	conf/patches/ladder-lead.ini \
	conf/patches/marimba.ini \
	conf/patches/music-box.ini \
	conf/patches/night-wind.ini \
	conf/patches/nylon-pluck.ini \
	conf/patches/ogee.ini \
	conf/patches/phase-pad.ini \
	conf/patches/pipe-organ.ini \
	conf/patches/pizzicato.ini \
	conf/patches/reed-piano.ini \
	conf/patches/ring-gong.ini \
	conf/patches/saw-stack.ini \
	conf/patches/slap-bass.ini \
	conf/patches/snare-drum.ini \
	conf/patches/soft-horn.ini \
	conf/patches/solo-cello.ini \
	conf/patches/string-machine.ini \
	conf/patches/sub-bass.ini \
	conf/patches/sweep-pad.ini \
	conf/patches/sync-lead.ini \
	conf/patches/tine-piano.ini \
	conf/patches/tubular-bell.ini \
	conf/patches/vibraphone.ini \
	conf/patches/warm-pad.ini \
	conf/patches/whistle.ini \
	conf/patches/wobble-bass.ini
