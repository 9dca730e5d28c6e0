"""`plan`: the public function, and its report."""
