"""The parts of the forecast reader. Commands reach them through `staffing._files.forecasts.forecast`."""
