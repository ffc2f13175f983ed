"""Hayden (1968), section 2: the forecast, and satellite input to numerical analysis and prediction (SINAP)."""
