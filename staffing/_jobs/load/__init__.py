"""`load`: the public function, and its report."""
