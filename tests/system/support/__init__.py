"""What the system tests share. None of it uses the C code."""
