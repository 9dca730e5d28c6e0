"""`hire`: the public function, and its report."""
