"""`replay`: the public function, and its report."""
