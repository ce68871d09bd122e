//! The workspace root, which owns `tests/` and `examples/`.
