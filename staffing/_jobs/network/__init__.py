"""`network`: the public function, and its report."""
