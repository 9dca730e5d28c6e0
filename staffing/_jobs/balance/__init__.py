"""`balance`: the public function, and its report."""
