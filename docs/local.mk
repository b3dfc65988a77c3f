EXTRA_DIST += docs/testing.md
EXTRA_DIST += docs/tuning.md
EXTRA_DIST += docs/render.md
EXTRA_DIST += docs/maps.md docs/midi-chart.md docs/playing.md
