"""Any system ``y' = T y + Td y(t - tau)``: Lambert W, roots, margins and simulation."""
