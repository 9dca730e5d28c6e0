"""From bytes and typed text to checked values."""
