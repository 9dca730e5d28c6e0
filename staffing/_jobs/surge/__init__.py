"""`surge`: the public function, and its report."""
