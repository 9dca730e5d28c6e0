"""`simulate`: the public function, and its report."""
