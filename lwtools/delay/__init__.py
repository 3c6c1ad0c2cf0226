"""Any linear system with delays: Lambert W, roots, margins and simulation. It starts in `equation`."""
