"""`fit`: the public function, and its report."""
