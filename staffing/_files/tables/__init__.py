"""The parts of the table reader. Commands reach them through `staffing._files.sheet`."""
