"""Explore's switches. Its settings are the `Experiment` that several pages share."""

from ...state.settings import SCALE, X_AXIS, Y_AXIS

SWITCHES = (Y_AXIS, X_AXIS, SCALE)
