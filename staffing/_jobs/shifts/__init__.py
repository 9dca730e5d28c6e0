"""`shifts`: the public function, and its report."""
